"""Puts timings into words, and says where they were taken."""

from __future__ import annotations

import contextlib
import dataclasses
import importlib.metadata
import os
import platform
from collections.abc import Sequence
from typing import Any

from .. import __version__
from .._backends.device import Device
from .timing import PeerTiming, Timing

_PACKAGES = ("numpy", "scipy", "scikit-image", "opencv-python", "opencv-python-headless", "cucim-cu12")

HEADINGS = ("ms", "transfer ms", "compile s", "Mpx/s", "peak MB", "of copy")


def figure(value: float) -> str:
    """Two digits, or all before the point."""
    return f"{value:.0f}" if value >= 9.95 else f"{value:.1f}" if value >= 0.995 else f"{value:.2f}"


def cells(timing: Timing) -> tuple[str, ...]:
    """What goes under `HEADINGS`."""
    return (
        figure(1e3 * timing.seconds),
        figure(1e3 * max(timing.seconds - timing.resident_seconds, 0)),
        f"{timing.compile_seconds:.1f}",
        figure(timing.megapixels_per_second),
        figure(timing.peak_bytes / 1e6),
        f"{timing.copy_share:.0%}",
    )


def verdict(peer: PeerTiming) -> str:
    aim = (
        ""
        if peer.target is None
        else f" ({'meets' if peer.ratio >= peer.target else 'misses'} {peer.target:.3g}×)"
    )
    return f"{figure(peer.ratio)}× {peer.name}{aim}"


def record(device: Device, timings: Sequence[Timing]) -> dict[str, Any]:
    """For JSON."""
    versions = {"gpuvision": __version__, "python": platform.python_version()}
    for package in _PACKAGES:
        with contextlib.suppress(importlib.metadata.PackageNotFoundError):
            versions[package] = importlib.metadata.version(package)
    return {
        "device": {key: getattr(device, key) for key in ("id", "kind", "name", "driver")},
        "cores": os.cpu_count(),
        "versions": versions,
        "cases": [dataclasses.asdict(timing) for timing in timings],
    }
