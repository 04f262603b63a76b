"""The binomial filter."""

from __future__ import annotations

import math

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.borders import Border
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.operation import Operation
from ._separable import separable_planes

MAX_ORDER = 4096


def binomial_weights(order: int) -> np.ndarray:
    return np.array([math.comb(order, k) / 2**order for k in range(order + 1)])


def binomial_planes(planes: Buffer, order: int, border: Border) -> Buffer:
    """It reaches ``(order + 1) // 2`` pixels."""
    weights = binomial_weights(order)
    return separable_planes(planes, weights, weights, border, flip=True)


def binomial(
    image: Image,
    order: int,
    *,
    mode: str = "reflect",
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """Convolve both axes with a row of Pascal's triangle, divided by its sum.

    Parameters
    ----------
    order : int
        From 0 to 4096. The kernel has ``order + 1`` weights and the variance ``order / 4``. An odd order
        shifts the image by half a pixel, as any kernel of even size does.

    Examples
    --------
    >>> gv.filters.binomial([[0, 0, 16, 0, 0]], 4, mode="nearest")
    array([[1., 4., 6., 4., 1.]], dtype=float32)
    """
    order = checks.integer("order", order, 0, MAX_ORDER)
    border = Border.checked(mode, cval)
    operation = Operation(
        "binomial",
        lambda tile, planes: binomial_planes(planes, order, border),
        halo=((order + 1) // 2,) * 2,
        wraps=border.wraps,
    )
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)
