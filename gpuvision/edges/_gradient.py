"""Gradients from 3×3 operators."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.borders import Border
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.operation import Operation, Output
from .._core.primitive import primitive
from .._core.program import Program
from ._neighbours import HEADER, REFLECT, Ring, degrees, length

_PROGRAM = Program("edges/gradient", headers=(HEADER,))

# The form as edges/gradient.cl numbers it, and the weights of the outer and the middle differences.
OPERATORS = {
    "difference": (0, 0.0, 0.0),
    "central": (1, 0.0, 0.0),
    "sobel": (2, 1 / 8, 2 / 8),
    "prewitt": (2, 1 / 6, 1 / 6),
    "scharr": (2, 3 / 32, 10 / 32),
    "kirsch": (3, 0.0, 0.0),
}


class Gradient(NamedTuple):
    """The slope at each pixel.

    Attributes
    ----------
    magnitude : float32
        In the image's values per pixel.
    direction : float32
        Toward the lighter side, in degrees anticlockwise from the +x axis, in (-180, 180]; 0 where flat.
    """

    magnitude: Image
    direction: Image


def _kirsch(r: Ring) -> tuple[np.ndarray, np.ndarray]:
    around = [v - r.c for v in (r.e, r.ne, r.n, r.nw, r.w, r.sw, r.s, r.se)]
    best, direction = around[7] + around[0] + around[1], np.zeros_like(r.c)
    for k in range(1, 8):
        three = around[k - 1] + around[k] + around[(k + 1) % 8]
        direction[three > best] = 45 * k if k <= 4 else 45 * k - 360
        np.maximum(three, best, out=best)
    magnitude = np.abs(8 * best - 3 * sum(around)) / 24
    return magnitude, np.where(np.isnan(magnitude), magnitude, direction)


def _reference(
    planes: np.ndarray, operator: str = "sobel", border: Border = REFLECT
) -> tuple[np.ndarray, np.ndarray]:
    r = Ring.of(planes, border)
    if operator == "kirsch":
        return _kirsch(r)
    if operator == "difference":
        gx, gy = r.c - r.w, r.n - r.c
    elif operator == "central":
        gx, gy = (r.e - r.w) / 2, (r.n - r.s) / 2
    else:
        gx, gy = r.slopes(*OPERATORS[operator][1:])
    return length(gx, gy), degrees(gy, gx)


@primitive(_reference)
def gradient_planes(
    planes: Buffer, operator: str = "sobel", border: Border = REFLECT
) -> tuple[Buffer, Buffer]:
    """Magnitude and direction, for composites. It reaches one pixel."""
    magnitude, direction = planes.empty_like(), planes.empty_like()
    args = (planes, magnitude, direction, *planes.shape[1:], *OPERATORS[operator], *border.args)
    _PROGRAM.over_pixels("gradient", planes.shape, *args, cost=100)
    return magnitude, direction


def gradient(
    image: Image,
    operator: str = "sobel",
    *,
    mode: str = "reflect",
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    device: DeviceSpec = None,
) -> Gradient:
    """The slope of the grey values and its direction. A ramp of slope 1 gives 1.

    Parameters
    ----------
    operator : {"sobel", "prewitt", "scharr", "central", "difference", "kirsch"}
        The first three average central differences over three rows or columns, with weights 1 2 1, 1 1 1
        and 3 10 3. "difference" compares a pixel with the one before it, so its result lies half a pixel up
        and to the left. "kirsch" takes the strongest of eight compass masks, divided by 24: directions are
        multiples of 45°, and a diagonal ramp gives 0.94.

    References
    ----------
    Parker, Algorithms for Image Processing and Computer Vision, 2011, sections 2.2.3 and 2.2.4.

    Examples
    --------
    A ramp that gets lighter toward the top:

    >>> magnitude, direction = gv.edges.gradient([[6, 6, 6], [3, 3, 3], [0, 0, 0]])
    >>> float(magnitude[1, 1]), float(direction[1, 1])
    (3.0, 90.0)
    """
    operator, border = checks.choice("operator", operator, OPERATORS), Border.checked(mode, cval)
    operation = Operation(
        "gradient",
        lambda tile, planes: gradient_planes(planes, operator, border),
        halo=(1, 1),
        outputs=(Output(), Output()),
        wraps=border.wraps,
        channels="grey",
    )
    return Gradient(*apply(operation, image, device=device, channel_axis=channel_axis))
