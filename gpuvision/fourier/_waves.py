"""Fits sinusoids to small patches of a windowed spectrum, to a small fraction of a bin.

A wave that fills the frame has a peak of a known shape: the window's own spectrum. Texture and straight
edges make peaks too, but those are wider or lie on ridges, and so leave much behind when that shape is
taken away.
"""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

RADIUS = 4  # of a patch, in bins
OFFSETS = np.arange(-RADIUS, RADIUS + 1)
_NEAR = np.maximum.outer(abs(OFFSETS), abs(OFFSETS)) <= 2
_TAPER = 0.1  # of each end. A flat window measures best, and this much keeps the frame's edges out
_OVERSAMPLING = 32
_PROMINENCE = 25  # a wave's power over that of the strongest bins which it leaves behind


def window(length: int) -> np.ndarray:
    from_end = np.minimum(np.arange(length), np.arange(length)[::-1]) + 0.5
    return np.sin(np.pi / 2 * np.minimum(from_end / (_TAPER * length), 1)) ** 2


@functools.lru_cache(maxsize=4)
def _lobes(length: int) -> np.ndarray:
    """The window's spectrum about its centre, which is real, at fractions of a bin."""
    spectrum = np.fft.rfft(window(length), _OVERSAMPLING * length)
    return (spectrum * np.exp(1j * np.pi * (1 - 1 / length) / _OVERSAMPLING * np.arange(len(spectrum)))).real


def _leakage(distance: np.ndarray, length: int) -> np.ndarray:
    """What a complex wave of amplitude 1 puts into a bin that is `distance` bins above it."""
    distance = (distance + length / 2) % length - length / 2
    lobes, at = _lobes(length), np.abs(distance) * _OVERSAMPLING
    below = np.minimum(at.astype(int), len(lobes) - 2)
    size = lobes[below] + (at - below) * (lobes[below + 1] - lobes[below])
    return size * np.exp(-1j * np.pi * (1 - 1 / length) * distance)


class Wave(NamedTuple):
    """The real part of ``amplitude * exp(2πi (down * y / H + across * x / W))``."""

    down: float
    across: float
    amplitude: complex
    prominent: bool
    uneven: bool  # its strength or its phase drifts over the image, which widens the peak


class Patch:
    """The bins within RADIUS of `centre`, in the spectrum of an image of that shape."""

    def __init__(self, values: np.ndarray, centre: Sequence[int], shape: Sequence[int]) -> None:
        self.values, self.centre, self.shape = values.astype(complex), centre, shape

    def _parts(self, downs: np.ndarray, acrosses: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The patches of the waves of amplitude 1 and i, at each pair of frequencies."""
        own, mirrored = (
            _leakage(self.centre[0] + OFFSETS - sign * downs[:, None], self.shape[0])[:, :, None]
            * _leakage(self.centre[1] + OFFSETS - sign * acrosses[:, None], self.shape[1])[:, None, :]
            for sign in (1, -1)
        )
        return (own + mirrored) / 2, 0.5j * (own - mirrored)

    def remove(self, waves: Sequence[Wave]) -> None:
        """Take away what other waves leak into the patch."""
        if waves:
            downs, acrosses, amplitudes = (np.array(each) for each in list(zip(*waves, strict=True))[:3])
            cosines, sines = self._parts(downs, acrosses)
            self.values -= np.tensordot(amplitudes.real, cosines, 1) + np.tensordot(amplitudes.imag, sines, 1)

    def holds(self, wave: Wave) -> bool:
        """Whether the centre belongs to the peak of that wave."""
        places, shape = np.outer([1, -1], wave[:2]), np.array(self.shape)
        return bool((np.abs((places - self.centre + shape / 2) % shape - shape / 2) < 2.5).all(1).any())

    def stands_out(self, least: float) -> bool:
        """A quick test that spares most fits: could the centre be a wave of at least that amplitude?"""
        power = np.abs(self.values) ** 2
        full = _lobes(self.shape[0])[0] * _lobes(self.shape[1])[0] / 2
        return power[RADIUS, RADIUS] >= max(power.max() / 1.01, (least * full) ** 2, 8 * power[~_NEAR].mean())

    def _trials(self, downs: np.ndarray, acrosses: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The best amplitude at each pair of frequencies, and the power that it leaves in each bin."""
        parts = np.stack(self._parts(downs, acrosses), 1).reshape(len(downs), 2, -1)
        normal = (parts.conj() @ parts.transpose(0, 2, 1)).real
        normal += 1e-9 * np.trace(normal, 0, 1, 2)[:, None, None] * np.eye(2)  # a wave at 0.5 has no sine
        weights = np.linalg.solve(normal, (parts.conj() @ self.values.ravel()).real[..., None])
        left = np.abs(self.values.ravel() - (weights * parts).sum(1)) ** 2
        return weights[..., 0] @ [1, 1j], left

    def at(self, down: float, across: float) -> Wave:
        (amplitude,), (left,) = self._trials(np.array([down]), np.array([across]))
        explained = np.sum(np.abs(self.values) ** 2) - left.sum()
        prominent = explained > _PROMINENCE * np.sort(left)[-2 * RADIUS :].mean()
        near, far = np.sort(left[_NEAR.ravel()])[-2:].mean(), np.sort(left[~_NEAR.ravel()])[-4:].mean()
        return Wave(down, across, amplitude, prominent, near > 6 * far + 1e-4 * explained)

    def best(self, down: float, across: float) -> Wave:
        """The wave that explains the patch best, within about a bin of a guess."""
        grid = np.mgrid[-2:3, -2:3].reshape(2, -1)
        place = np.array([[down], [across]], float)
        for level in range(9):
            places = place + 0.4 / 3**level * grid
            left = self._trials(*places)[1].sum(1)
            place = places[:, [left.argmin()]]
        # Stripes often run along an axis, or repeat a whole number of times. Believe that if it fits as well.
        places = np.where([[1, 1, 0, 0], [1, 0, 1, 0]], np.round(place), place)
        costs = self._trials(*places)[1].sum(1) + left.min() / OFFSETS.size**2 * np.array([0, 2, 2, 4])
        return self.at(*places[:, costs.argmin()])
