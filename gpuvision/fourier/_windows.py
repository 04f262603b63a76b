"""Blocks with faded borders, whose spectra show no cross from the jump between opposite edges."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .._backends.device import Buffer
from .._core.primitive import primitive
from .._core.program import Program
from ._units import Units

_PROGRAM = Program("fourier/windows")


def _reference(
    planes: np.ndarray, tops: np.ndarray, lefts: np.ndarray, windows: Sequence[np.ndarray], units: Units
) -> np.ndarray:
    window = np.outer(*(each.astype(np.float32) for each in windows))
    found = np.lib.stride_tricks.sliding_window_view(planes, window.shape, (1, 2))[:, tops[:, None], lefts]
    return (units.into(found) * window).reshape(-1, *window.shape)


@primitive(_reference)
def windowed_blocks(
    planes: Buffer, tops: np.ndarray, lefts: np.ndarray, windows: Sequence[np.ndarray], units: Units
) -> Buffer:
    """For each plane, top and left in turn, a block in those units times the two windows' outer product."""
    device, (count, height, width) = planes.device, planes.shape
    blocks = device.empty((count * len(tops) * len(lefts), *map(len, windows)))
    corners = (device.upload(np.concatenate([tops, lefts], dtype=np.int32)), len(tops), len(lefts))
    weights = device.upload(np.concatenate(windows, dtype=np.float32))
    args = (planes, height, width, units.on(device), *corners, weights, blocks, *blocks.shape[1:])
    _PROGRAM.over_pixels("gather_blocks", blocks.shape, *args)
    return blocks
