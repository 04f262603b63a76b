import numpy as np
import pytest

import gpuvision as gv
from gpuvision._cli import demo
from tests.cli.running import run

FAMILIES = ["convolution", "ISEF", "FFT restoration", "co-occurrence texture", "relaxation"]


@pytest.fixture
def photograph(tmp_path):
    grey = gv.data.harbor((64, 96)).image
    gv.io.write(tmp_path / "photo.jpg", np.uint8(np.dstack([grey, grey / 2, 255 - grey])))
    return tmp_path / "photo.jpg"


def test_reports_each_family_and_writes_a_sheet(photograph, tmp_path):
    outcome = run("demo", photograph, "-o", tmp_path / "sheet.png")
    assert outcome.status == 0, outcome.err
    assert all(f"\n{family} " in outcome.out for family in FAMILIES)
    assert gv.io.read(tmp_path / "sheet.png").std() > 30


@pytest.mark.slow
def test_generates_a_scene(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run("demo").status == 0
    assert (tmp_path / "gpuvision-demo.png").exists()


@pytest.mark.parametrize("kind", ["flat", "holes", "stack"])
def test_awkward_pictures(tmp_path, rng, kind):
    image = {"flat": np.full((40, 50), 7.0), "holes": rng.random((40, 50)), "stack": rng.random((5, 40, 50))}[
        kind
    ]
    if kind == "holes":
        image[5:9, 5:9] = np.nan
    np.save(tmp_path / "in.npy", image)
    outcome = run("demo", tmp_path / "in.npy", "-o", tmp_path / "sheet.png")
    assert outcome.status == 0, outcome.err


def test_a_wrong_result_fails(photograph, tmp_path, monkeypatch, rng):
    monkeypatch.setattr(demo.filters, "isef", lambda image, b: image + np.float32(rng.random()))
    outcome = run("demo", photograph, "-o", tmp_path / "sheet.png")
    assert outcome.status == 1
    assert "ISEF" in outcome.err


def test_keeps_the_picture(photograph):
    assert "overwrite" in run("demo", photograph, "-o", photograph).err
