"""The ways in which real CPU drivers fail. Each ends in a device that works, or in NumPy and one warning."""

import os
import subprocess
import sys
from importlib import metadata

import pytest

from tests.checkers import missing

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="these are the traps of PoCL on Linux")

ONE_FILTER = """
import numpy as np, gpuvision as gv
for _ in range(2):
    assert np.allclose(gv.filters.box(np.ones((9, 40)), 3), 1)
print(gv.get_device().backend)
"""
FORKED_POOL = """
import multiprocessing, warnings
import numpy as np, gpuvision as gv

def child(device):
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            results = [gv.filters.box(np.ones((9, 40)), 3, device=device).mean() for _ in range(2)]
        except gv.DeviceUnavailableError as error:
            return "spawn" in str(error)
    return results == [1, 1] and len(caught) == 1 and "spawn" in str(caught[0].message)

def inherited(_):
    try:
        gv.filters.box(resident, 3)
    except gv.DeviceUnavailableError as error:
        return "spawn" in str(error)

resident = gv.filters.box(gv.asarray(np.ones((400, 400))), 3)
warnings.filterwarnings("ignore", "This process .* is multi-threaded")
with multiprocessing.get_context("fork").Pool(1, maxtasksperchild=1) as pool:
    print(*pool.map(child, [None, "opencl", "opencl:0"], 1), *pool.map(inherited, [0]))
print(gv.filters.box(resident, 3).device.backend)
"""
# As `sitecustomize` this reaches the driver's trial in a child process too.
UNKNOWN_PROCESSOR = """
import pyopencl
from gpuvision._backends import pocl_target
for platform in pyopencl.get_platforms():
    if (platform.name, platform.get_devices()[0].driver_version) == pocl_target._RELEASE:
        pocl_target.set_target(platform.get_devices()[0], b"generic")
"""


def python(code, **variables):
    environment = {**os.environ, "GPUVISION_DEVICE": "", "CUDA_VISIBLE_DEVICES": ""}
    environment.update({name: str(value) for name, value in variables.items()})
    done = subprocess.run(
        [sys.executable, "-c", code], env=environment, capture_output=True, text=True, timeout=240
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip(), done.stderr


@pytest.fixture
def pip_only(tmp_path):
    """The variables of a new user who has only the driver from pip."""
    try:
        metadata.version("pocl-binary-distribution")
    except metadata.PackageNotFoundError:
        missing("pocl-binary-distribution is not installed")
    (tmp_path / "vendors").mkdir()
    caches = dict.fromkeys(["GPUVISION_CACHE_DIR", "XDG_CACHE_HOME"], "")
    return {
        "OCL_ICD_VENDORS": tmp_path / "vendors",
        "HOME": tmp_path,
        "POCL_CACHE_DIR": tmp_path / "pocl",
        **caches,
    }


def test_importing_starts_no_driver():
    code = "import sys, gpuvision as gv; gv.edges, gv.Array; print({'pyopencl', 'cupy'} & {*sys.modules})"
    assert python(code) == ("set()", "")


@pytest.mark.slow
def test_an_unwritable_home_and_a_cold_cache_work_in_silence(pip_only):
    """On Zen 4 this is also the driver that breaks on the 16 lanes that it claims."""
    nowhere = {"HOME": os.devnull, "POCL_CACHE_DIR": f"{os.devnull}/pocl"}  # not even root can write there
    assert python(ONE_FILTER, **pip_only | nowhere) == ("opencl", "")


@pytest.mark.slow
@pytest.mark.parametrize(
    "linker", [None, "echo 'ld: cannot find crti.o' >&2; exit 1"], ids=["ld", "start files"]
)
def test_a_missing_linker_is_explained_once(pip_only, tmp_path, linker):
    if linker:
        (tmp_path / "ld").write_text(f"#!/bin/sh\n{linker}\n")
        (tmp_path / "ld").chmod(0o755)
    backend, messages = python(ONE_FILTER, PATH=tmp_path, **pip_only)
    assert backend == "numpy"
    assert messages.count("Warning") == 1
    assert "apt install binutils libc6-dev" in messages
    assert len(messages.splitlines()) <= 3


@pytest.mark.slow
@pytest.mark.parametrize("mended", [True, False])
def test_a_processor_newer_than_the_driver(pip_only, tmp_path, mended):
    unmended = "" if mended else "pocl_target.mend = lambda *_: None"
    (tmp_path / "sitecustomize.py").write_text(UNKNOWN_PROCESSOR + unmended)
    backend, messages = python(ONE_FILTER, PYTHONPATH=os.pathsep.join([str(tmp_path), *sys.path]), **pip_only)
    if mended:
        assert (backend, messages) == ("opencl", "")
    else:
        assert (backend, messages.count("Warning")) == ("numpy", 1)
        assert "unknown target CPU 'generic'" in messages
        assert "apt install pocl-opencl-icd" in messages


def test_a_driver_that_lists_no_device_is_numpy_in_silence(pip_only):
    assert python(ONE_FILTER, POCL_DEVICES="none", **pip_only) == ("numpy", "")


def test_a_forked_pool_never_hangs():
    assert python(FORKED_POOL) == ("True True True True\nopencl", "")
