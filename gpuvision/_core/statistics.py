"""The range, mean and number of valid pixels of each image."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._backends.device import Buffer
from . import checks
from .layout import Region
from .operation import Tile
from .primitive import measurement
from .program import Program, blocks

_PROGRAM = Program("core/statistics")


class Summary(NamedTuple):
    """One entry per plane. With no finite pixel, `low` is inf and `high` is -inf."""

    low: np.ndarray
    high: np.ndarray
    total: np.ndarray
    finite: np.ndarray
    infinite: np.ndarray
    pixels: int

    @staticmethod
    def merge(parts: Sequence[Summary]) -> Summary:
        low, high, *sums, pixels = zip(*parts, strict=True)
        total, finite, infinite = (np.sum(each, 0) for each in sums)
        return Summary(np.min(low, 0), np.max(high, 0), total, finite, infinite, sum(pixels))

    def require_finite(self, function: str) -> Summary:
        if np.any(self.finite < self.pixels):
            raise checks.missing_data(function)
        return self


def _reference(planes: np.ndarray, region: Region) -> Summary:
    values = planes[region.slices].astype(np.float32, copy=False)
    axes, finite = (1, 2), np.isfinite(values)
    where = True if finite.all() else finite
    return Summary(
        values.min(axes, where=where, initial=np.inf).astype(np.float64),
        values.max(axes, where=where, initial=-np.inf).astype(np.float64),
        values.sum(axes, np.float64, where=where),
        np.count_nonzero(finite, axes),
        np.zeros(len(values), np.int64) if where is True else np.count_nonzero(np.isinf(values), axes),
        values[0].size,
    )


@measurement(_reference)
def summarise(planes: Buffer, region: Region) -> Summary:
    """The finite pixels in a region of (N, H, W) planes."""
    count, height, width = planes.shape
    rows, columns = 16, 4096  # few enough for the sum of a group to stay accurate in float32
    groups = (blocks(region.shape[1], columns), blocks(region.shape[0], rows), count)
    values = planes.device.empty((count, groups[0] * groups[1], 3))
    counts = planes.device.empty((count, groups[0] * groups[1], 2), np.int32)
    _PROGRAM.launch("summarise", groups, planes, height, width, *region, rows, columns, values, counts)
    low, high, total = np.moveaxis(values.numpy().astype(np.float64), 2, 0)
    finite, infinite = counts.numpy().sum(1, np.int64).T
    return Summary(low.min(1), high.max(1), total.sum(1), finite, infinite, region.shape[0] * region.shape[1])


def survey_summary(tile: Tile, planes: Buffer) -> Summary:
    """The summary of whole images, from one tile's planes. Counts as one of an operation's surveys."""
    return tile.survey(lambda: summarise(planes, tile.core), Summary.merge)
