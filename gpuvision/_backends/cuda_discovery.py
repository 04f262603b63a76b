"""Lists CUDA devices, or says why there are none."""

from __future__ import annotations

import functools
import importlib.util
import os
import sys
from pathlib import Path

from .cache import redirect
from .candidate import Candidate, Rank
from .device import Device
from .errors import BackendMissing
from .probe import try_kernel

_INSTALL = 'in a checkout, pip install ".[cuda12]" (or ".[cuda13]" with a CUDA 13 driver)'
_DRIVER = "install NVIDIA's driver; start a container with --gpus all"
_NO_DEVICE, _INSUFFICIENT_DRIVER = 100, 35


def candidates() -> list[Candidate]:
    if "cupy" not in sys.modules and importlib.util.find_spec("cupy") is None:
        raise BackendMissing("CuPy is not installed", _INSTALL)
    try:
        redirect("CUPY_CACHE_DIR", Path(os.path.expanduser("~/.cupy/kernel_cache")), "cupy")
        import cupy
    except Exception as error:  # a bad install raises ImportError, OSError and others
        raise BackendMissing(f"CuPy cannot be imported: {error}", _INSTALL, broken=True) from error
    runtime = cupy.cuda.runtime
    try:
        count = runtime.getDeviceCount()
    except runtime.CUDARuntimeError as error:
        # With no driver at all, the status is also "insufficient driver", and the version is 0.
        absent = error.status == _NO_DEVICE or (
            error.status == _INSUFFICIENT_DRIVER and runtime.driverGetVersion() == 0
        )
        reason = "no NVIDIA GPU or driver was found" if absent else f"the CUDA driver fails: {error}"
        raise BackendMissing(reason, _DRIVER, broken=not absent) from error
    if count == 0:
        raise BackendMissing("no NVIDIA GPU was found", _DRIVER)
    return [
        Candidate(f"cuda:{n}", "gpu", f"CUDA device {n}", Rank.CUDA, functools.partial(_start, n))
        for n in range(count)
    ]


def _start(ordinal: int) -> Device:
    from .cuda import CudaDevice

    try:
        device = CudaDevice(ordinal)
        try_kernel(device)  # counting devices succeeds without NVRTC or the headers
    except Exception as error:
        raise BackendMissing(f"a test kernel failed: {error}", _INSTALL, broken=True) from error
    return device
