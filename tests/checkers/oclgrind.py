"""OpenCL devices on the Oclgrind simulator, whose reports of races and stray accesses become exceptions."""

import contextlib
import ctypes
import dataclasses
import functools
import math
import os
import re
import tempfile
from pathlib import Path

import pyopencl as cl
import pytest

from gpuvision._backends import opencl_discovery
from gpuvision._backends.errors import DeviceError
from gpuvision._backends.opencl import OpenCLDevice
from gpuvision._backends.pool import Pool
from gpuvision._backends.source import Source, read

from . import KernelFault, missing

_LIBRARY = "liboclgrind-rt-icd.so"
_MAX_BYTES = 1 << 20
_MAX_ITEMS = 1 << 17


@functools.cache
def _handle():
    """Loaded by hand and not through an .icd file, so that no other test sees one device more."""
    paths = [
        Path(prefix, folder, _LIBRARY)
        for prefix in ("/usr", "/usr/local")
        for folder in ("lib/oclgrind", "lib")
    ]
    path = next(filter(Path.exists, paths), None)
    if path is None:
        missing("Oclgrind is not installed (apt install oclgrind)")
    platform = ctypes.c_void_p()
    ctypes.CDLL(path).clIcdGetPlatformIDsKHR(1, ctypes.byref(platform), None)
    return cl.Platform.from_int_ptr(platform.value).get_devices()[0]


def _shares_on_purpose(source, kernel):
    """Union-find reads what other items update atomically. Such a kernel takes a `volatile` pointer."""
    return re.search(rf"void\s+{kernel}\s*\([^{{]*\bvolatile\b", read(source.files[-1]))


class _Unoptimised(Source):
    def options(self):
        return (*super().options(), "-cl-opt-disable", "-Dalways_inline=noinline")


class Oclgrind(OpenCLDevice):
    emulated = True

    def __init__(self, schedule):
        handle = _handle()
        changes = {"group": 128} if schedule == "gpu" else {"schedule": "cpu", "lanes": 4, "group": 1}
        limits = dataclasses.replace(opencl_discovery.gpu_limits(handle), units=2, **changes)
        with tempfile.NamedTemporaryFile() as log, pytest.MonkeyPatch.context() as patch:
            self._log = os.open(log.name, os.O_RDONLY)
            patch.setenv("OCLGRIND_LOG", log.name)
            patch.setenv("OCLGRIND_DATA_RACES", "1")
            patch.setenv("OCLGRIND_MAX_ERRORS", str(1 << 30))  # counted over the life of the process
            super().__init__("opencl:90", handle, limits)
        self.kind = schedule
        self._pool = Pool(self._allocate, capacity=0)  # each launch pays for all bytes that are allocated

    def _kernel(self, source, name):
        """The optimiser makes intrinsics that the simulator lacks, and vector code that it gets wrong."""
        kernel = None
        if source.schedule == "gpu":
            with contextlib.suppress(DeviceError):
                kernel = super()._kernel(source, name)
        kernel = kernel or super()._kernel(_Unoptimised(**vars(source)), name)
        return self._kernels.setdefault((source, name), kernel)

    def launch(self, source, kernel, groups, args):
        largest = max(getattr(arg, "nbytes", 0) for arg in args)
        if largest > _MAX_BYTES or math.prod(groups) * source.group > _MAX_ITEMS:
            pytest.skip(f"this launch of {kernel} is too large for a simulator")
        super().launch(source, kernel, groups, args)
        self.synchronize()
        text = b"".join(iter(lambda: os.read(self._log, 1 << 20), b"")).decode(errors="replace")
        reports = [report for report in re.split(r"\n(?=\S)", text) if report.strip()]
        if _shares_on_purpose(source, kernel):
            reports = [report for report in reports if "data race at global" not in report]
        if reports:
            raise KernelFault(f"{kernel} in {source}, first of {len(reports)} reports:\n{reports[0]}")
