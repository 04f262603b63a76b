"""Histograms of planes, counted on the device."""

from __future__ import annotations

import math

import numpy as np

from .._backends.device import Buffer
from .layout import Region, full
from .levels import Bins
from .operation import Tile
from .primitive import measurement
from .program import Program, blocks

_PROGRAM = Program("core/histogram", headers=("core/levels.h",))


def _count_reference(planes: np.ndarray, region: Region, bins: Bins | None) -> np.ndarray:
    values = planes[region.slices]
    if bins is None:
        return np.stack([np.bincount(plane.ravel(), minlength=256**planes.itemsize) for plane in values])
    return np.stack(
        [np.bincount(plane.ravel() + 1, minlength=bins.count + 1)[1:] for plane in bins.levels(values)]
    )


@measurement(_count_reference)
def _count(planes: Buffer, region: Region, bins: Bins | None) -> np.ndarray:
    """Without `bins`, each value of the integer dtype has its own."""
    device, (count, height, width), (tall, wide) = planes.device, planes.shape, region.shape
    size = bins.count if bins else 256**planes.dtype.itemsize
    table = np.broadcast_to(bins.table(), (count, size + 2)) if bins else np.zeros(1, np.float32)
    parts = blocks(tall * wide, 1 << 29)  # so that no 32-bit count overflows
    if device.schedule == "cpu":
        rows = blocks(tall, max(parts, blocks(device.limits.units, count)))
        parts = blocks(tall, rows)
    else:
        rows = blocks(1 << 15, wide)
    counts = full(device, (count, parts, size), 0, np.int32)
    args = (planes, height, width, *region, rows, device.upload(table), size, bins is None, parts, counts)
    _PROGRAM.launch("histogram", (blocks(tall, rows), count), *args, cost=rows * wide / 16)
    return counts.numpy().sum(1, np.int64)


def count_values(planes: Buffer, region: Region) -> np.ndarray:
    """(N, 256 or 65536) counts of each value, in a region of bool, uint8 or uint16 planes."""
    return _count(planes, region, None)


def histogram(planes: Buffer, region: Region, bins: Bins) -> np.ndarray:
    """(N, bins.count) counts of the pixels that are not NaN, in a region of (N, H, W) planes."""
    values = 256**planes.dtype.itemsize
    if planes.dtype.kind == "f" or math.prod(region.shape) < 4 * values:
        return _count(planes, region, bins)
    raw = _count(planes, region, None)
    levels = np.broadcast_to(bins.levels(np.arange(values)[None]), raw.shape)
    return np.stack([np.bincount(*plane, bins.count) for plane in zip(levels, raw, strict=True)]).astype(
        np.int64
    )


def survey_histogram(tile: Tile, planes: Buffer, bins: Bins) -> np.ndarray:
    """The histograms of whole images, from one tile's planes. Counts as one of an operation's surveys."""
    return tile.survey(lambda: histogram(planes, tile.core, bins), lambda parts: np.sum(parts, 0))
