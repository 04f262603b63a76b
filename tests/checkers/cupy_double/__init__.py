"""Stands in for CuPy on a host with two GPUs, so that the real CUDA backend and CUDA text can run.

It offers only what the backend and its tests use, and is stricter than CuPy: what would be a wrong result or
a crash on a GPU raises `KernelFault`. Fresh memory holds rubbish, and blocks and threads run in another
order at each launch.
"""

import contextlib
import importlib
import shutil
import sys
from types import SimpleNamespace

import pytest

from .. import missing
from . import fft
from . import machine as _machine
from .arrays import asarray, ascontiguousarray, copyto, empty, from_dlpack, ndarray, roll
from .kernels import RawKernel, RawModule

__version__ = "14.0.0"
__all__ = [
    "RawKernel",
    "RawModule",
    "asarray",
    "ascontiguousarray",
    "copyto",
    "cuda",
    "empty",
    "fft",
    "from_dlpack",
    "ndarray",
    "roll",
]


def _namespace(*names, **inner):
    return SimpleNamespace(**{name: getattr(_machine, name) for name in names}, **inner)


cuda = _namespace(
    "Device",
    "Stream",
    "get_current_stream",
    compiler=_namespace("CompileException"),
    memory=_namespace("OutOfMemoryError"),
    runtime=_namespace("CUDARuntimeError", "driverGetVersion", "getDeviceCount", "getDeviceProperties"),
)


@contextlib.contextmanager
def installed():
    """Be what ``import cupy`` gives. Yields the machine, which records launches and takes faults."""
    if sys.platform != "linux" or not shutil.which("g++"):
        missing("the CuPy double needs Linux and g++ (apt install g++)")
    _machine.machine.reset()
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(sys.modules, "cupy", sys.modules[__name__])
        patch.setitem(sys.modules, "cupyx", None)  # Dask looks for it, and the real one needs the real CuPy
        patch.setitem(sys.modules, "cupyx.scipy", SimpleNamespace(fft=fft))
        backend = importlib.import_module("gpuvision._backends.cuda")
        patch.setattr(backend, "cupy", sys.modules[__name__])
        yield _machine.machine
