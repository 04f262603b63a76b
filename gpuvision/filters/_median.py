"""The median over a rectangle."""

from __future__ import annotations

import functools
import itertools

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.borders import Border
from .._core.dispatch import ChannelAxis, apply
from .._core.keys import HEADER, KEY_BYTES, order_of, raw_bits
from .._core.kinds import Image, operand
from .._core.layout import Region
from .._core.operation import Operation, Output
from .._core.primitive import primitive
from .._core.program import Program, blocks

_PROGRAM = Program("filters/median", headers=(HEADER,), KEY_BYTES=KEY_BYTES)
_MAX_SIZE = 255
_VECTOR = 64  # the most keys that one holds
_BAND = {"cpu": 16, "gpu": 1}  # as in the kernel
_KEY_BYTES_AT_ONCE = {"cpu": 1 << 22, "gpu": 1 << 25}  # on a CPU, what stays in the last cache


def _reference(planes: np.ndarray, size: tuple[int, int], border: Border) -> np.ndarray:
    from scipy import ndimage

    top, left = size[0] // 2, size[1] // 2
    padded = border.pad(planes, *((n // 2, (n - 1) // 2) for n in size))
    inside = Region(top, left, top + planes.shape[1], left + planes.shape[2]).slices
    window = (1, *size)
    if planes.dtype.kind != "f" and planes.itemsize == 8:  # SciPy would round these to float64
        values, ranks = np.unique(padded, return_inverse=True)
        return values[ndimage.median_filter(ranks.reshape(padded.shape), window)[inside]]
    padded = padded.astype(np.float32) if planes.dtype == np.float16 else padded
    missing = np.isnan(padded)
    if not missing.any():
        return ndimage.median_filter(padded, window)[inside].astype(planes.dtype)
    result = ndimage.median_filter(np.where(missing, 0, padded), window)
    return np.where(ndimage.maximum_filter(missing, window), np.nan, result)[inside].astype(planes.dtype)


@primitive(_reference)
def median_planes(planes: Buffer, size: tuple[int, int], border: Border) -> Buffer:
    """Of any real dtype, with a border from `Border.exact`."""
    device, (count, height, width), dtype = planes.device, planes.shape, planes.dtype
    result, order, band = planes.empty_like(dtype), order_of(dtype), _BAND[device.schedule]
    outside = (border.args[0], raw_bits(border.cval, dtype))
    columns = _VECTOR * (blocks(width, _VECTOR) + blocks(size[1] - 1, _VECTOR))
    budget = _KEY_BYTES_AT_ONCE[device.schedule] // dtype.itemsize
    rows = min(max(budget // columns, size[0]), height)
    batch = min(blocks(budget, columns * (height + size[0])), count)
    keys = device.empty((batch, rows + size[0] - 1, columns), dtype)
    launch = functools.partial(_PROGRAM.over_pixels, KEY_BYTES=dtype.itemsize)
    for first, top in itertools.product(range(0, count, batch), range(0, height, rows)):
        now, tall = min(batch, count - first), min(rows, height - top)
        extent, corner = (keys, tall + size[0] - 1, columns), (first, top - size[0] // 2, -(size[1] // 2))
        args = (planes, *order, height, width, *extent, width + size[1] - 1, *corner, *outside)
        launch("make_keys", (now, blocks(extent[1], band), columns), *args)
        grid, cost = (now, blocks(tall, band), width), 50 * size[0] * size[1]
        launch("select_median", grid, *extent, *size, result, *order, height, width, first, top, cost=cost)
    return result


def median(
    image: Image,
    size: int | tuple[int, int] = 3,
    *,
    mode: str = "reflect",
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """The median over a rectangle, as `scipy.ndimage.median_filter`, in the image's own dtype.

    Of an even number of values it takes the upper middle one. A window that holds NaN gives NaN.

    Parameters
    ----------
    size : int or (height, width)
        From 1 to 255.

    Examples
    --------
    >>> gv.filters.median(np.uint8([[1, 2, 99, 4, 5]]), (1, 3))
    array([[1, 2, 4, 5, 5]], dtype=uint8)
    """
    sizes = checks.per_axis("size", size, lambda name, value: checks.integer(name, value, 1, _MAX_SIZE))
    border = Border.exact(mode, cval, operand(image).dtype)
    operation = Operation(
        "median",
        lambda tile, planes: median_planes(planes, sizes, border),
        halo=(sizes[0] // 2, sizes[1] // 2),
        outputs=Output(None),
        wraps=border.wraps,
        accepts="exact",
        footprint=24,
    )
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)
