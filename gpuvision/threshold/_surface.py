"""A threshold surface through values that are known at some nodes of a coarse grid.

The nodes lie at every multiple of `step` in the whole image. Tiles pool theirs in one survey, so the gaps are
filled once, however far they reach, and leave no seams.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._backends.device import Buffer
from .._core.operation import Tile
from .._core.primitive import primitive
from .._core.program import Program, blocks
from ..restoration._inpaint import inpaint_planes

_PROGRAM = Program("threshold/surface")


class Nodes(NamedTuple):
    """Those in a tile's core: where the first is in the tile's planes, their spacing and their number."""

    top: int
    left: int
    step: int
    rows: int
    columns: int

    @classmethod
    def of(cls, tile: Tile, step: int) -> Nodes:
        """For an operation whose tiles align with `step`."""
        tall, wide = tile.core.shape
        return cls(tile.core.top, tile.core.left, step, blocks(tall, step), blocks(wide, step))


def _reference(planes: np.ndarray, grid: np.ndarray, step: int) -> np.ndarray:
    for axis in (2, 1):
        cell, within = np.divmod(np.arange(planes.shape[axis]), step)
        along = (within / step).astype(np.float32).reshape((-1, 1) if axis == 1 else -1)
        grid = grid.take(cell, axis) + along * np.diff(grid, axis=axis).take(cell, axis)
    grid[~np.isfinite(planes)] = np.nan
    return grid


@primitive(_reference)
def _interpolate(planes: Buffer, grid: np.ndarray, step: int) -> Buffer:
    result = planes.empty_like()
    args = (planes, planes.device.upload(grid), *grid.shape[1:], step, result, *planes.shape[1:])
    _PROGRAM.over_pixels("interpolate", planes.shape, *args)
    return result


def survey_surface(
    tile: Tile,
    planes: Buffer,
    step: int,
    measure: Callable[[Nodes], np.ndarray],
    fallback: np.ndarray,
    smooth: Callable[[np.ndarray], np.ndarray] = np.asarray,
) -> Buffer:
    """The surface under a tile. Makes one survey, and tiles must align with `step`.

    `measure` gives (N, rows, columns) values with NaN where there is none. The gaps are filled by Laplace's
    equation, and an image with no value at all gets its entry of `fallback`.
    """
    device, (count, height, width) = planes.device, planes.shape
    shape = (count, *(blocks(side, step) for side in tile.image_shape))
    nodes, (top, left) = Nodes.of(tile, step), tile.origin

    def merge(parts: list[tuple[int, int, np.ndarray]]) -> np.ndarray:
        grid = np.empty(shape, np.float32)
        for y, x, values in parts:
            grid[:, y : y + values.shape[1], x : x + values.shape[2]] = values
        empty = np.isnan(grid).all((1, 2))
        grid[empty] = np.nan_to_num(fallback[empty, None, None])
        filled = inpaint_planes(device.upload(grid)).numpy()
        return np.pad(smooth(filled), ((0, 0), (0, 1), (0, 1)), "edge")

    grid = tile.survey(
        lambda: ((top + nodes.top) // step, (left + nodes.left) // step, measure(nodes)), merge
    )
    under = grid[
        :, top // step : blocks(top + height, step) + 1, left // step : blocks(left + width, step) + 1
    ]
    return _interpolate(planes, under, step)
