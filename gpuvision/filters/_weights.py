"""Checks the weights that a caller gives to a convolution."""

from __future__ import annotations

import numpy as np

from .._core.kinds import Image, host_array

MAX_TAPS = 65535  # along one axis


def checked_weights(name: str, value: Image, ndim: int) -> np.ndarray:
    weights = host_array(value, name)
    if weights.ndim != ndim or not 0 < min(weights.shape) <= max(weights.shape) <= MAX_TAPS:
        hint = (
            "; for one axis, pass kernel[None, :] or kernel[:, None]"
            if (ndim, weights.ndim) == (2, 1)
            else ""
        )
        raise ValueError(
            f"{name} must be {ndim}-D with 1 to {MAX_TAPS} weights a side, not of shape {weights.shape}{hint}"
        )
    weights = weights.astype(np.float64)
    unfit = ~(np.abs(weights) <= np.finfo(np.float32).max)
    if unfit.any():
        raise ValueError(f"{name} must hold finite numbers that fit float32, not {weights[unfit][0]}")
    return weights
