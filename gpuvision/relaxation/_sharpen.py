"""Iterative histogram modification: peaks draw in their neighbours until a few grey levels remain."""

from __future__ import annotations

import math

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.operation import Operation, Tile
from .._core.primitive import primitive
from .._core.program import Program
from ..threshold._histogram import SURVEYS, Histogram, survey_histograms

_PROGRAM = Program("relaxation/sharpen")
_MAX_ITERATIONS = 200


def sharpened(counts: list[int], radius: int, iterations: int) -> list[int]:
    """A histogram after that many sweeps, or sooner if it stops changing."""
    bins = [0] * radius + counts + [0] * radius
    for _ in range(iterations):
        before = bins.copy()
        for i in sorted((i for i, count in enumerate(bins) if count), key=lambda i: -bins[i]):
            peak = bins[i]
            for side in (-1, 1):
                neighbours = range(i + side, i + side * (radius + 1), side)
                mean = sum(bins[j] for j in neighbours) / radius
                if peak > mean > 0:
                    for j in neighbours:
                        moved = math.ceil(bins[j] * (peak - mean) / peak)
                        bins[j] -= moved
                        bins[j - side] += moved
        if bins == before:
            break
    return bins[radius:-radius]


def _binned(histogram: Histogram, levels: int, radius: int) -> list[int]:
    """Each value is spread over its own step, so that whole values leave no comb in the bins."""
    top = histogram.levels[-1]
    half = min(0.5, radius * top / levels / 2)
    total = np.cumsum(histogram.counts)
    knots = np.ravel([histogram.levels - half, histogram.levels + half], "F")
    below = np.ravel([total - histogram.counts, total], "F")
    edges = np.linspace(-half, top + half, levels + 1)
    return np.diff(np.rint(np.interp(edges, knots, below))).astype(int).tolist()


def _mapping(histogram: Histogram, levels: int, radius: int, iterations: int | None) -> np.ndarray:
    """Two rows: the value above which each output level starts, and that level."""
    if len(histogram.levels) < 2:
        return np.empty((2, 0))
    spikes = sharpened(_binned(histogram, levels, radius), radius, iterations or _MAX_ITERATIONS)
    # Pixels keep their order, so each goes to the spike that holds its rank.
    counts = histogram.counts
    owners = np.searchsorted(np.cumsum(spikes), np.cumsum(counts) - counts / 2)
    # A spike that two others pull at never settles in one bin.
    apart = 1 if iterations else radius
    starts = np.flatnonzero(np.diff(owners, prepend=-apart) >= apart)
    means = np.add.reduceat(histogram.levels * counts, starts) / np.add.reduceat(counts, starts)
    return np.array([[-np.inf, *histogram.tops[starts[1:] - 1]], histogram.low + histogram.step * means])


def _reference(planes: np.ndarray, cuts: np.ndarray, values: np.ndarray) -> np.ndarray:
    result = planes.astype(np.float32)
    for plane, own_cuts, own_values in zip(result, cuts, values, strict=True):
        passed = np.searchsorted(own_cuts, plane)
        np.copyto(plane, own_values[passed - 1], where=np.isfinite(plane) & (passed > 0))
    return result


@primitive(_reference)
def _posterise(planes: Buffer, cuts: np.ndarray, values: np.ndarray) -> Buffer:
    device, count, result = planes.device, cuts.shape[1], planes.empty_like()
    args = (planes, device.upload(cuts), device.upload(values), count, result, *planes.shape[1:])
    _PROGRAM.over_pixels("posterise", planes.shape, *args, cost=4 * count)
    return result


def sharpen_histogram(
    image: Image,
    *,
    levels: int = 64,
    radius: int = 4,
    iterations: int | None = None,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """Reduce an image to a few grey levels, one for each peak or shoulder of its histogram.

    Peleg, "Iterative histogram modification, 2" (1978). A bin of B pixels whose next `radius` bins on one
    side average A < B pulls the share ``(B - A) / B`` of each of them one bin closer. The fullest bin pulls
    first. Pixels keep their order of brightness, and NaN stays. Unlike in the paper, equal pixels stay
    equal, and a spike takes the mean value of its pixels, not that of its bin.

    Parameters
    ----------
    levels : int
        The bins between the image's least and greatest value, from 2 to 256. The paper's pictures have 64.
    radius : int
        How many bins a peak reaches, from 1 to 64. A larger one leaves fewer grey levels.
    iterations : int, optional
        From 1 to 200. By default the process runs to its end, and spikes that are then closer than
        `radius` count as one.

    Examples
    --------
    >>> gv.relaxation.sharpen_histogram([[9, 10, 10, 11, 199, 200, 200, 201]])
    array([[ 10.,  10.,  10.,  10., 200., 200., 200., 200.]], dtype=float32)
    """
    levels, radius = checks.integer("levels", levels, 2, 256), checks.integer("radius", radius, 1, 64)
    sweeps = None if iterations is None else checks.integer("iterations", iterations, 1, _MAX_ITERATIONS)

    def run(tile: Tile, planes: Buffer) -> Buffer:
        mappings = [_mapping(each, levels, radius, sweeps) for each in survey_histograms(tile, planes)]
        tables = np.full((2, len(mappings), max(1, *(each.shape[1] for each in mappings))), np.inf)
        for n, mapping in enumerate(mappings):
            tables[:, n, : mapping.shape[1]] = mapping
        cuts, values = tables.astype(np.float32)
        rounded_up = cuts > tables[0]
        cuts[rounded_up] = np.nextafter(cuts[rounded_up], -np.inf)
        return _posterise(planes, cuts, values)

    operation = Operation("sharpen_histogram", run, (0, 0), surveys=SURVEYS, channels="grey")
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)
