"""Footprints: the common shapes, the check of a caller's own, and how one lies over the image."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from .._core import checks
from .._core.kinds import operand

MAX_SIDE = 8191
MAX_RADIUS = MAX_SIDE // 2


class Window(NamedTuple):
    """The pixels that a result selects from: `mask`, with element (above, before) on the pixel itself."""

    mask: np.ndarray
    above: int
    before: int

    @classmethod
    def of(cls, mask: np.ndarray) -> Window:
        return cls(mask, mask.shape[0] // 2, mask.shape[1] // 2)

    @property
    def reflected(self) -> Window:
        height, width = self.mask.shape
        return Window(self.mask[::-1, ::-1], height - 1 - self.above, width - 1 - self.before)


def checked_footprint(name: str, footprint: Any, *, may_be_empty: bool = False) -> np.ndarray:
    found = operand(footprint, name)
    if len(found.shape) != 2 or not 1 <= min(found.shape) <= max(found.shape) <= MAX_SIDE:
        raise ValueError(
            f"{name} must be a 2-D array with sides from 1 to {MAX_SIDE}, such as morphology.disk(2) or "
            f"morphology.rectangle(3, 3), but its shape is {found.shape}"
        )
    values = found.numpy()
    if not np.isfinite(values).all():
        raise ValueError(
            f"{name} must hold finite numbers, where all but 0 count as set, not NaN or infinity"
        )
    if not (may_be_empty or values.any()):
        raise ValueError(f"{name} must have at least one element set, but all are 0")
    return np.array(values, bool)


def _offsets(radius: float) -> tuple[np.ndarray, np.ndarray]:
    steps = np.abs(np.arange(-int(radius), int(radius) + 1, dtype=np.int32))
    return steps[:, None], steps


def disk(radius: float) -> np.ndarray:
    """The pixels within `radius` of the centre, which may be any number from 0 to 4095.

    Examples
    --------
    >>> gv.morphology.disk(2).sum(axis=1)
    array([1, 3, 5, 3, 1])
    """
    radius = checks.number("radius", radius, 0, MAX_RADIUS)
    y, x = _offsets(radius)
    return y**2 + x**2 <= int(radius**2 + 1e-8)  # the square of a rounded root may fall just short


def diamond(radius: int) -> np.ndarray:
    """The pixels within `radius` steps along rows and columns, from 0 to 4095.

    Examples
    --------
    >>> gv.morphology.diamond(1).astype(int)
    array([[0, 1, 0],
           [1, 1, 1],
           [0, 1, 0]])
    """
    radius = checks.integer("radius", radius, 0, MAX_RADIUS)
    y, x = _offsets(radius)
    return y + x <= radius


def rectangle(height: int, width: int) -> np.ndarray:
    """A full footprint, with sides from 1 to 8191. Its cost hardly depends on its size.

    Examples
    --------
    >>> gv.morphology.rectangle(1, 3)
    array([[ True,  True,  True]])
    """
    return np.ones(
        (checks.integer("height", height, 1, MAX_SIDE), checks.integer("width", width, 1, MAX_SIDE)), bool
    )


def line(length: int, angle: float) -> np.ndarray:
    """An 8-connected line of `length` pixels through the centre, at `angle` degrees anticlockwise from +x.

    Examples
    --------
    >>> gv.morphology.line(3, 45).astype(int)
    array([[0, 0, 1],
           [0, 1, 0],
           [1, 0, 0]])
    """
    length = checks.integer("length", length, 1, MAX_SIDE)
    radians = math.radians(checks.number("angle", angle) % 180)
    direction = np.array([-math.sin(radians), math.cos(radians)])
    direction /= direction[np.abs(direction).round(9).argmax()]
    points = np.rint(np.outer(direction, np.arange(length) - length // 2)).astype(int)
    centre = np.abs(points).max(1)
    mask = np.zeros(centre + np.maximum(points.max(1), centre - 1) + 1, bool)
    mask[tuple(points + centre[:, None])] = True
    return mask
