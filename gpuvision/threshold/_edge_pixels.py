"""A threshold from the pixels that lie beside edges."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from .._backends.device import Buffer
from .._core.operation import Tile
from .._core.primitive import primitive
from .._core.program import Program
from ._criteria import otsu
from ._histogram import Counts, Histogram, survey_counts

_PROGRAM = Program("threshold/edge_pixels")


def _reference(planes: np.ndarray, table: np.ndarray, select: bool) -> np.ndarray:
    low, rate, shrink, least = table.T[..., None, None]
    steps = np.floor(((planes - low) * rate.astype(np.float64) + 0.5).astype(np.float32))
    p = np.pad(steps, ((0, 0), (1, 1), (1, 1)), "edge")
    size = np.abs(p[:, :-2, 1:-1] + p[:, 2:, 1:-1] + p[:, 1:-1, :-2] + p[:, 1:-1, 2:] - 4 * steps)
    strength = np.minimum(np.floor(size * shrink) + 1, 65535)
    kept = np.isfinite(size) & (strength >= least)
    return np.where(kept, np.minimum(steps, 65535) if select else strength, 0).astype(np.uint16)


@primitive(_reference)
def _mark(planes: Buffer, table: np.ndarray, select: bool) -> Buffer:
    result = planes.empty_like(np.uint16)
    args = (planes, planes.device.upload(table), select, result, *planes.shape[1:])
    _PROGRAM.over_pixels("edge_pixels", planes.shape, *args)
    return result


def _threshold(whole: Histogram, chosen: Counts) -> float:
    if len(whole.levels) < 2:
        return whole.high
    if len(chosen.values) < 2:
        return otsu(whole)
    step = otsu(whole._replace(levels=chosen.values, counts=chosen.counts, tops=chosen.values))
    return whole.tops[np.searchsorted(whole.levels[:-1], step, "right") - 1]


@dataclass(frozen=True)
class EdgePixels:
    """The one global criterion that needs more than the image's histogram."""

    percent: float = 85.0
    SURVEYS: ClassVar[int] = 2

    def _least_strength(self, strengths: Counts) -> tuple[int, int]:
        """With the number of pixels that reach it. Flat pixels, of strength 1, never do."""
        counts = strengths.counts * (strengths.values > 0)
        place = np.searchsorted(np.cumsum(counts), self.percent * counts.sum() / 100)
        least = max(strengths.values[place], 2)
        return least, counts[strengths.values >= least].sum()

    def thresholds(self, tile: Tile, planes: Buffer, histograms: list[Histogram]) -> list[float]:
        rows = [(h.low, 1 / h.step, 0.25 if h.levels.max(initial=0) > 16383 else 1, 0) for h in histograms]
        table = np.minimum(rows, np.finfo(np.float32).max).astype(np.float32)
        table[:, 3], kept = np.transpose(
            [self._least_strength(found) for found in survey_counts(tile, _mark(planes, table, False))]
        )
        chosen = survey_counts(tile, _mark(planes, table, True))
        return [
            _threshold(whole, found.without_zeros(found.counts.sum() - number))
            for whole, found, number in zip(histograms, chosen, kept, strict=True)
        ]
