"""The width of a page's strokes, found without a threshold.

A pixel of a dark stroke lies below both of the pixels that are k to its sides, once k spans the stroke. The
sum of those depths, squared, grows with k up to the stroke's width and then levels off, so divided by k it
peaks there. A shadow's edge or a scanner's dark border has one side only and adds nothing. Noise adds as much
at k = 1 as at any other k, and is subtracted.
"""

from __future__ import annotations

import numpy as np

from .._backends.device import Buffer
from .._core.layout import Region
from .._core.operation import Tile
from .._core.primitive import measurement
from .._core.program import Program, blocks

_PROGRAM = Program("threshold/stroke_width")
_LAGS = np.array([1, 2, 3, 4, 6, 8, 11, 16, 23, 32, 45, 64], np.int32)
_NEAR_PEAK = 0.7
_ROWS = 512  # at least so many are sampled, of an image that has them
NARROWEST, WIDEST = 2.0, int(_LAGS[-1])


def _reference(planes: np.ndarray, gains: np.ndarray, region: Region, every: int) -> np.ndarray:
    _, height, width = planes.shape
    values = np.where(np.isfinite(planes), planes * gains[:, None, None], np.float32(np.nan))
    sums = np.zeros((len(planes), len(_LAGS)))
    for n, lag in enumerate(_LAGS.tolist()):
        for dy, dx in ((0, lag), (lag, 0)):
            top = region.top + every * blocks(max(dy - region.top, 0), every)
            left, bottom, right = (
                max(region.left, dx),
                min(region.bottom, height - dy),
                min(region.right, width - dx),
            )
            if top < bottom and left < right:
                before, centre, after = (
                    values[:, top + k * dy : bottom + k * dy : every, left + k * dx : right + k * dx]
                    for k in (-1, 0, 1)
                )
                sums[:, n] += (np.fmax(np.minimum(before, after) - centre, 0) ** 2).sum((1, 2), np.float64)
    return sums


@measurement(_reference)
def _ridge_energy(planes: Buffer, gains: np.ndarray, region: Region, every: int) -> np.ndarray:
    """(N, lags), over each `every`-th row of the region."""
    device, (count, height, width) = planes.device, planes.shape
    rows = max(blocks(region.shape[0], every), 0)
    if not rows:
        return np.zeros((count, len(_LAGS)))
    sums = device.empty((count, rows, len(_LAGS)))
    inputs = (planes, device.upload(gains), device.upload(_LAGS), len(_LAGS))
    where = (region.top, every, rows, region.left, region.right)
    _PROGRAM.launch(
        "ridge_energy", sums.shape[::-1], *inputs, *where, sums, height, width, cost=blocks(width, 8)
    )
    return sums.numpy().sum(1, np.float64)


def _width(energy: np.ndarray) -> float:
    gain = (energy - energy[0]) / _LAGS
    if not 0 < gain.max() < np.inf:
        return NARROWEST
    weights = np.maximum(gain / gain.max() - _NEAR_PEAK, 0)
    # Rounding keeps the last bits of the sums from reaching the sizes of windows.
    return round(4 * float(np.exp(weights @ np.log(_LAGS) / weights.sum()))) / 4


def survey_stroke_widths(tile: Tile, planes: Buffer, gains: np.ndarray) -> list[float]:
    """In pixels, for each plane. `gains` bring the values near 1. Makes one survey, and reaches `WIDEST`."""
    every = min(max(tile.image_shape[0] // _ROWS, 1), 4)
    region = tile.core._replace(top=tile.core.top + -(tile.origin[0] + tile.core.top) % every)
    energies = tile.survey(
        lambda: _ridge_energy(planes, gains, region, every), lambda parts: np.sum(parts, 0)
    )
    return [_width(energy) for energy in energies]
