"""What an image's own spectrum says about the scene behind it, and about how far its PSF can be trusted.

With ℓ the spectrum of the 5-point Laplacian, the model of the blurred image's power is

    level / ℓ**slope * (|H|**2 + doubt * ℓ / (ℓ + knee)) + noise**2

The scene follows a power law. `doubt` is the power of the PSF's error, which is nil at frequency 0, where
every PSF is 1. It shows where H is near zero and the image has detail all the same. Each method sets its
strength from these numbers.
"""

from __future__ import annotations

import functools
from typing import NamedTuple

import numpy as np

from .._backends.device import Buffer
from .._core.operation import Tile
from ..fourier._units import Units
from ._gains import Penalty, laplacian
from ._noise import survey_noise
from ._periodogram import hann, survey_periodogram

_LEAST_NOISE = 1e-5  # of the image's range: above the rounding of float32
_USUAL_SLOPE, _SLOPE_SPREAD = 1.3, 0.2  # of photographs
_MISFIT = 0.3  # by how much the logarithm of a real spectrum strays from a power law
_DOUBTS = np.r_[0, np.geomspace(1e-5, 0.1, 13)]
_EVIDENCE = 6  # the log-likelihood that a doubt must gain to be believed
_LEAST_DOUBT = 1.5e-4  # no PSF is exact


class Model(NamedTuple):
    """In the image's `Units`, with one entry per plane. The last three sample the frequencies."""

    noise: np.ndarray
    level: np.ndarray
    slope: np.ndarray
    doubt: np.ndarray
    knee: float
    laplacian: np.ndarray
    response: np.ndarray  # |H|**2

    @property
    def penalty(self) -> Penalty:
        """The ratio of noise to signal, with the PSF's error counted as noise."""
        return Penalty(self.noise**2 / self.level, self.slope, self.doubt, self.knee)

    def scene(self, plane: int) -> np.ndarray:
        """The scene's power at the sampled frequencies."""
        return self.level[plane] / self.laplacian ** self.slope[plane]


class _Cells(NamedTuple):
    """A periodogram's bins, pooled where they have much the same direction, ℓ and |H|."""

    used: np.ndarray  # of each bin
    cell: np.ndarray  # of each used bin
    size: np.ndarray
    log_laplacian: np.ndarray
    seen_response: np.ndarray  # |H|**2 through the window
    regions: np.ndarray  # (cells, regions), 1 for the cells of a region: those that differ only in |H|
    knee: float
    laplacian: np.ndarray
    response: np.ndarray


def block_shape(psf: np.ndarray, shape: tuple[int, int]) -> tuple[int, int]:
    """Large enough for a periodogram to resolve the zeros of H."""
    rows, columns = (
        min(side, 512, max(64, 1 << (4 * n - 1).bit_length()))
        for n, side in zip(psf.shape, shape, strict=True)
    )
    return rows, columns


@functools.lru_cache(maxsize=8)
def _cells(weights: bytes, size: tuple[int, int], block: tuple[int, int]) -> _Cells:
    psf = np.frombuffer(weights).reshape(size)
    steps = [2 + (n - 1) // side for n, side in zip(size, block, strict=True)]
    fine = (steps[0] * block[0], steps[1] * block[1])
    response = np.abs(np.fft.rfft2(psf, fine, (0, 1))) ** 2
    lags = [np.fft.irfft(np.abs(np.fft.rfft(hann(n), m)) ** 2, m) for n, m in zip(block, fine, strict=True)]
    seen = np.fft.rfft2(np.fft.irfft2(response, fine) * np.outer(*lags)).real[:: steps[0], :: steps[1]]
    down, across = np.fft.fftfreq(block[0])[:, None], np.fft.rfftfreq(block[1])
    used = np.hypot(down * block[0], across * block[1]) > 2.5  # the mean leaks into the nearest bins
    ell, seen = (laplacian(down) + laplacian(across))[used], np.log(seen[used].clip(1e-12))
    sector = np.floor(np.arctan2(down, across)[used] * 6 / np.pi + 0.5) % 6
    region = 6 * np.floor(np.log(ell)) + sector
    key = 100 * region + np.floor(1.5 * seen.clip(-11.5, 10))
    _, first, cell, count = np.unique(key, return_index=True, return_inverse=True, return_counts=True)
    regions = np.equal.outer(region[first], np.unique(region)).astype(float)
    mass = np.abs(psf) / np.abs(psf).sum()
    spread = sum(np.sum(mass * (at - np.sum(mass * at)) ** 2) for at in np.indices(size))
    log_ell, log_seen = (np.bincount(cell, values) / count for values in (np.log(ell), seen))
    # Midway between the bins, so that neither frequency 0 nor the zeros of a box are hit exactly.
    between = (laplacian(np.fft.fftfreq(fine[0]))[:, None] + laplacian(np.fft.rfftfreq(fine[1])), response)
    picked = tuple(slice(min(1, n - 1), None, step) for n, step in zip(response.shape, steps, strict=True))
    samples = (values[picked].ravel() for values in between)
    return _Cells(used, cell, count, log_ell, np.exp(log_seen), regions, 4 / max(spread, 0.25), *samples)


def _fit(cells: _Cells, power: np.ndarray, blocks: int, noise: float) -> tuple[float, float, float]:
    """Level, slope and doubt: Gauss-Newton on logarithms for each of `_DOUBTS`, then the posterior mean."""
    observed = np.bincount(cells.cell, np.log(power[cells.used] + 0.01 * noise**2)) / cells.size
    observed += 1 / (2 * blocks) + 1 / (12 * blocks**2)  # the logarithm of a noisy power is too low
    weights, x = 1 / (_MISFIT**2 + 4 / (cells.size * blocks)), -cells.log_laplacian
    passed = cells.seen_response + np.outer(_DOUBTS, 1 / (1 + cells.knee * np.exp(x)))
    slope = np.full(len(_DOUBTS), _USUAL_SLOPE)
    # The small terms stand in for an image too small to have any cells.
    level = np.log(
        (np.exp(observed) @ weights + 1e-32) / (passed @ (np.exp(_USUAL_SLOPE * x) * weights) + 1e-30)
    )
    for _ in range(8):
        signal = np.exp(level[:, None] + slope[:, None] * x) * passed
        share, residual = signal / (signal + noise**2), observed - np.log(signal + noise**2)
        curvature, pull = weights * share**2, weights * share * residual
        a, b, c = curvature.sum(1) + 0.1, curvature @ x, curvature @ x**2 + _SLOPE_SPREAD**-2
        u, v = pull.sum(1), pull @ x - (slope - _USUAL_SLOPE) * _SLOPE_SPREAD**-2
        level = level + np.clip((c * u - b * v) / (a * c - b * b), -2, 2)
        slope = np.clip(slope + np.clip((a * v - b * u) / (a * c - b * b), -0.5, 0.5), 0, 3)
    # A scene is stronger in some directions than in others, which says nothing about the PSF. So each
    # region gets a level of its own, and only the contrast within it is evidence.
    explained = ((pull @ cells.regions) ** 2 / (curvature @ cells.regions + 1)).sum(1)
    cost = (residual**2 @ weights - explained) / 2 + _EVIDENCE * (_DOUBTS > 0)
    belief = np.exp(cost.min() - cost)
    belief /= belief.sum()
    return np.exp(belief @ level), belief @ slope, belief @ _DOUBTS


def survey_model(tile: Tile, planes: Buffer, psf: np.ndarray, noise: float | None, units: Units) -> Model:
    """The model of whole images, from one tile's planes. Counts as two surveys."""
    sigma = survey_noise(tile, planes) if noise is None else noise
    sigmas = np.clip(sigma / units.scale, _LEAST_NOISE, 1e3)
    block = block_shape(psf, tile.image_shape)
    cells = _cells(psf.tobytes(), psf.shape, block)
    power, blocks = survey_periodogram(tile, planes, block, units)
    level, slope, doubt = np.transpose(
        [_fit(cells, p, blocks, s) for p, s in zip(power, sigmas, strict=True)]
    )
    # A PSF that is too wide but has no zeros shows only as a scene that seems too rich in fine detail.
    doubt = 2 * doubt + _LEAST_DOUBT + 0.01 * np.maximum(1.1 - slope, 0)
    return Model(sigmas, level, slope, doubt, cells.knee, cells.laplacian, cells.response)
