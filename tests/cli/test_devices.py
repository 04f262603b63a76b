import json

import pytest

import gpuvision as gv
from gpuvision._backends import selection
from gpuvision._cli import main
from tests.checkers import cupy_double


@pytest.fixture
def listing(monkeypatch, capsys):
    monkeypatch.setattr(selection, "registry", selection.Registry())
    monkeypatch.delenv("GPUVISION_DEVICE", raising=False)

    def run(*options):
        with pytest.raises(SystemExit, match="0"):
            main(["devices", *options])
        printed = capsys.readouterr()
        assert printed.err == ""
        return printed.out

    return run


def test_json_holds_every_device_in_order(listing):
    survey = json.loads(listing("--json"))
    assert [(each["id"], each["memory"]) for each in survey["devices"]] == [
        (d.id, d.memory) for d in gv.devices()
    ]
    assert survey["default"] == gv.get_device().id


def test_the_default_is_marked(listing, monkeypatch):
    monkeypatch.setenv("GPUVISION_DEVICE", "numpy")
    assert [line.split()[1] for line in listing().splitlines() if line.startswith("*")] == ["numpy", "is"]


def test_a_broken_backend_is_explained_with_its_install_command(listing):
    with cupy_double.installed() as machine:
        machine.has_nvrtc = False
        text = listing()
    assert "cuda:1 (CUDA device 1) does not work" in text
    assert "libnvrtc" in text
    assert 'pip install ".[cuda12]"' in text


def test_it_still_lists_when_the_default_is_missing(listing, monkeypatch):
    monkeypatch.setenv("GPUVISION_DEVICE", "cuda")
    with cupy_double.installed() as machine:
        machine.status = 100
        text = listing()
    assert "There is no default: 'cuda'" in text
    assert "cuda is not available: no NVIDIA GPU" in text
    assert "NumPy and SciPy" in text
