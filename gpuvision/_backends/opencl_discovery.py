"""Lists OpenCL devices, best first, and works out what kernels may assume of each."""

from __future__ import annotations

import contextlib
import functools
import importlib.util
import os
import re
from pathlib import Path
from typing import Any

from . import pocl_target
from .cache import redirect, writable
from .candidate import Candidate, Rank
from .device import Device, Limits
from .errors import BackendMissing, DeviceError
from .probe import cannot_link, processor, safe_lanes, try_kernel

_INSTALL = "install your GPU vendor's OpenCL driver, or PoCL for the CPU (apt install pocl-opencl-icd)"
_LINKER = "PoCL links kernels with the system's ld and C start files: apt install binutils libc6-dev gcc"
_EMULATORS = re.compile(r"oclgrind|emulat|simulat|llvmpipe|basic render", re.IGNORECASE)
_CPU = 2  # CL_DEVICE_TYPE_CPU


def _import_pyopencl() -> Any:
    if importlib.util.find_spec("pyopencl") is None:
        raise BackendMissing("PyOpenCL is not installed", "pip install pyopencl")
    try:
        # With a cache that it cannot write, PoCL lists no device and PyOpenCL fails to make a kernel.
        home_cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
        redirect("POCL_CACHE_DIR", home_cache / "pocl" / "kcache", "pocl")
        if not writable(home_cache / "pytools"):
            os.environ.setdefault("PYOPENCL_NO_CACHE", "1")
        import pyopencl
    except Exception as error:
        remedy = "pip install --force-reinstall pyopencl"
        raise BackendMissing(f"PyOpenCL cannot be imported: {error}", remedy, broken=True) from error
    return pyopencl


def _listed(cl: Any) -> dict[tuple[int, int], Any]:
    """Each device under the indices of its platform and of itself."""
    try:
        platforms = cl.get_platforms()
    except cl.Error as error:
        raise BackendMissing("no OpenCL driver is installed", _INSTALL) from error
    found = {}
    for p, platform in enumerate(platforms):
        try:
            found.update({(p, d): handle for d, handle in enumerate(platform.get_devices())})
        except cl.Error:  # a driver whose hardware is absent
            continue
    if not found:
        raise BackendMissing("no OpenCL driver found a device", _INSTALL)
    for handle in found.values():
        pocl_target.mend(handle, set(processor().split()))
    return found


def _is_emulator(handle: Any) -> bool:
    return bool(_EMULATORS.search(f"{handle.platform.name} {handle.name}"))


def _is_cpu(handle: Any) -> bool:
    return bool(handle.type & _CPU) and not _is_emulator(handle)


def _rank(handle: Any) -> Rank:
    if _is_emulator(handle):
        return Rank.EMULATOR
    if _is_cpu(handle):
        return Rank.CPU
    # An integrated GPU reports the host's memory as its own, so size alone would mislead.
    with contextlib.suppress(_import_pyopencl().Error):  # OpenCL 2.0 deprecated the question
        if not handle.host_unified_memory:
            return Rank.DISCRETE_GPU
    return Rank.INTEGRATED_GPU


def _merit(handle: Any) -> tuple[int, ...]:
    """Among equals in rank: a CPU's newer driver, or the GPU with more memory."""
    if _is_cpu(handle):
        return tuple(map(int, re.findall(r"\d+", handle.driver_version)[:2]))
    return (handle.global_mem_size,)


def candidates() -> list[Candidate]:
    cl = _import_pyopencl()
    listed = _listed(cl)
    named = []
    if choice := os.environ.get("PYOPENCL_CTX"):
        try:
            named = cl.choose_devices(interactive=False, answers=choice.split(":"))
        except (cl.Error, RuntimeError, IndexError) as error:
            reason = f"PYOPENCL_CTX={choice!r} names no device: {error}"
            raise BackendMissing(reason, "correct it or unset it", broken=True) from error
    ranks = {at: Rank.NAMED_IN_ENVIRONMENT if h in named else _rank(h) for at, h in listed.items()}
    order = sorted(sorted(listed, key=lambda at: _merit(listed[at]), reverse=True), key=ranks.__getitem__)
    return [
        Candidate(
            f"opencl:{n}",
            "cpu" if listed[at].type & _CPU else "gpu",
            listed[at].name.strip(),
            ranks[at],
            functools.partial(_start, f"opencl:{n}", listed[at], at),
        )
        for n, at in enumerate(order)
    ]


def cpu_limits(handle: Any, lanes: int) -> Limits:
    # PoCL compiles a kernel again for a grid of 65535 or more, so launches stay below that.
    units, largest = handle.max_compute_units, handle.max_mem_alloc_size
    return Limits("cpu", lanes, 1, units, largest, (32768, 32768, 32768), shares_host_memory=True)


def gpu_limits(handle: Any) -> Limits:
    most = min(handle.max_work_group_size, handle.max_work_item_sizes[0])
    if most < 64:
        raise DeviceError(f"its work-groups hold {most} items, and the kernels need 64")
    group = next(size for size in (256, 128, 64) if size <= most)
    return Limits(
        "gpu", 1, group, handle.max_compute_units, handle.max_mem_alloc_size, (1 << 22, 65535, 65535)
    )


def open_for_probe(address: tuple[int, int], lanes: int) -> Device:
    handle = _listed(_import_pyopencl())[address]
    from .opencl import OpenCLDevice

    return OpenCLDevice("opencl", handle, cpu_limits(handle, lanes))


def _start(id: str, handle: Any, address: tuple[int, int]) -> Device:
    from .opencl import OpenCLDevice

    schedule = os.environ.get("GPUVISION_SCHEDULE") or "cpu"
    if schedule not in ("cpu", "gpu"):
        raise ValueError(f"GPUVISION_SCHEDULE must be 'cpu' or 'gpu', not {schedule!r}")
    try:
        if not _is_cpu(handle):
            device = OpenCLDevice(id, handle, gpu_limits(handle))
            device.emulated = _is_emulator(handle)
            try_kernel(device)
            return device
        driver = f"{handle.platform.version} {handle.name} {handle.driver_version}"
        lanes, reason = safe_lanes(address, driver, handle.native_vector_width_float)
        if not lanes:
            raise BackendMissing(reason, _LINKER if cannot_link(reason) else _INSTALL, broken=True)
        device = OpenCLDevice(
            id, handle, cpu_limits(handle, lanes) if schedule == "cpu" else gpu_limits(handle)
        )
        if reason:
            device.driver += f" (narrowed to {lanes} lanes: {reason})"
        return device
    except DeviceError as error:
        raise BackendMissing(str(error), _INSTALL, broken=True) from error
