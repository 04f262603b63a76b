"""What an image's own spectrum says about the scene behind it, and about how far its PSF can be trusted.

With ℓ the spectrum of the 5-point Laplacian, the model of the blurred image's power is

    scene * (|H|**2 + doubt * ℓ / (ℓ + knee)) + noise**2

The scene's is a power of ℓ, times a factor for its direction, since many scenes run mostly along the axes.
`doubt` is the power of the PSF's error, which is nil at frequency 0, where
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
from ._gains import Penalty, features, laplacian
from ._noise import survey_noise
from ._periodogram import hann, survey_periodogram

_LEAST_NOISE = 1e-5  # of the image's range: above the rounding of float32
_USUAL, _SPREAD = np.array([1.3, 0, 0]), np.array([0.2, 0.5, 0.3])  # of the powers, among photographs
_STEEPER = np.array([0.2, 0, 0])  # they fall off faster at the finest detail, which a blur hides from the fit
_MISFIT = 0.3  # by how much the logarithm of a real spectrum strays from a power law
_DOUBTS = np.r_[0, np.geomspace(1e-5, 0.1, 13)]
_EVIDENCE = 6  # the log-likelihood that a doubt must gain to be believed
_LEAST_DOUBT = 1.5e-4  # no PSF is exact
_MOST_DOUBT = 0.03  # more would damp the frequencies that even a poor PSF gets right


class Samples(NamedTuple):
    """Frequencies spread evenly over the spectrum, for means over it."""

    laplacian: np.ndarray
    features: np.ndarray
    response: np.ndarray  # |H|**2


class Model(NamedTuple):
    """In the image's `Units`, with one entry per plane. The scene is level / exp(powers · features)."""

    noise: np.ndarray
    level: np.ndarray
    powers: np.ndarray
    doubt: np.ndarray
    knee: float
    samples: Samples

    @property
    def penalty(self) -> Penalty:
        """The ratio of noise to signal, with the PSF's error counted as noise."""
        return Penalty(self.noise**2 / self.level, self.powers + _STEEPER, self.doubt, self.knee)

    def scene(self, plane: int) -> np.ndarray:
        """The scene's power at the samples."""
        return self.level[plane] / np.exp(self.powers[plane] @ self.samples.features)


class _Cells(NamedTuple):
    """A periodogram's bins, pooled where they have much the same direction, ℓ and |H|."""

    used: np.ndarray  # of each bin
    cell: np.ndarray  # of each used bin
    size: np.ndarray
    features: np.ndarray
    response: np.ndarray  # |H|**2, as seen through the window
    regions: np.ndarray  # (cells, regions), 1 for the cells of a region: those that differ only in |H|
    knee: float
    samples: Samples


def block_shape(psf: np.ndarray, shape: tuple[int, int]) -> tuple[int, int]:
    """Large enough for a periodogram to resolve the zeros of H."""
    rows, columns = (
        min(side, 512, max(64, 1 << (4 * n - 1).bit_length()))
        for n, side in zip(psf.shape, shape, strict=True)
    )
    return rows, columns


def _samples(response: np.ndarray, fine: tuple[int, int], steps: list[int]) -> Samples:
    """Off the periodogram's own bins, so that they miss frequency 0 and the zeros of a box."""
    rows, columns = (slice(1, None, step) for step in steps)
    down, across = (
        laplacian(np.fft.fftfreq(fine[0]))[rows, None],
        laplacian(np.fft.rfftfreq(fine[1]))[columns],
    )
    return Samples(
        (down + across).ravel(), np.reshape(features(down, across), (3, -1)), response[rows, columns].ravel()
    )


def _knee(psf: np.ndarray) -> float:
    """The ℓ above which a PSF's error has its full power: that of a wave about as long as the PSF."""
    mass = np.abs(psf) / np.abs(psf).sum()
    return 4 / max(sum(np.sum(mass * (at - np.sum(mass * at)) ** 2) for at in np.indices(psf.shape)), 0.25)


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
    traits = [
        each[used] for each in (*features(laplacian(down), laplacian(across)), np.log(seen.clip(1e-12)))
    ]
    region = 8 * np.floor(traits[0]) + np.floor(np.arctan2(down, across)[used] * 8 / np.pi + 0.5) % 8
    key = 100 * region + np.floor(1.5 * traits[3].clip(-11.5, 10))
    _, first, cell, count = np.unique(key, return_index=True, return_inverse=True, return_counts=True)
    regions = np.equal.outer(region[first], np.unique(region)).astype(float)
    means = np.array([np.bincount(cell, each) / count for each in traits])
    return _Cells(
        used, cell, count, means[:3], np.exp(means[3]), regions, _knee(psf), _samples(response, fine, steps)
    )


def _fit(cells: _Cells, power: np.ndarray, blocks: int, noise: float) -> np.ndarray:
    """ln level, the powers and the doubt: Gauss-Newton for each of `_DOUBTS`, then the posterior mean."""
    observed = np.bincount(cells.cell, np.log(power[cells.used] + 0.01 * noise**2)) / cells.size
    observed += 1 / (2 * blocks) + 1 / (12 * blocks**2)  # the logarithm of a noisy power is too low
    weights = 1 / (_MISFIT**2 + 4 / (cells.size * blocks))
    passed = cells.response + np.outer(_DOUBTS, 1 / (1 + cells.knee * np.exp(-cells.features[0])))
    design = np.vstack([np.ones(len(weights)), -cells.features])
    # The small terms stand in for an image too small to have any cells.
    level = (np.exp(observed) @ weights + 1e-32) / (passed @ (np.exp(_USUAL @ design[1:]) * weights) + 1e-30)
    fits = start = np.column_stack([np.log(level), np.tile(_USUAL, (len(level), 1))])
    stiffness = np.r_[0.01, _SPREAD**-2]
    for _ in range(8):
        signal = np.exp(fits @ design) * passed
        share, residual = signal / (signal + noise**2), observed - np.log(signal + noise**2)
        curvature, pull = weights * share**2, weights * share * residual
        normal = curvature[:, None] * design @ design.T + np.diag(stiffness)
        step = np.linalg.solve(normal, (pull @ design.T - stiffness * (fits - start))[..., None])[..., 0]
        fits = np.clip(
            fits + step / np.maximum(np.abs(step).max(1, keepdims=True), 1), [-60, 0, -4, -4], [20, 3, 4, 4]
        )
    # How a scene departs from the model says nothing about the PSF. So each region gets a level of its own,
    # and only the contrast within it is evidence.
    explained = ((pull @ cells.regions) ** 2 / (curvature @ cells.regions + 1)).sum(1)
    needed = _EVIDENCE * (1 + 2 / blocks)  # in few blocks, the scene's own ripples do not average out
    cost = (residual**2 @ weights - explained) / 2 + needed * (_DOUBTS > 0)
    belief = np.exp(cost.min() - cost)
    return belief @ np.column_stack([fits, _DOUBTS]) / belief.sum()


def survey_model(tile: Tile, planes: Buffer, psf: np.ndarray, noise: float | None, units: Units) -> Model:
    """The model of whole images, from one tile's planes. Counts as two surveys."""
    sigma = survey_noise(tile, planes) if noise is None else noise
    sigmas = np.clip(sigma / units.scale, _LEAST_NOISE, 1e3)
    block = block_shape(psf, tile.image_shape)
    cells = _cells(psf.tobytes(), psf.shape, block)
    power, blocks = survey_periodogram(tile, planes, block, units)
    fits = np.array([_fit(cells, each, blocks, sigma) for each, sigma in zip(power, sigmas, strict=True)])
    # A PSF that is too wide but has no zeros shows only as a scene that seems too rich in fine detail.
    doubt = 2 * fits[:, 4] + _LEAST_DOUBT + 0.01 * np.maximum(1.1 - fits[:, 1], 0)
    doubt /= 1 + doubt / _MOST_DOUBT
    return Model(sigmas, np.exp(fits[:, 0]), fits[:, 1:4], doubt, cells.knee, cells.samples)
