"""Keeps weak edges where they lead to strong ones."""

from __future__ import annotations

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.operation import Operation, Output, Tile
from ..morphology._objects import flood_planes

_LARGEST = float(np.finfo(np.float32).max)


def hysteresis_planes(tile: Tile, classes: Buffer) -> Buffer:
    """From uint8 planes of 0 (none), 1 (weak) and 2 (strong) to a bool map.

    It makes one survey, reads only `tile.core` and is false outside it, and takes 10 bytes a pixel.
    """
    return flood_planes(tile, classes, 0, 1)


def hysteresis(
    strength: Image,
    low: float,
    high: float,
    *,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """The pixels above `low` that are 8-connected, through such pixels, to one above `high`.

    This is the last stage of Canny, "A computational approach to edge detection", 1986. The time does not
    depend on how far a contour winds. Values are compared as float32, and NaN is never an edge.

    Parameters
    ----------
    low, high : float
        In the values of `strength`, with `low` at most `high`.

    Examples
    --------
    >>> gv.edges.hysteresis([[3, 3, 9, 0, 3, 3]], low=2, high=5)
    array([[ True,  True,  True, False, False, False]])
    """
    low, high = (
        checks.number("low", low, -_LARGEST, _LARGEST),
        checks.number("high", high, -_LARGEST, _LARGEST),
    )
    if low > high:
        raise ValueError(f"low must be at most high, which is {high:g}, not {low:g}")
    operation = Operation(
        "hysteresis",
        lambda tile, planes: flood_planes(tile, planes, low, high),
        halo=(0, 0),
        outputs=Output(bool),
        surveys=1,
        channels="grey",
    )
    return apply(operation, strength, device=device, channel_axis=channel_axis, out=out, name="strength")
