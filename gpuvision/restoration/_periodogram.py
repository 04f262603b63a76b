"""An image's power spectrum, averaged over windowed blocks (Welch's method)."""

from __future__ import annotations

import math

import numpy as np

from .._backends.device import Buffer
from .._core.operation import Tile
from .._core.primitive import measurement
from .._core.program import Program
from ..fourier._transform import rfft2_planes
from ..fourier._units import Units
from ..fourier._windows import windowed_blocks
from ._noise import owned_starts

_PROGRAM = Program("restoration/periodogram")
_PIXELS = 1 << 19  # about the most that are sampled from one image


def hann(length: int) -> np.ndarray:
    """Scaled so that white noise keeps its variance as its power."""
    window = np.sin(np.pi * (np.arange(length) + 0.5) / length) ** 2
    return window / math.sqrt(window @ window)


@measurement(lambda spectra: (spectra.real**2 + spectra.imag**2).sum(1, np.float64))
def _total_power(spectra: Buffer) -> np.ndarray:
    """Over the second axis of (N, blocks, rows, columns)."""
    count, blocks, rows, columns = spectra.shape
    power = spectra.device.empty((count, rows, columns))
    _PROGRAM.over_pixels("total_power", power.shape, spectra, blocks, rows, columns, power, cost=4 * blocks)
    return power.numpy().astype(np.float64)


def _grid(shape: tuple[int, int], block: tuple[int, int]) -> list[np.ndarray]:
    """Where blocks start along each axis. They overlap by half at the most."""
    counts = [2 * side // n - 1 for side, n in zip(shape, block, strict=True)]
    most = max(_PIXELS // math.prod(block), 16)
    shorter = int(counts[1] < counts[0])
    counts[shorter] = min(counts[shorter], math.isqrt(most))
    counts[1 - shorter] = min(counts[1 - shorter], most // counts[shorter])
    return [
        np.clip((2 * np.arange(count) + 1) * side // (2 * count) - n // 2, 0, side - n)
        for count, side, n in zip(counts, shape, block, strict=True)
    ]


def survey_periodogram(
    tile: Tile, planes: Buffer, block: tuple[int, int], units: Units
) -> tuple[np.ndarray, int]:
    """The mean power, (N, rows, columns // 2 + 1), and how many blocks it rests on. Counts as one survey.

    Tiles give the untiled value if their halo is half a block.
    """
    count, grid, half = planes.shape[0], _grid(tile.image_shape, block), (block[0], block[1] // 2 + 1)

    def measure() -> np.ndarray:
        tops, lefts = (owned_starts(tile, planes, axis, grid[axis], block[axis]) for axis in (0, 1))
        if not (tops.size and lefts.size):
            return np.zeros((count, *half))
        spectra = rfft2_planes(windowed_blocks(planes, tops, lefts, [hann(n) for n in block], units))
        return _total_power(spectra.view((count, tops.size * lefts.size, *half)))

    blocks = grid[0].size * grid[1].size
    return tile.survey(measure, lambda parts: np.sum(parts, 0)) / blocks, blocks
