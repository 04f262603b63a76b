"""The mean over a rectangle."""

from __future__ import annotations

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.borders import Border
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.operation import Operation
from .._core.primitive import primitive
from .._core.program import Program, blocks
from ._separable import separable_planes
from ._stencil import HEADER
from ._weights import MAX_TAPS

_PROGRAM = Program("filters/box", headers=(HEADER,))
_SUMMED_SIDES = range(34, 602)  # a shorter box is faster as a convolution, and a longer one more accurate
_STRETCH, _CPU_STRIP = 1024, 512


def _reference(planes: np.ndarray, size: tuple[int, int], border: Border, top: int) -> np.ndarray:
    from scipy import ndimage

    result = ndimage.uniform_filter(planes, (1, *size), np.float32, *border)
    if np.isfinite(result[:, -1]).all():  # a running sum carries NaN on to the end
        return result
    result = ndimage.correlate1d(planes, np.full(size[1], 1 / size[1]), 2, np.float32, *border)
    return ndimage.correlate1d(result, np.full(size[0], 1 / size[0]), 1, result, *border)


@primitive(_reference)
def box_planes(planes: Buffer, size: tuple[int, int], border: Border, top: int) -> Buffer:
    """`top` is the image's row at the planes' first, so that all tiles add in the same order."""
    (count, height, width), (tall, wide) = planes.shape, size
    area = tall * wide  # summing first and dividing once keeps the mean of equal integers exact
    if max(size) not in _SUMMED_SIDES:
        return separable_planes(planes, np.ones(tall), np.ones(wide), border, area)
    rows, result = planes.empty_like(), planes.empty_like()
    grid = (blocks(width, _STRETCH), height, count)
    _PROGRAM.launch("sum_rows", grid, planes, rows, height, width, wide, *border.args, cost=1000)
    strip, skipped = _CPU_STRIP if planes.device.schedule == "cpu" else 1, top % tall
    items = (blocks(width, strip), blocks(height + skipped, tall), count)
    args = (rows, result, height, width, tall, skipped, border.args[0], border.cval * wide, area)
    _PROGRAM.over_items("sum_columns", items, *args, cost=100 * tall)
    return result


def box(
    image: Image,
    size: int | tuple[int, int],
    *,
    mode: str = "reflect",
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """The mean over a rectangle, as `scipy.ndimage.uniform_filter`, but NaN spreads only over the rectangle.

    Parameters
    ----------
    size : int or (height, width)
        From 1 to 65535.

    Examples
    --------
    >>> gv.filters.box([[0, 0, 9, 0, 0]], (1, 3))
    array([[0., 3., 3., 3., 0.]], dtype=float32)
    """
    sizes = checks.per_axis("size", size, lambda name, value: checks.integer(name, value, 1, MAX_TAPS))
    border = Border.checked(mode, cval)
    operation = Operation(
        "box",
        lambda tile, planes: box_planes(planes, sizes, border, tile.origin[0]),
        halo=(sizes[0] // 2, sizes[1] // 2),
        wraps=border.wraps,
    )
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)
