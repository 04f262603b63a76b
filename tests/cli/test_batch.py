import functools
import os
import shutil
import signal
import subprocess
import sys
import threading
import time

import numpy as np
import pytest

import gpuvision as gv
from gpuvision._cli import inputs
from gpuvision._cli.families import FAMILIES
from tests.cli.running import run


@pytest.fixture
def scans(photo):
    os.makedirs("scans/more")
    for name in ("a.png", "b.tif", "c.jpg", "more/d.png", ".hidden.png"):
        gv.io.write(f"scans/{name}", photo)
    shutil.copy("photo.png", "scans/no suffix")
    with open("scans/notes.txt", "w") as file:
        file.write("not an image")


def before_each_call(monkeypatch, action):
    @functools.wraps(gv.edges.canny)
    def canny(*arguments, **keywords):
        action()
        return gv.edges.canny(*arguments, **keywords)

    monkeypatch.setitem(vars(FAMILIES["edges"].methods["canny"]), "function", canny)


@pytest.mark.parametrize(
    ("words", "written"),
    [
        (["scans"], ["a.png", "b.tif", "c.png", "no suffix.png"]),
        (["scans/**/*.png", "--format", "bmp"], ["a.bmp", "d.bmp"]),
        (["scans/a.png", "./scans/a.png", "photo.png"], ["a.png", "photo.png"]),
    ],
)
def test_files_folders_and_patterns(scans, photo, words, written):
    assert run("edges", *words, "-o", "new/out") == (0, "", f"{len(written)} done\n")
    assert sorted(os.listdir("new/out")) == written
    np.testing.assert_array_equal(gv.io.read(f"new/out/{written[0]}"), gv.edges.canny(photo))


def test_a_bad_file_stops_only_itself_and_a_rerun_skips_the_rest(scans):
    os.truncate("scans/a.png", 200)
    outcome = run("edges", "scans", "gone.png", "-o", "out")
    assert outcome.status == 1
    assert "error: scans/a.png is truncated" in outcome.err
    assert outcome.err.endswith("3 done, 2 failed\n  failed: scans/a.png\n  failed: gone.png\n")
    shutil.copy("photo.png", "scans/a.png")
    before = os.stat("out/b.tif").st_ino
    assert run("edges", "scans", "-o", "out", "--skip-existing") == (0, "", "1 done, 3 skipped\n")
    assert os.stat("out/b.tif").st_ino == before


def test_a_result_in_several_files_is_skipped_only_when_all_exist(photo):
    line = ["texture", "photo.png", "-o", "out/a.png", "--features", "asm,mean", "--skip-existing"]
    assert run(*line).status == 0
    os.remove("out/a_mean.png")
    before = os.stat("out/a_asm.png").st_ino
    assert run(*line).status == 0
    assert os.path.exists("out/a_mean.png")
    assert os.stat("out/a_asm.png").st_ino == before


@pytest.mark.parametrize("words", [["-o", "out", "--sigma", "-1"], []])
def test_a_bad_or_missing_option_is_reported_once(scans, words):
    outcome = run("edges", "scans", *words)
    assert (outcome.status, outcome.err.count("\n")) == (1, 1)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("edges photo.png -o photo.png", "would overwrite the input photo.png"),
        ("edges photo.png -o soft.png", "would overwrite the input photo.png"),
        ("edges photo.png -o hard.png", "would overwrite the input photo.png"),
        ("edges scans -o scans", "would overwrite the input scans/a.png"),
        ("edges in.zarr -o in.zarr/c/a.png", "would overwrite the input in.zarr"),
        ("filter photo.png -o scans/a.png --kernel scans/a.png", "would overwrite the input scans/a.png"),
        ("texture photo.png scans/photo_asm.png -o scans/ --format png", "would overwrite"),
        (
            "texture photo.png -o a.png --features asm,mean --mask a_mean.png",
            "would overwrite the input a_mean",
        ),
        ("edges scans/a.png a.jpg -o out", "scans/a.png and a.jpg would both be written to out/a.png"),
        ("edges scans -o a.png", "5 inputs would all be written to a.png"),
        ("edges scans -o a.zarr", "5 inputs would all be written to a.zarr"),
    ],
)
def test_clashes_are_refused_before_anything_is_written(scans, photo, tmp_path, line, message):
    os.symlink("photo.png", "soft.png")
    os.link("photo.png", "hard.png")
    for name in ("a.jpg", "a_mean.png", "scans/photo_asm.png", "in.zarr"):
        gv.io.write(name, photo)
    before = {path: path.stat().st_ino for path in tmp_path.rglob("*")}
    outcome = run(*line.split())
    assert outcome.status == 1
    assert message in outcome.err
    assert {path: path.stat().st_ino for path in tmp_path.rglob("*")} == before


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("[red]x[1].png", "[red]x[1].png"),
        ("a\x1b[2J\nb.png", r"a\x1b[2J\nb.png"),
        ("\udcff\u202eé.png", r"\udcff\u202eé.png"),
    ],
)
def test_names_print_as_plain_text(photo, name, shown):
    with open(name, "w") as file:
        file.write("no image")
    lines = run("edges", name, "photo.png", "-o", "out").err.splitlines()
    assert lines[0].startswith(f"error: {shown} is not an image")
    assert lines[1:] == ["1 done, 1 failed", f"  failed: {shown}"]


def test_the_next_file_is_read_during_the_work_on_this_one(scans, monkeypatch):
    second, load, overlapped = threading.Event(), inputs.load, []

    def noting(path, **keywords):
        if path.endswith("b.tif"):
            second.set()
        return load(path, **keywords)

    monkeypatch.setattr(inputs, "load", noting)
    before_each_call(monkeypatch, lambda: overlapped.append(second.wait(10)))
    assert run("edges", "scans/a.png", "scans/b.tif", "-o", "out").status == 0
    assert overlapped == [True, True]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_shows_progress(scans):
    import pty

    ours, theirs = pty.openpty()
    line = [sys.executable, "-m", "gpuvision", "edges", "scans/a.png", "scans/b.tif", "-o", "out"]
    with (
        open(ours, "rb", buffering=0) as screen,
        subprocess.Popen(line, stderr=theirs, env={**os.environ, "TERM": "xterm"}),
    ):
        os.close(theirs)
        shown = b""
        while b"2 done" not in shown:
            shown += screen.read(4096)
    assert b"%" in shown
    assert b"scans/b.tif" in shown


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize(("stop", "output"), [(signal.SIGINT, "a.tif"), (signal.SIGTERM, "a.zarr")])
def test_an_interruption_leaves_no_partial_file(photo, stop, output):
    gv.io.write("large.tif", np.tile(photo, (60, 60)))
    os.mkdir("out")
    line = [
        sys.executable,
        "-m",
        "gpuvision",
        "texture",
        "large.tif",
        "-o",
        f"out/{output}",
        "--memory",
        "500MB",
    ]
    # A job that a shell put in the background inherits a SIGINT that is ignored.
    listen = functools.partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(line, stderr=subprocess.PIPE, text=True, preexec_fn=listen) as process:
        while not os.listdir("out") and process.poll() is None:
            time.sleep(0.01)
        time.sleep(0.3)
        process.send_signal(stop)
        complaint = process.communicate()[1]
    assert process.returncode == 130
    assert "interrupted" in complaint
    assert "Traceback" not in complaint
    assert not os.listdir("out")
