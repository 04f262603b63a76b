"""The transfer functions of linear restoration, made on the device from that of the PSF."""

from __future__ import annotations

import enum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._backends.device import Buffer, Device
from .._backends.host import NUMPY
from .._core.primitive import primitive
from .._core.program import Program
from ..fourier import _spectrum

HEADERS = (_spectrum.HEADER, "restoration/penalty.h")
_PROGRAM = Program("restoration/gains", headers=HEADERS)
_LEAST = np.float32(1e-14)  # a smaller |H|**2 is rounding error


def laplacian(frequency: np.ndarray) -> np.ndarray:
    """One axis's share of ℓ, the spectrum of the 5-point Laplacian with its sign turned."""
    return 4 * np.sin(np.pi * frequency) ** 2


def features(down: np.ndarray, across: np.ndarray) -> list[np.ndarray]:
    """ln ℓ, and about cos 2θ and cos 4θ of a frequency's direction, from the two shares of ℓ."""
    ell = np.maximum(down + across, 1e-30)
    double = (across - down) / ell
    return [np.log(ell), double, 2 * double * double - 1]


class Penalty(NamedTuple):
    """What each plane adds to |H|²: weight · exp(powers · features) + doubt · ℓ / (ℓ + knee)."""

    weight: np.ndarray
    powers: np.ndarray  # (N, 3)
    doubt: np.ndarray
    knee: float = 1.0

    @classmethod
    def power_law(cls, weight: ArrayLike, slope: float, doubt: ArrayLike = 0, knee: float = 1) -> Penalty:
        """With ``weight * ℓ**slope`` for its first term."""
        weights = np.atleast_1d(weight)
        return cls(
            weights, np.tile([slope, 0, 0], (len(weights), 1)), np.add(doubt, np.zeros(len(weights))), knee
        )

    def table(self) -> np.ndarray:
        knees = np.full(len(self.weight), self.knee)
        return np.column_stack([np.minimum(self.weight, 1e25), self.doubt, knees, self.powers]).astype(
            np.float32
        )

    def values(self, shape: tuple[int, int]) -> np.ndarray:
        """For references: (N, H, W // 2 + 1)."""
        down, across = (laplacian(f).astype(np.float32) for f in _spectrum.frequencies(NUMPY, shape))
        ell = down[:, None] + across
        weight, doubt, knee, *powers = self.table().T[..., None, None]
        if self.powers[:, 1:].any():
            total = np.exp(sum(map(np.multiply, powers, features(down[:, None], across))))
        else:
            total = np.stack([ell ** float(slope) for slope in self.powers[:, 0]])
        total *= weight
        if doubt.any():
            total += doubt * (ell / (ell + knee))
        total[:, 0, 0] = 0
        return total

    def args(self, device: Device, shape: tuple[int, int]) -> tuple[Buffer, Buffer, Buffer]:
        """For kernels: what `penalty_at` takes."""
        down, across = (laplacian(f).astype(np.float32) for f in _spectrum.frequencies(device, shape))
        return device.upload(self.table()), device.upload(down), device.upload(across)


class Gain(enum.IntEnum):
    """With R the penalty. The numbers are those of the kernel."""

    WIENER = 0  # conj(H) / (|H|² + R)
    MISFIT = 1  # R / (|H|² + R): the part of an image that its restoration does not explain
    PRECONDITIONER = 2  # 1 / (MISFIT + least)
    INVERSE = 3  # 1 / H where |H|² is at least R + least, falling to 0 where it is 0.8 of that


def _reference(
    transfer: np.ndarray, shape: tuple[int, int], penalty: Penalty, kind: Gain, least: float = 0
) -> np.ndarray:
    response, added = transfer.real**2 + transfer.imag**2, penalty.values(shape)
    if kind == Gain.INVERSE:
        kept = np.clip(5 * response / np.maximum(added + np.float32(least), _LEAST) - 4, 0, 1)
        return transfer.conj() * (kept / np.maximum(response, _LEAST))
    reciprocal = 1 / np.maximum(response + added, _LEAST)
    if kind == Gain.WIENER:
        return transfer.conj() * reciprocal
    return added * reciprocal if kind == Gain.MISFIT else 1 / (added * reciprocal + np.float32(least))


@primitive(_reference)
def gains(transfer: Buffer, shape: tuple[int, int], penalty: Penalty, kind: Gain, least: float = 0) -> Buffer:
    """One transfer function for each plane of the penalty, from the one of the PSF."""
    device, (_, lines, span) = transfer.device, transfer.shape
    result = device.empty((len(penalty.weight), lines, span), np.complex64)
    args = (transfer, result, lines, span, *penalty.args(device, shape), kind, least)
    _PROGRAM.over_pixels("gains", result.shape, *args, cost=80)
    return result
