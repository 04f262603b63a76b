"""The periodic frame in which deconvolution works: the image at its top left, and a band for what is unknown.

The band lies below and to the right of the image, and so, going round, above and to the left of it too.
"""

from __future__ import annotations

import numpy as np

from .._backends.device import Buffer
from .._core.primitive import primitive
from .._core.program import Program
from ..fourier._units import Units

_PROGRAM = Program("restoration/frame")


def _extend_reference(planes: np.ndarray, shape: tuple[int, int], units: Units) -> np.ndarray:
    frame = units.into(planes)
    for axis, side in enumerate(shape, 1):
        first, last, band = frame.take([0], axis), frame.take([-1], axis), side - frame.shape[axis]
        ramp = (np.arange(1, band + 1, dtype=np.float32) / (band + 1)).reshape(-1, *[1] * (2 - axis))
        frame = np.concatenate([frame, last + ramp * (first - last)], axis)
    return frame


@primitive(_extend_reference)
def extend(planes: Buffer, shape: tuple[int, int], units: Units) -> Buffer:
    """A frame of that shape, in those units. The band goes linearly from each edge to the opposite one."""
    frame = planes.device.empty((planes.shape[0], *shape))
    _PROGRAM.over_pixels(
        "extend", frame.shape, planes, *planes.shape[1:], units.on(planes.device), frame, *shape
    )
    return frame


@primitive(lambda frame, shape, units: units.back(frame[: len(units.zero), : shape[0], : shape[1]]))
def cut_out(frame: Buffer, shape: tuple[int, int], units: Units) -> Buffer:
    """The images of that shape, in their own values again. Planes beyond those of `units` are left out."""
    planes = frame.device.empty((len(units.zero), *shape))
    _PROGRAM.over_pixels(
        "cut_out", planes.shape, frame, *frame.shape[1:], units.on(frame.device), planes, *shape
    )
    return planes


def _shorten_reference(frame: np.ndarray, axis: int, cut: int, margin: int) -> np.ndarray:
    kept = np.arange(frame.shape[axis + 1] - cut)
    t = np.clip(kept.astype(np.float32) / margin - 0.5, 0, 1).reshape(-1, *[1] * (1 - axis))
    near, far = frame.take(kept, axis + 1), frame.take(kept + cut, axis + 1)
    return near + t * t * (3 - 2 * t) * (far - near)


@primitive(_shorten_reference)
def shorten(frame: Buffer, axis: int, cut: int, margin: int) -> Buffer:
    """Without `cut` rows (axis 0) or columns. The two sides fade into each other around line `margin`."""
    count, height, width = frame.shape
    down, across = (0, cut) if axis else (cut, 0)
    result = frame.device.empty((count, height - down, width - across))
    _PROGRAM.over_pixels("shorten", result.shape, frame, height, width, down, across, margin, result)
    return result
