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
from .errors import BackendMissing, DeviceMemoryError
from .probe import try_kernel

_INSTALL = 'in a checkout, pip install ".[cuda12]" (or ".[cuda13]" with a CUDA 13 driver)'
_DRIVER = "install NVIDIA's driver; start a container with --gpus all"
_UPDATE = 'update NVIDIA\'s driver, or with a CUDA 12 driver use ".[cuda12]" in place of ".[cuda13]"'
_STUB_DRIVER, _OLD_DRIVER, _NO_DEVICE = 34, 35, 100


def candidates() -> list[Candidate]:
    if not sys.modules.get("cupy") and importlib.util.find_spec("cupy") is None:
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
        # With no driver at all, the status is also that of an old one, but the version is 0.
        version = runtime.driverGetVersion() if error.status == _OLD_DRIVER else None
        if version == 0 or error.status in (_STUB_DRIVER, _NO_DEVICE):
            raise BackendMissing("no NVIDIA GPU or driver was found", _DRIVER) from error
        if version:
            reason = (
                f"the driver, for CUDA {version // 1000}.{version % 1000 // 10}, is too old for this CuPy"
            )
            raise BackendMissing(reason, _UPDATE, broken=True) from error
        raise BackendMissing(
            f"the CUDA driver fails: {error}", "see that nvidia-smi works", broken=True
        ) from error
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
    except DeviceMemoryError as error:
        raise BackendMissing(str(error), "stop what else is using the GPU", broken=True) from error
    except Exception as error:
        raise BackendMissing(f"a test kernel failed: {error}", _INSTALL, broken=True) from error
    return device
