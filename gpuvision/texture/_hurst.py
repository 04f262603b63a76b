"""The Hurst coefficient, an estimate of how a surface's roughness grows with scale."""

from __future__ import annotations

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.operation import Operation
from .._core.primitive import primitive
from .._core.program import Program
from ._arguments import checked_window
from ._blocks import regions, surroundings

_PROGRAM = Program("texture/hurst")


def _rings(radius: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The offsets within radius + 1/2 by their distance, where each distance ends, and its logarithm."""
    offsets = np.argwhere(np.ones((2 * radius + 1,) * 2)) - radius
    squares = (offsets**2).sum(1)
    order = np.argsort(squares, kind="stable")[1 : np.count_nonzero(squares <= radius * (radius + 1))]
    distinct, sizes = np.unique(squares[order], return_counts=True)
    return offsets[order].astype(np.int32), sizes.cumsum(dtype=np.int32), np.log2(distinct) / 2


def _reference(planes: np.ndarray, radius: int) -> np.ndarray:
    result, (offsets, ends, log_distances) = np.empty(planes.shape, np.float32), _rings(radius)
    for image, region in regions(planes.shape, 128, 256):
        block = surroundings(planes[image], region, radius, np.float32(np.nan))
        shifted = np.lib.stride_tricks.sliding_window_view(block + 0 * block, region.shape)
        low, high, first = np.full((3, *region.shape), np.nan, np.float32)
        n, sx, sy, sxx, sxy = np.zeros((5, *region.shape))
        for ring, x in zip(np.split(offsets + radius, ends[:-1]), log_distances, strict=True):
            values = shifted[ring[:, 0], ring[:, 1]]
            least = np.fmin.reduce(values)
            low, high = np.fmin(low, least), np.fmax(high, np.fmax.reduce(values))
            counts = ~np.isnan(least) & (high > low)
            first = np.where(n == 0, high - low, first)
            y = np.log2(np.where(counts, (high - low) / first, 1), dtype=np.float64)
            n, sx, sy, sxx, sxy = n + counts, sx + counts * x, sy + y, sxx + counts * x * x, sxy + x * y
        slope = np.where(n > 1, np.maximum((n * sxy - sx * sy) / (n * sxx - sx * sx), 0), 0)
        result[image][region.slices] = np.where(np.isnan(low), np.nan, slope)
    return result


@primitive(_reference)
def _hurst(planes: Buffer, radius: int) -> Buffer:
    result, (offsets, ends, log_distances) = planes.empty_like(), _rings(radius)
    rings = (*map(planes.device.upload, (offsets, ends, log_distances.astype(np.float32))), len(ends))
    args = (planes, result, *planes.shape[1:], radius, *rings)
    _PROGRAM.over_pixels("hurst", planes.shape, *args, cost=20 * len(offsets))
    return result


def hurst(
    image: Image,
    window: int = 7,
    *,
    mask: Image | None = None,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """The slope of log range against log distance around each pixel, which is lower where it is rougher.

    For each distance up to ``window / 2`` at which a valid pixel lies, the range is that of all valid pixels
    no further away, the centre left out. Ranges of 0 are skipped. With fewer than two left the result is 0,
    and with no valid neighbour NaN. After Parker, *Algorithms for Image Processing and Computer Vision*,
    2nd edition, 5.7.

    Parameters
    ----------
    window : int
        The side, odd and from 3 to 101. Time grows with the window's area.
    mask : bool array, optional
        True where valid. NaN and infinities are never valid.

    Examples
    --------
    >>> image = [[0, 1, 0], [1, 1, 1], [0, 2, 0]]  # a range of 1 at distance 1, and of 2 at distance √2
    >>> round(float(gv.texture.hurst(image, 3)[1, 1]), 3)
    2.0
    """
    radius = checked_window(window) // 2
    operation = Operation(
        "hurst", lambda tile, planes: _hurst(planes, radius), (radius, radius), channels="grey"
    )
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out, mask=mask)
