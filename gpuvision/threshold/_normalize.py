"""Brings pixels into units of their own image, so that local methods follow gain and offset."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .._backends.device import Buffer
from .._core.primitive import primitive
from .._core.program import Program

_PROGRAM = Program("threshold/normalize")


def scales(zero: ArrayLike, unit: ArrayLike) -> np.ndarray:
    """(N, 2) float32: the value that becomes 0, and the gain that makes `unit` 1. A unit of 0 has gain 0."""
    zero, unit = np.atleast_1d(zero, unit)
    gain = np.divide(1, unit, out=np.zeros(unit.shape), where=unit > 1e-37)
    return np.stack([np.where(np.isfinite(zero), zero, 0), gain], 1).astype(np.float32)


def _reference(
    planes: np.ndarray, table: np.ndarray, power: int = 1, missing: float = np.nan, margin: int = 0
) -> np.ndarray:
    zero, gain = table.T[..., None, None]
    values = ((planes - zero) * gain) ** power
    values[~np.isfinite(planes)] = missing
    return np.pad(values, ((0, 0), (margin, margin), (margin, margin)), "edge") if margin else values


@primitive(_reference)
def normalize(
    planes: Buffer, table: np.ndarray, power: int = 1, missing: float = np.nan, margin: int = 0
) -> Buffer:
    """Scaled values to the power 0, 1 or 2, or `missing`, with the outermost repeated over a margin."""
    count, height, width = planes.shape
    result = planes.device.empty((count, height + 2 * margin, width + 2 * margin))
    args = (planes, planes.device.upload(table), power, missing, margin, result, height, width)
    _PROGRAM.over_pixels("normalize_values", result.shape, *args)
    return result
