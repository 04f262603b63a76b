"""Runs the cases on a device, and describes the setting in which they ran."""

from __future__ import annotations

import contextlib
import math
import platform
from importlib import metadata
from typing import NamedTuple

from .. import __version__
from .._backends.device import Device
from .._backends.host import NUMPY
from .._backends.selection import use
from .case import Case, difference

_PACKAGES = ("numpy", "scipy", "pyopencl", "pocl-binary-distribution")


class Verdict(NamedTuple):
    difference: float
    fault: str  # empty for a pass


def check(case: Case, device: Device) -> Verdict:
    """Compare a device with the reference, and with itself in a second run."""
    try:
        with use(NUMPY):
            reference = case.run()
        with use(device):
            first, second = case.run(), case.run()
        found, drift = difference(first, reference), difference(second, first)
    except Exception as error:  # the other cases still tell how far the fault reaches
        return Verdict(math.nan, f"{type(error).__name__}: {error}")
    if not found <= case.tolerance:
        return Verdict(found, "differs from the reference")
    return Verdict(found, f"two runs differ by {drift:.1e}" if drift else "")


def setting(device: Device) -> dict[str, str]:
    """What a bug report needs to know. It names no user, host or path."""
    versions = []
    for package in _PACKAGES:
        with contextlib.suppress(metadata.PackageNotFoundError):
            versions.append(f"{package} {metadata.version(package)}")
    limits = device.limits
    kernels = (
        f"{limits.schedule} schedule, {limits.lanes} lanes, groups of {limits.group}, {limits.units} units, "
        f"{'the vendor' if device.native_fft else 'gpuvision'}'s FFT"
    )
    return {
        "gpuvision": __version__,
        "system": f"Python {platform.python_version()} on {platform.platform()}",
        "packages": ", ".join(versions),
        "device": f"{device.id}, {device.name}, {device.memory / 2**30:.1f} GiB",
        "driver": device.driver,
        "kernels": "none: NumPy is the reference itself" if device is NUMPY else kernels,
    }
