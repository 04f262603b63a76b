"""The median over a rectangle."""

from __future__ import annotations

import itertools

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.borders import Border
from .._core.convert import dtype_code
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image, operand
from .._core.operation import Operation, Output
from .._core.primitive import primitive
from .._core.program import Program, blocks

_PROGRAM = Program("filters/median", headers=("core/numbers.h",))
_MAX_SIZE = 255
_BAND_PIXELS = {"cpu": 1 << 20, "gpu": 1 << 23}  # on a CPU, what stays in the last cache


def _reference(planes: np.ndarray, size: tuple[int, int], border: Border) -> np.ndarray:
    from scipy import ndimage

    padded = border.pad(planes, *((n // 2, (n - 1) // 2) for n in size))
    inside = (
        ...,
        *(slice(n // 2, n // 2 + length) for n, length in zip(size, planes.shape[1:], strict=True)),
    )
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
    device, (count, height, width), result = planes.device, planes.shape, planes.empty_like(planes.dtype)
    code, itemsize, (mode, cval) = dtype_code(planes.dtype), planes.dtype.itemsize, border.args
    raw_cval = int(np.array(cval, planes.dtype).view(f"u{itemsize}"))
    columns, budget = blocks(width, 16) * 16 + size[1] - 1, _BAND_PIXELS[device.schedule]
    rows = min(max(budget // columns, size[0]), height)
    batch = min(blocks(budget, columns * (height + size[0])), count)
    shape = (rows + size[0] - 1, columns)
    keys = device.empty((batch, blocks(itemsize, 4), *shape), np.int32)
    for first, top in itertools.product(range(0, count, batch), range(0, height, rows)):
        now, tall = min(batch, count - first), min(rows, height - top)
        corner = (first, top - size[0] // 2, -(size[1] // 2))
        args = (planes, code, height, width, keys, *shape, *corner, mode, raw_cval)
        _PROGRAM.over_pixels("make_keys", (now, tall + size[0] - 1, columns), *args)
        args = (keys, *shape, *size, result, code, height, width, first, top)
        _PROGRAM.over_pixels("select_median", (now, tall, width), *args, cost=50 * size[0] * size[1])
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
