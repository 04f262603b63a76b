"""Checks and sums over label probabilities, which are (N, labels, H, W) buffers."""

from __future__ import annotations

import numpy as np

from .._backends.device import Buffer
from .._core import checks
from .._core.kinds import Image, operand
from .._core.layout import Region
from .._core.primitive import measurement
from .._core.program import Program, blocks

MAX_LABELS = 32
MAX_SIZE = 7
_SUM_TOLERANCE = 0.005  # lets in a softmax that was computed in half precision
_PROGRAM = Program("relaxation/probabilities")
_ROWS, _COLUMNS, _SIDE = 16, 1024, 3


def checked_shape(probabilities: Image) -> tuple[int, ...]:
    shape = operand(probabilities, "probabilities").shape
    if len(shape) < 3 or not 2 <= shape[-3] <= MAX_LABELS:
        raise ValueError(
            f"probabilities must have the shape (..., labels, H, W) with 2 to {MAX_LABELS} labels, "
            f"not {shape}; if the labels come last, use np.moveaxis(probabilities, -1, -3)"
        )
    return shape


def _extremes_reference(probabilities: np.ndarray) -> tuple[float, float, float]:
    sums = probabilities.sum(1)
    return probabilities.min(), sums.min(), sums.max()


@measurement(_extremes_reference)
def _extremes(probabilities: Buffer) -> tuple[float, float, float]:
    count, labels, height, width = probabilities.shape
    groups = (blocks(width, _COLUMNS), blocks(height, _ROWS), count)
    found = probabilities.device.empty((groups[0] * groups[1] * count, 3))
    _PROGRAM.launch("extremes", groups, probabilities, labels, height, width, _ROWS, _COLUMNS, found)
    least, low, high = found.numpy().T
    return least.min(), low.min(), high.max()


def require_probabilities(probabilities: Buffer, function: str) -> None:
    least, low, high = extremes = _extremes(probabilities)
    if not np.isfinite(extremes).all():
        raise checks.missing_data(function)
    if least < 0:
        raise ValueError(f"probabilities must not be negative, but one is {least:g}")
    worst = low if 1 - low > high - 1 else high
    if abs(worst - 1) > _SUM_TOLERANCE:
        raise ValueError(
            f"probabilities must sum to 1 over the labels, axis -3, but at one pixel they sum to {worst:g}; "
            "divide them by probabilities.sum(-3, keepdims=True)"
        )


def later_offsets(size: int) -> list[tuple[int, int]]:
    """The window's centre and the offsets after it in reading order. The others are their opposites."""
    return [(place // size - size // 2, place % size - size // 2) for place in range(size**2 // 2, size**2)]


def _pair_sums_reference(
    probabilities: np.ndarray, region: Region, centres: np.ndarray, size: int
) -> np.ndarray:
    count, labels, height, width = probabilities.shape
    sums = np.zeros((count, len(later_offsets(size)), labels, labels))
    for top in range(region.top, region.bottom, _ROWS):
        band = probabilities[:, :, top : top + _ROWS + size // 2] - centres[..., None, None].astype(float)
        for place, (dy, dx) in enumerate(later_offsets(size)):
            rows = min(_ROWS, region.bottom - top, height - dy - top)
            left, right = max(region.left, -dx), min(region.right, width - dx)
            if rows > 0 and right > left:
                own = band[:, :, :rows, left:right].reshape(count, labels, -1)
                other = band[:, :, dy : dy + rows, left + dx : right + dx].reshape(count, labels, -1)
                sums[:, place] += own @ other.transpose(0, 2, 1)
    return sums


@measurement(_pair_sums_reference)
def pair_sums(probabilities: Buffer, region: Region, centres: np.ndarray, size: int) -> np.ndarray:
    """(N, `later_offsets`, labels, labels) sums of products of probabilities less their float32 `centres`.

    A pair counts if its first pixel lies in `region` and its second in the planes.
    """
    device, (count, labels, height, width) = probabilities.device, probabilities.shape
    chunks, offsets = blocks(labels, _SIDE), len(later_offsets(size))
    parts = blocks(region.shape[0], _ROWS) * blocks(region.shape[1], _COLUMNS)
    found = device.empty((count, parts, offsets, chunks, chunks, _SIDE, _SIDE))
    args = (probabilities, device.upload(centres), labels, height, width, *region, size, _ROWS, _COLUMNS)
    _PROGRAM.launch("pair_sums", (offsets * chunks**2, parts, count), *args, found, cost=5000)
    sums = found.numpy().sum(1, np.float64).swapaxes(3, 4)
    return sums.reshape(count, offsets, chunks * _SIDE, chunks * _SIDE)[..., :labels, :labels]
