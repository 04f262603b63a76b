"""Takes a convolution's weights from the caller to the device."""

from __future__ import annotations

import functools

import numpy as np

from .._backends.device import Buffer, Device
from .._core.kinds import Image, host_array

MAX_TAPS = 65535  # along one axis
_LARGEST = float(np.finfo(np.float32).max)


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
    if not (largest := np.abs(weights).max()) <= _LARGEST:
        raise ValueError(f"{name} must hold finite numbers that fit float32, not one of magnitude {largest}")
    return weights


@functools.lru_cache(maxsize=64)
def _kept(device: Device, data: bytes, dtype: np.dtype) -> Buffer:
    return device.upload(np.frombuffer(data, dtype))


def uploaded(device: Device, values: np.ndarray) -> Buffer:
    """A flat buffer to read. A CPU keeps it for the next call; a GPU's next call may be on another stream."""
    if device.limits.shares_host_memory:
        return _kept(device, values.tobytes(), values.dtype)
    return device.upload(values.ravel())
