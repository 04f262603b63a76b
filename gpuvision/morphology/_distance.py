"""The exact Euclidean distance transform."""

from __future__ import annotations

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.operation import Operation
from .._core.primitive import primitive
from .._core.program import Program, blocks
from ._bits import foreground, pack

_PROGRAM = Program("morphology/distance")


def _reference(planes: np.ndarray) -> np.ndarray:
    from scipy import ndimage

    result = np.empty(planes.shape, np.float32)
    for plane, output in zip(foreground(planes), result, strict=True):
        output[...] = np.inf if plane.all() else ndimage.distance_transform_edt(plane)
    return result


@primitive(_reference)
def distance_planes(planes: Buffer) -> Buffer:
    device, (count, height, width), bits = planes.device, planes.shape, pack(planes)
    on_cpu, units = device.schedule == "cpu", device.limits.units
    vertical, result = planes.empty_like(np.int32), planes.empty_like()
    columns = min(64 * blocks(width, 64 * units), 1024) if on_cpu else 1
    args = (bits, height, width, bits.shape[2], columns, vertical)
    _PROGRAM.over_items("down_and_up", (blocks(width, columns), 1, count), *args, cost=20 * height)
    if on_cpu:
        total, pitch = count * height, 16 * blocks(width + 18 * device.limits.lanes, 16)
        rows = blocks(total, 8 * units)
        scratch = device.empty((blocks(total, rows), 2, pitch), np.int32)
        _PROGRAM.launch("along_rows", scratch.shape[:1], vertical, total, width, rows, scratch, pitch, result)
        return result
    nearest = planes.empty_like(np.int32)
    steps = [8**level for level in range(10) if 8**level < max(width, 2)]
    for step in reversed(steps):
        search = (vertical, height, width, step, step == steps[-1], nearest, result)
        _PROGRAM.over_items("refine", (blocks(width, step), height, count), *search, cost=80 * step)
    return result


def distance_transform(
    image: Image, *, channel_axis: ChannelAxis = "auto", out: Image | None = None, device: DeviceSpec = None
) -> Image:
    """The Euclidean distance from each pixel to the nearest background pixel, as float32.

    It equals `scipy.ndimage.distance_transform_edt`, but is infinite in an image with no background. What
    lies outside the image is not background. The image must fit the device in one piece.

    Meijster, Roerdink and Hesselink, "A general algorithm for computing distance transforms in linear
    time", 2000.

    Examples
    --------
    >>> gv.morphology.distance_transform([[0, 1, 1], [1, 1, 1]]).round(2)
    array([[0.  , 1.  , 2.  ],
           [1.  , 1.41, 2.24]], dtype=float32)
    """
    operation = Operation("distance_transform", lambda tile, planes: distance_planes(planes), halo=None)
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)
