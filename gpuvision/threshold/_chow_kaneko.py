"""Chow and Kaneko's threshold surface, from the windows whose histograms have two peaks."""

from __future__ import annotations

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.operation import Operation, Tile
from .._core.primitive import measurement
from .._core.program import Program
from ._criteria import otsu_means
from ._histogram import SURVEYS, Histogram, survey_histograms
from ._normalize import scales
from ._surface import Nodes, survey_surface

_PROGRAM = Program("threshold/chow_kaneko")
_BINS = 256
_LEAST_APART = 4  # levels between the two means
_FAINTEST = 0.15  # and as a share of the distance between the whole image's classes
_LONG_TAIL = 4  # in deviations of the larger class; noise cut in two has 2.7, an even ramp 3.5
_SHALLOWEST_VALLEY = 0.8
_LEAST_SHARE = 0.01
_LEAST_SEPARATION = 1.9  # of the means, in sums of the deviations; an even ramp cut in two has √3


def _split(counts: np.ndarray) -> np.ndarray:
    """For (windows, bins) counts: the size, mean and variance of each half, and the valley's depth."""
    levels = np.arange(_BINS)
    below = np.stack([counts * levels**power for power in range(3)]).cumsum(2)
    (dark, dark_sum, _), (total, total_sum, _) = below, below[..., -1:]
    apart = (total_sum * dark - dark_sum * total).astype(np.float32)
    merit = apart * apart / np.maximum(dark * (total - dark), 1).astype(np.float32)
    each = np.arange(len(counts))
    first = below[:, each, merit.argmax(1)]
    results = []
    for n, moment, squares in (first, below[..., -1] - first):
        size = np.maximum(n, 1).astype(np.float32)
        results += [n, moment.astype(np.float32) / size, (n * squares - moment**2) / size**2]
    low, high = ((mean + 0.5).astype(int) for mean in results[1::3])
    reach, reached = np.maximum((high - low) // 6, 1), np.pad(dark, ((0, 0), (1, 0)))

    def density(at: np.ndarray) -> np.ndarray:
        return reached[each, np.minimum(at + reach + 1, _BINS)] - reached[each, np.maximum(at - reach, 0)]

    valley = density((low + high) // 2) / np.maximum(np.minimum(density(low), density(high)), 1)
    return np.stack([*results, valley], 1)


def _reference(planes: np.ndarray, table: np.ndarray, nodes: Nodes) -> np.ndarray:
    result = np.empty((len(planes), nodes.rows, nodes.columns, 7), np.float32)
    left, right = max(nodes.left - nodes.step, 0), nodes.left + nodes.columns * nodes.step
    cell = (np.arange(planes.shape[2])[left:right] - nodes.left) // nodes.step + 1
    for plane, (zero, gain), rows in zip(planes, table, result, strict=True):
        for row, y in enumerate(range(nodes.top, nodes.top + nodes.rows * nodes.step, nodes.step)):
            band = plane[max(y - nodes.step, 0) : y + nodes.step, left:right]
            place = ((band - zero) * np.float64(gain) + 0.5).astype(np.float32).clip(0, _BINS - 1)
            bins = (cell * _BINS + place.astype(int))[np.isfinite(band)]
            counts = np.bincount(bins, minlength=(nodes.columns + 1) * _BINS).reshape(-1, _BINS)
            rows[row] = _split(counts[:-1] + counts[1:])
    return result


@measurement(_reference)
def _split_windows(planes: Buffer, table: np.ndarray, nodes: Nodes) -> np.ndarray:
    count, height, width = planes.shape
    result = planes.device.empty((count, nodes.rows, nodes.columns, 7))
    args = (planes, planes.device.upload(table), *nodes[:3], result, *nodes[3:], height, width)
    _PROGRAM.launch("split_windows", (nodes.columns, nodes.rows, count), *args, cost=4000 + nodes.step**2)
    return result.numpy()


def _crossings(halves: np.ndarray, gap: np.ndarray, leeway: float) -> np.ndarray:
    """The level where each window's two normal curves cross, or NaN if it has not two classes.

    `gap` is the distance between the two classes of the whole image. The result stays within `leeway`
    times the distance between the two means of their midpoint.
    """
    n0, m0, v0, n1, m1, v1, valley = np.moveaxis(halves.astype(np.float64), -1, 0)
    v0, v1, apart = v0 + 1 / 12, v1 + 1 / 12, m1 - m0  # a level has a width
    with np.errstate(all="ignore"):
        # With t measured from m0: (1/v0 - 1/v1) t² + 2 (apart / v1) t - c = 0.
        c = apart**2 / v1 + np.log(n0**2 * v1 / (n1**2 * v0))
        t = c / (apart / v1 + np.sqrt((apart / v1) ** 2 + (1 / v0 - 1 / v1) * c))
    two_peaks = (valley < _SHALLOWEST_VALLEY) & (apart > _LEAST_SEPARATION * (np.sqrt(v0) + np.sqrt(v1)))
    # Thin strokes make no peak of their own, only a long tail.
    tail = (apart > _LONG_TAIL * np.sqrt(np.where(n0 > n1, v0, v1))) & (apart > 2 * _FAINTEST * gap)
    enough = (apart > np.maximum(_LEAST_APART, _FAINTEST * gap)) & (
        np.minimum(n0, n1) > _LEAST_SHARE * (n0 + n1)
    )
    return np.where(
        enough & (two_peaks | tail), m0 + t.clip((0.5 - leeway) * apart, (0.5 + leeway) * apart), np.nan
    )


def _smooth(grid: np.ndarray) -> np.ndarray:
    from scipy import ndimage

    weights = np.array([[0.5**0.5, 1, 0.5**0.5], [1, 2, 1], [0.5**0.5, 1, 0.5**0.5]])
    return ndimage.correlate(grid, weights[None] / weights.sum(), mode="nearest")


def _levels(histogram: Histogram) -> tuple[float, float]:
    """The value of level 0 and the size of a level. A few stray pixels do not coarsen them."""
    if histogram.levels.max(initial=0) < _BINS:
        return histogram.low, histogram.step
    low, high = histogram.quantile(1e-4), histogram.quantile(1 - 1e-4)
    return low, ((high - low) or (histogram.high - low) or histogram.step) / (_BINS - 1)


def chow_kaneko_planes(
    tile: Tile, planes: Buffer, histograms: list[Histogram], step: int, leeway: float = 0.25
) -> Buffer:
    """Makes one survey. Tiles must align with `step`, and have that much halo."""
    zero, size = np.transpose([_levels(histogram) for histogram in histograms])

    dark, light = np.transpose([otsu_means(histogram) for histogram in histograms])

    def measure(nodes: Nodes) -> np.ndarray:
        halves = _split_windows(planes, scales(zero, size), nodes)
        levels = _crossings(halves, ((light - dark) / size)[:, None, None], leeway)
        return zero[:, None, None] + size[:, None, None] * levels

    return survey_surface(tile, planes, step, measure, (dark + light) / 2, _smooth)


def checked_step(window: int) -> int:
    """Windows overlap by half."""
    return checks.integer("window", window, 8, 1024) // 2


def chow_kaneko(
    image: Image,
    window: int = 32,
    *,
    mask: Image | None = None,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """A threshold surface from the windows that hold both classes (Chow and Kaneko, 1972).

    Windows overlap by half. Where a window's histogram has two peaks, or one with a long tail, its threshold
    is the crossing of two normal curves, kept within the middle half between their means. The curves have the
    moments of Otsu's two classes, in place of a least-squares fit. The other windows are filled in from
    those, and the grid is smoothed and interpolated. If no window qualifies, the surface is flat, midway
    between the means of Otsu's classes. It is NaN at missing pixels.

    Parameters
    ----------
    window : int
        The side of a window, from 8 to 1024. The lighting should be nearly even within one.

    Examples
    --------
    >>> spots = np.indices((64, 256)).sum(0) % 8 < 3
    >>> image = np.linspace(0, 100, 256) + 50 * spots
    >>> np.array_equal(image > gv.threshold.chow_kaneko(image), spots)
    True
    """
    step = checked_step(window)
    operation = Operation(
        "chow_kaneko",
        lambda tile, planes: chow_kaneko_planes(tile, planes, survey_histograms(tile, planes), step),
        halo=(step, step),
        surveys=SURVEYS + 1,
        align=step,
        channels="grey",
    )
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out, mask=mask)
