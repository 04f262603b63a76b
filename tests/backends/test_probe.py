"""What becomes of a CPU driver that misbehaves in its trial. A shell script plays the child process."""

import sys

import numpy as np
import pytest

import gpuvision as gv
from gpuvision._backends import probe, selection
from tests import devices

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs a shell")


@pytest.fixture
def child(tmp_path, monkeypatch):
    """Gives a function that sets what the child does with `$lanes`, and returns a reader of those tried."""
    script, log = tmp_path / "python", tmp_path / "log"

    def behave(commands):
        log.write_text("")
        monkeypatch.setattr(probe, "cache_folder", lambda: tmp_path)
        script.write_text(
            f"#!/bin/sh\nulimit -c 0\nfor lanes; do :; done\necho $lanes >> {log}\n{commands}\n"
        )
        script.chmod(0o755)
        monkeypatch.setattr(sys, "executable", str(script))
        return lambda: list(map(int, log.read_text().split()))

    return behave


def lanes(driver="driver 1", native=16):
    return probe.safe_lanes((0, 0), driver, native)


def test_a_crash_narrows_the_lanes_and_the_verdict_is_kept(child):
    tried = child("[ $lanes -lt 16 ] || kill -SEGV $$")
    assert lanes() == lanes() == (8, "a test kernel crashed")
    assert tried() == [16, 8]


def test_another_driver_or_processor_is_tried_anew(child, monkeypatch):
    tried = child("true")
    assert lanes(native=8) == lanes("driver 2", native=8) == (8, "")
    monkeypatch.setattr(probe, "processor", lambda: "another")
    lanes(native=8)
    assert tried() == [8, 8, 8]


def test_a_hang_is_cut_short(child, monkeypatch):
    child("exec sleep 30")
    monkeypatch.setattr(probe, "_TIMEOUT", 0.5)
    width, reason = lanes()
    assert width == 0
    assert "did not finish" in reason


def test_a_failure_is_forgotten_after_a_while(child, monkeypatch):
    child("exit 1")
    assert lanes()[0] == 0
    child("true")
    assert lanes()[0] == 0
    monkeypatch.setattr(probe, "_RETRY_AFTER", -1)
    assert lanes()[0] == 16


def test_a_linker_is_tried_once_and_again_when_libraries_change(child, monkeypatch, tmp_path):
    monkeypatch.setattr(probe, "_LIBRARIES", [tmp_path / "lib"])
    tried = child("echo 'ld: cannot find crti.o' >&2; exit 1")
    assert lanes() == lanes() == (0, "a test kernel failed (ld: cannot find crti.o)")
    assert tried() == [16]
    child("true")
    (tmp_path / "lib").mkdir()
    assert lanes()[0] == 16


def test_a_frozen_application_is_not_started_again(child, monkeypatch):
    tried = child("true")
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    assert (lanes()[0], tried()) == (0, [])


@pytest.mark.parametrize("text", ["", "{", "[1]", "null"])
def test_a_damaged_verdict_is_ignored(child, tmp_path, text):
    child("true")
    lanes()
    next(tmp_path.glob("probe-*")).write_text(text)
    assert lanes() == (16, "")


def test_a_driver_that_cannot_compile_ends_in_numpy_and_one_warning(child, monkeypatch, capfd):
    with devices.opened("opencl"):
        pass
    child("echo \"error: unknown target CPU 'generic'\" >&2; echo '1 error generated.' >&2; exit 1")
    monkeypatch.setattr(selection, "registry", selection.Registry())
    with pytest.warns(
        RuntimeWarning, match=r"(?s)runs on numpy.*unknown target CPU.*pocl-opencl-icd"
    ) as caught:
        results = [gv.filters.box(np.ones((3, 3)), 3, device="cpu") for _ in range(2)]
    np.testing.assert_array_equal(results, 1)
    assert len(caught) == 1
    assert capfd.readouterr() == ("", "")
