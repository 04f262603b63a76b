"""Builds OpenCL programs in silence, and keeps the binaries of drivers that do not keep their own.

PyOpenCL's cache is not used: it takes lock files, which a killed process leaves behind, and fails where the
home folder is read-only.
"""

from __future__ import annotations

import contextlib
import hashlib
import threading
import warnings

import pyopencl as cl
from pyopencl.characterize import has_src_build_cache

from .cache import cache_folder, store
from .source import Source

_filtering = threading.Lock()  # the warning filters belong to the whole process


def _built(program: cl.Program, options: list[str]) -> cl.Program:
    """Intel's and NVIDIA's compilers fill the log even on success, and PyOpenCL then warns."""
    with _filtering, warnings.catch_warnings(action="ignore", category=cl.CompilerWarning):
        return program.build(options, cache_dir=False)


def build(context: cl.Context, handle: cl.Device, source: Source) -> cl.Program:
    # CUDA flushes denormals too, and they stall a CPU in the tails of recursive filters.
    text, options = source.text("opencl"), ["-w", "-cl-denorms-are-zero", *source.options()]
    if handle.single_fp_config & cl.device_fp_config.CORRECTLY_ROUNDED_DIVIDE_SQRT:
        options.append("-cl-fp32-correctly-rounded-divide-sqrt")
    if has_src_build_cache(handle):
        return _built(cl.Program(context, text), options)
    facts = (handle.platform.version, handle.name, handle.driver_version, options, text)
    path = cache_folder() / "opencl" / hashlib.sha256(repr(facts).encode()).hexdigest()[:32]
    with contextlib.suppress(OSError, cl.Error):
        kept = path.read_bytes()
        if kept[:32] == hashlib.sha256(kept[32:]).digest():  # a driver may crash on a damaged binary
            return _built(cl.Program(context, [handle], [kept[32:]]), options)
    program = _built(cl.Program(context, text), options)
    with contextlib.suppress(cl.Error):
        if binary := program.binaries[0]:
            store(path, hashlib.sha256(binary).digest() + binary)
    return program
