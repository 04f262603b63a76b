"""How the convolution kernels divide an image among groups. The constants are those of filters/stencil.h."""

from __future__ import annotations

from typing import NamedTuple

from .._backends.device import Buffer
from .._core.program import blocks

HEADER = "filters/stencil.h"
_ROWS = 8
_TILE_FLOATS = 98304
_GPU_TILE_WIDTH = 32


class Strips(NamedTuple):
    """A group owns `rows` rows of `columns` columns, and fills its tile for `batch` rows at a time."""

    rows: int
    columns: int
    batch: int

    @classmethod
    def plan(cls, planes: Buffer, ny: int, pitch: int | None = None) -> Strips:
        """For a kernel of `ny` rows, and a tile whose `pitch` is fixed or follows the strip's width."""
        count, height, width = planes.shape
        limits = planes.device.limits
        if limits.schedule == "gpu":
            rows = limits.group // _GPU_TILE_WIDTH * _ROWS
            return cls(rows, _GPU_TILE_WIDTH, rows)
        batch = _ROWS * blocks(min(ny, 64), _ROWS)
        if pitch:
            batch = min(batch, (_TILE_FLOATS // pitch - ny + 1) // _ROWS * _ROWS)
        widest = min(((pitch or _TILE_FLOATS // (batch + ny - 1)) - 16) // 128 * 128, 4096)
        across = blocks(width, widest)
        # Each band computes its halo again, so there are only enough of them to keep all cores busy.
        bands = blocks(min(4 * limits.units, blocks(planes.size, 1 << 15)), across * count)
        rows = batch * blocks(max(blocks(height, bands), min(2 * ny, height)), batch)
        return cls(rows, 128 * blocks(width, 128 * across), batch)

    def groups(self, planes: Buffer) -> tuple[int, int, int]:
        count, height, width = planes.shape
        return blocks(width, self.columns), blocks(height, self.rows), count
