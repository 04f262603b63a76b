"""Tries a device with a real kernel before it is trusted.

A CPU driver runs kernels inside the calling process and can abort it, so it is tried in a child:
``python -m gpuvision._backends.probe PLATFORM DEVICE LANES``.
"""

from __future__ import annotations

import contextlib
import hashlib
import json
import os
import platform
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

from .cache import cache_folder, store
from .device import Device
from .errors import DeviceError
from .source import Source, read

_FILE = "dialect/probe.cl"
_TOO_WIDE = "the driver compiles for a CPU with narrower vectors"  # as that file says
_TIMEOUT = 60  # seconds
_RETRY_AFTER = 600  # seconds for which a failure is believed: the user may be mending it
_LIBRARIES = ("/usr/lib64", "/usr/lib/gcc", f"/usr/lib/{platform.machine()}-linux-gnu")


def try_kernel(device: Device) -> None:
    """Raise DeviceError unless the device computes what it should, with the lanes that it will get."""
    values = np.arange(1, 101, dtype=np.float32)
    src, dst = device.upload(values), device.empty(values.shape)
    limits = device.limits
    source = Source((_FILE,), limits.schedule, limits.lanes, limits.group)
    first = np.int32(0)
    groups = -(-values.size // limits.group) if limits.schedule == "gpu" else 1
    device.launch(source, "probe", (groups, 1, 1), (first, first, first, src, dst, np.int32(values.size)))
    if not np.allclose(dst.numpy(), np.floor(np.sqrt(values) + 0.25) * values + 1, rtol=1e-5):
        raise DeviceError(f"{device.name} gave a wrong result for a test kernel")


def processor() -> str:
    with contextlib.suppress(OSError), open("/proc/cpuinfo") as info:
        first_core = info.read(8192).split("\n\n")[0].splitlines()
        return "".join(
            line for line in first_core if line.startswith(("model", "cpu family", "flags", "CPU"))
        )
    return platform.processor()


def _run_child(address: tuple[int, int], lanes: int) -> str:
    """Why the driver fails with so many lanes, or nothing."""
    if not sys.executable or getattr(sys, "frozen", False):  # the executable would be the application itself
        return "there is no Python interpreter to try it in"
    paths = [str(Path(__file__).resolve().parents[2]), *filter(None, sys.path)]
    command = [sys.executable, "-P", "-m", __name__, *map(str, (*address, lanes))]
    try:
        child = subprocess.run(
            command,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(paths)},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=_TIMEOUT,
        )
    except subprocess.TimeoutExpired:
        return f"a test kernel did not finish in {_TIMEOUT} s"
    except OSError as error:
        return f"could not start a process to try it in ({error})"
    if child.returncode == 0:
        return ""
    output = child.stdout + child.stderr
    if _TOO_WIDE in output:
        return _TOO_WIDE
    telling = re.search(r"(?im)^.*(error:|cannot).*", output) or re.search(r"\S.*", output)
    detail = f" ({telling[0].strip()[:200]})" if telling else ""
    return f"a test kernel {'crashed' if child.returncode < 0 else 'failed'}{detail}"


def cannot_link(reason: str) -> bool:
    return bool(re.search(r"\bld\b|link|crt|cannot find", reason))


def _still_believed(failed_at: float) -> bool:
    """Installing the C start files changes one of these folders."""
    changed = [os.path.getmtime(folder) for folder in _LIBRARIES if os.path.exists(folder)]
    return time.time() - failed_at < _RETRY_AFTER and all(at < failed_at for at in changed)


def safe_lanes(address: tuple[int, int], driver: str, native: int) -> tuple[int, str]:
    """The widest vectors on which a CPU driver works, or 0, and why wider ones do not."""
    facts = (driver, processor(), shutil.which("ld"), sys.prefix, read(_FILE))
    record = cache_folder() / f"probe-{hashlib.sha256(repr(facts).encode()).hexdigest()[:20]}.json"
    with contextlib.suppress(OSError, ValueError, TypeError):
        lanes, reason = json.loads(record.read_text())
        if lanes or _still_believed(record.stat().st_mtime):
            return int(lanes), str(reason)
    reason = ""
    for lanes in (width for width in (16, 8, 4, 1) if width <= max(native, 1)):
        failure = _run_child(address, lanes)
        if not failure:
            break
        reason = failure
        if "did not finish" in failure or cannot_link(failure):  # narrower vectors cure neither
            break
    lanes = 0 if failure else lanes
    store(record, json.dumps([lanes, reason]).encode())
    return lanes, reason


def _main() -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # a crash here is expected, and needs no dump
    from .opencl_discovery import open_for_probe

    platform_index, device_index, lanes = map(int, sys.argv[1:])
    try:
        try_kernel(open_for_probe((platform_index, device_index), lanes))
    except DeviceError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    _main()
