"""The one histogram that all global thresholds are chosen from.

It has up to 65536 levels between an image's extremes, and keeps only those that hold pixels. If the values
lie on evenly spaced steps, as those of a rescaled 8-bit picture do, the steps are recovered. So a criterion
sees the same numbers whatever the dtype, gain and offset.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._backends.device import Buffer
from .._core.histogram import count_values
from .._core.layout import Region, copy_box
from .._core.operation import Tile
from .._core.primitive import primitive
from .._core.program import Program
from .._core.statistics import survey_summary

SURVEYS = 2
_PROGRAM = Program("threshold/histogram")
_TOP = 65535
_PLANES_AT_ONCE = 64  # each needs a megabyte of counts, however small it is


class Counts(NamedTuple):
    """The values that occur in a plane, rising, and how often."""

    values: np.ndarray
    counts: np.ndarray

    @classmethod
    def of(cls, dense: np.ndarray) -> Counts:
        values = np.flatnonzero(dense > 0)
        return cls(values, dense[values])

    def without_zeros(self, number: int) -> Counts:
        """Less `number` pixels of value 0, which stood for pixels that do not count."""
        counts = self.counts - number * (self.values == 0)
        return Counts(self.values[counts > 0], counts[counts > 0])


class Histogram(NamedTuple):
    """The levels of one image that hold pixels, from dark to light.

    `levels` counts equal steps from 0. ``image > tops[i]`` is true for just the levels after number i.
    """

    levels: np.ndarray
    counts: np.ndarray
    tops: np.ndarray
    low: float
    high: float
    mean: float

    @property
    def step(self) -> float:
        return (self.high - self.low) / self.levels[-1] if len(self.levels) > 1 else 1.0

    def quantile(self, share: float) -> float:
        """The least value with that share of the pixels at or below it, and NaN if there are none."""
        if len(self.levels) < 2:
            return self.low
        reached = np.cumsum(self.counts)
        return self.low + self.step * self.levels[np.searchsorted(reached[:-1], share * reached[-1])]

    def coarse(self, bins: int = 256) -> Histogram:
        """With at most `bins` levels, for criteria that take a level's count for a density."""
        if self.levels[-1] < bins:
            return self
        merged = self.levels * bins // (self.levels[-1] + 1)
        merged[-1] = bins - 1
        starts = np.flatnonzero(np.diff(merged, prepend=-1))
        return self._replace(
            levels=merged[starts],
            counts=np.add.reduceat(self.counts, starts),
            tops=np.maximum.reduceat(self.tops, starts),
        )


def some_planes(planes: Buffer, first: int, most: int) -> Buffer:
    """Up to `most` planes from number `first` on: a copy, unless they are all."""
    count, height, width = planes.shape
    if first == 0 and count <= most:
        return planes
    part = planes.device.empty((min(most, count - first), height, width), planes.dtype)
    strides = (height * width, width)
    copy_box(planes, (first * height * width, *strides, 1), part, (0, *strides), part.shape)
    return part


def _count(planes: Buffer, region: Region) -> list[Counts]:
    parts = (some_planes(planes, n, _PLANES_AT_ONCE) for n in range(0, planes.shape[0], _PLANES_AT_ONCE))
    return [Counts.of(dense) for part in parts for dense in count_values(part, region)]


def _merge(parts: Sequence[list[Counts]]) -> list[Counts]:
    if len(parts) == 1:
        return parts[0]
    joined = (map(np.concatenate, zip(*plane, strict=True)) for plane in zip(*parts, strict=True))
    return [Counts.of(np.bincount(values, counts).astype(np.int64)) for values, counts in joined]


def survey_counts(tile: Tile, planes: Buffer) -> list[Counts]:
    """Of whole images of 8 or 16 bits, from one tile's planes. Counts as one survey."""
    return tile.survey(lambda: _count(planes, tile.core), _merge)


def _levels_reference(planes: np.ndarray, table: np.ndarray) -> np.ndarray:
    place = planes * table[:, :1, None]
    place += table[:, 1:, None]
    place[~np.isfinite(planes)] = 0
    return np.ceil(place, out=place).clip(0, _TOP, out=place).astype(np.uint16)


@primitive(_levels_reference)
def _to_levels(planes: Buffer, table: np.ndarray) -> Buffer:
    result = planes.empty_like(np.uint16)
    args = (planes, planes.device.upload(table), result, *planes.shape[1:])
    _PROGRAM.over_pixels("to_levels", planes.shape, *args)
    return result


def _gain(low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """The largest power of two that keeps the range within 16 bits."""
    return 2.0 ** np.minimum(np.floor(np.log2(_TOP / np.where(high > low, high - low, _TOP))), 126)


def _steps(fine: np.ndarray, blur: float) -> np.ndarray:
    """Fine levels, each uncertain by `blur`, as multiples of the widest step that they all fit."""
    if len(fine) < 2:
        return fine
    if (common := np.gcd.reduce(fine)) > 1:
        return fine // common
    gap, top = np.diff(fine).min(), fine[-1]
    if gap < 4 * blur:
        return fine
    sizes = top / np.arange(max(int(top / (gap + blur)), 1), int(top / (gap - blur)) + 2)
    for probes in (fine[1:5], fine[:: len(fine) // 16 + 1], fine):  # few sizes survive the first two
        misfit = np.abs(np.rint(probes / sizes[:, None]) * sizes[:, None] - probes)
        sizes = sizes[misfit.max(1) <= blur]
    return np.rint(fine / sizes[0]).astype(np.int64) if len(sizes) else fine


def _histogram(fine: Counts, low: float, high: float, gain: float, mean: float | None = None) -> Histogram:
    if not len(fine.values):
        return Histogram(*fine, np.empty(0), np.nan, np.nan, np.nan)
    rounding = 2.0**-23 * max(abs(low), abs(high))
    tops = low + fine.values / gain
    counted = float(np.average(tops, weights=fine.counts))
    if mean is None or abs(counted - mean) <= 4 * rounding:  # then the counts are the more exact
        mean = counted
    if high > low:
        # A float64 pixel may lie just above the float32 that stood for it, and must not change sides.
        inexact = (tops != np.rint(tops)) | (np.abs(tops) >= 2**24)
        tops = tops + inexact * (0.5 * np.spacing(np.abs(tops), dtype=np.float32) + 2.0**-24 * (tops - low))
    return Histogram(_steps(fine.values, 1 + rounding * gain), fine.counts, tops, low, high, mean)


def _of_integers(found: Counts) -> Histogram:
    low, high = found.values[[0, -1]]
    gain = int(_gain(low, high))
    return _histogram(Counts((found.values - low) * gain, found.counts), float(low), float(high), gain)


def survey_histograms(tile: Tile, planes: Buffer) -> list[Histogram]:
    """Of the finite pixels of whole images, from one tile's planes. Makes up to `SURVEYS` surveys."""
    if planes.dtype.kind != "f":
        return [_of_integers(found) for found in survey_counts(tile, planes)]
    summary = survey_summary(tile, planes)
    low, high = (np.where(summary.finite > 0, end, 0) for end in (summary.low, summary.high))
    gain = _gain(low, high)
    fine = survey_counts(tile, _to_levels(planes, np.stack([gain, -low * gain], 1).astype(np.float32)))
    means = [total / n if n and np.isfinite(total) else None for total, n in zip(*summary[2:4], strict=True)]
    return [
        _histogram(
            found.without_zeros(summary.pixels - summary.finite[n]), low[n], high[n], gain[n], means[n]
        )
        for n, found in enumerate(fine)
    ]
