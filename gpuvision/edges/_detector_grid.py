"""How the detectors' sliding kernels divide an image among groups."""

from __future__ import annotations

from .._backends.device import Buffer
from .._core.program import blocks


def divide(
    planes: Buffer, widest: int, gpu_tile: tuple[int, int]
) -> tuple[tuple[int, int, int], tuple[int, int]]:
    """The grid, and the rows and columns that a group owns. A CPU's strips are at most `widest` wide."""
    (count, height, width), limits = planes.shape, planes.device.limits
    rows, columns = gpu_tile
    if limits.schedule == "cpu":
        across = blocks(width, widest)
        # Each band computes its halo again, so there are only enough of them to keep all cores busy.
        rows = max(blocks(height, blocks(8 * limits.units, across * count)), 64)
        columns = 64 * blocks(width, 64 * across)
    return (blocks(width, columns), blocks(height, rows), count), (rows, columns)
