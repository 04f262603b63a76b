"""Lets the PoCL from pip compile on a processor that is newer than its LLVM, such as AMD's Zen 5.

LLVM calls such a processor "generic", and then refuses that name as a target. This release has no setting
for it, so the name is replaced in the driver's record of the device. That is done for this one binary only,
and only after the record is seen to look as it should; the driver is then tried in a child like any other.
"""

from __future__ import annotations

import contextlib
import ctypes
import struct
from typing import Any

_RELEASE = ("Portable Computing Language", "3.0-rc2")
_TRIPLE_AT, _CPU_AT = 632, 640  # `llvm_target_triplet` and `llvm_cpu` in its `struct _cl_device_id`
# The driver picks its library of built-ins by the same features, and the two have to agree.
_TARGETS = {
    b"skylake-avx512": {"avx512f", "avx512bw", "avx512cd", "avx512dq", "avx512vl"},
    b"haswell": {"avx2", "bmi2", "f16c", "fma", "movbe"},
    b"x86-64": set(),
}


def _points_to(address: int, text: bytes) -> bool:
    """Read through the file system, where a bad address is an error and not a crash."""
    with contextlib.suppress(OSError, OverflowError, ValueError), open("/proc/self/mem", "rb", 0) as memory:
        memory.seek(address)
        memory.seek(*struct.unpack("P", memory.read(8)))
        return memory.read(len(text) + 1) == text + b"\0"
    return False


def set_target(handle: Any, name: bytes) -> None:
    duplicate = ctypes.CDLL(None).strdup  # the driver may free it
    duplicate.restype = ctypes.c_void_p
    ctypes.c_void_p.from_address(handle.int_ptr + _CPU_AT).value = duplicate(name)


def mend(handle: Any, features: set[str]) -> None:
    """Name the best target that the processor's features allow, if the driver has found none."""
    if (
        (handle.platform.name, handle.driver_version) == _RELEASE
        and _points_to(handle.int_ptr + _TRIPLE_AT, b"x86_64-unknown-linux-gnu")
        and _points_to(handle.int_ptr + _CPU_AT, b"generic")
    ):
        set_target(handle, next(name for name, needed in _TARGETS.items() if needed <= features))
