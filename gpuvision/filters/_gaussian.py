"""The Gaussian and its derivatives."""

from __future__ import annotations

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.borders import Border
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.operation import Operation
from ._separable import separable_planes

MAX_SIGMA = 4000
_IDENTITY = np.ones(1)


def gaussian_weights(sigma: float, order: int = 0, truncate: float = 4.0) -> np.ndarray:
    """The sampled kernel, to convolve with. A sigma of 0 leaves its axis alone, as in SciPy."""
    if sigma <= 1e-15:
        return _IDENTITY
    radius = int(truncate * sigma + 0.5)
    t = np.arange(-radius, radius + 1) / sigma
    bell = np.exp(-0.5 * t * t)
    bell /= bell.sum()
    previous, hermite = np.zeros_like(t), np.ones_like(t)
    for n in range(order):
        previous, hermite = hermite, t * hermite - n * previous
    return bell * hermite * (-1 / sigma) ** order


def gaussian_planes(planes: Buffer, sigma: float, border: Border, order: tuple[int, int] = (0, 0)) -> Buffer:
    """For composites. It reaches ``len(gaussian_weights(sigma)) // 2`` pixels."""
    ky, kx = (gaussian_weights(sigma, n) for n in order)
    return separable_planes(planes, ky, kx, border, flip=True)


def one_axis_at_a_time(planes: Buffer, ky: np.ndarray, kx: np.ndarray, border: Border) -> Buffer:
    """SciPy pads the first pass's result with `cval` too, which shows if the weights do not sum to 1."""
    if border.mode == "constant" and border.cval != 0 and abs(ky.sum() - 1) > 1e-9:
        planes, ky = separable_planes(planes, ky, _IDENTITY, border, flip=True), _IDENTITY
    return separable_planes(planes, ky, kx, border, flip=True)


def gaussian(
    image: Image,
    sigma: float | tuple[float, float],
    *,
    order: int | tuple[int, int] = 0,
    truncate: float = 4.0,
    mode: str = "reflect",
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """Smooth with a Gaussian, or take its derivative, as `scipy.ndimage.gaussian_filter` does.

    Parameters
    ----------
    sigma : float or (y, x)
        The standard deviation in pixels, from 0 to 4000.
    order : int or (y, x)
        The derivative along each axis, from 0 to 8.
    truncate : float
        The kernel ends at this many standard deviations, at most 32767 pixels from its centre.

    Examples
    --------
    The first derivative of a ramp is its slope:

    >>> ramp = np.tile(3 * np.arange(20), (5, 1))
    >>> round(float(gv.filters.gaussian(ramp, 1.5, order=(0, 1))[2, 10]), 2)
    3.0
    """
    sigmas = checks.per_axis("sigma", sigma, lambda name, value: checks.number(name, value, 0, MAX_SIGMA))
    orders = checks.per_axis("order", order, lambda name, value: checks.integer(name, value, 0, 8))
    truncate = checks.number("truncate", truncate, 0, 32767 / max(*sigmas, 1))
    border = Border.checked(mode, cval)
    ky, kx = (gaussian_weights(s, n, truncate) for s, n in zip(sigmas, orders, strict=True))
    operation = Operation(
        "gaussian",
        lambda tile, planes: one_axis_at_a_time(planes, ky, kx, border),
        halo=(len(ky) // 2, len(kx) // 2),
        wraps=border.wraps,
    )
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)
