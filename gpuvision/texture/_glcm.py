"""Co-occurrence matrices of whole images."""

from __future__ import annotations

import functools
import itertools
import math

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.axes import Axes
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image, operand
from .._core.layout import Region, full
from .._core.operation import Operation, Output, Tile
from .._core.primitive import measurement
from .._core.program import blocks
from ._arguments import DIRECTIONS, Offsets, checked_offsets
from ._blocks import surroundings
from ._quantize import PROGRAM, Quantizer

_MAX_COUNTS = 1 << 29


def _joint_counts(codes: np.ndarray, core: Region, offsets: np.ndarray, side: int) -> np.ndarray:
    """How often each code meets each combination of codes at the offsets: an axis of `side` for each."""
    size = side ** (len(offsets) + 1)
    counts, zero = np.zeros(size, np.int64), np.min_scalar_type(size).type(0)
    rows = blocks(max(1 << 18, 2 * size), core.shape[1])
    for top in range(core.top, core.bottom, rows):
        bottom = min(top + rows, core.bottom)
        cells = codes[top:bottom, core.left : core.right].astype(zero.dtype)
        for dy, dx in offsets.tolist():
            cells *= side
            cells += surroundings(
                codes, Region(top + dy, core.left + dx, bottom + dy, core.right + dx), 0, zero
            )
        counts += np.bincount(cells.ravel(), minlength=size)
    return counts.reshape((side,) * (len(offsets) + 1))


def _reference(codes: np.ndarray, core: Region, offsets: np.ndarray, levels: int) -> np.ndarray:
    counts, side = np.empty((len(codes), len(offsets), levels, levels), np.int64), levels + 1
    # Counting takes most of the time, so one pass serves two offsets where its table stays small.
    together = 2 if side**3 < min(1 << 16, math.prod(core.shape)) else 1
    for image, first in itertools.product(range(len(codes)), range(0, len(offsets), together)):
        joint = _joint_counts(codes[image], core, offsets[first : first + together], side)
        for k, matrix in enumerate([joint] if joint.ndim == 2 else [joint.sum(2), joint.sum(1)]):
            counts[image, first + k] = matrix[1:, 1:]
    return counts


@measurement(_reference)
def _count_pairs(codes: Buffer, core: Region, offsets: np.ndarray, levels: int) -> np.ndarray:
    """(N, offsets, levels, levels) counts of the pairs whose first pixel lies in `core`."""
    device, (count, height, width), (tall, wide) = codes.device, codes.shape, core.shape
    parts = blocks(tall * wide, 1 << 29)  # so that no 32-bit count overflows
    if device.schedule == "cpu":
        for_cores = min(blocks(device.limits.units, count * len(offsets)), tall * wide // (8 * levels**2))
        rows = blocks(tall, max(parts, for_cores))
        parts = blocks(tall, rows)
    else:
        rows = blocks(1 << 15, wide)
    counts = full(device, (count, len(offsets), parts, levels, levels), 0, np.int32)
    args = (codes, height, width, *core, rows, device.upload(offsets), len(offsets), levels, parts, counts)
    PROGRAM.launch("count_pairs", (blocks(tall, rows), len(offsets), count), *args, cost=rows * wide / 16)
    return counts.numpy().sum(2, np.int64)


def glcm(
    image: Image,
    offsets: Offsets = DIRECTIONS,
    *,
    levels: int = 32,
    range: tuple[float, float] | None = None,
    symmetric: bool = True,
    mask: Image | None = None,
    channel_axis: ChannelAxis = "auto",
    device: DeviceSpec = None,
) -> Image:
    """Grey-level co-occurrence counts, as int64 of shape (..., offsets, levels, levels).

    Entry ``[k, i, j]`` counts the valid pixels of level i that have a valid pixel of level j at
    ``offsets[k]`` (Haralick, Shanmugam and Dinstein, "Textural features for image classification", 1973).

    Parameters
    ----------
    offsets : pairs of (rows down, columns right)
        At most 1024. By default the neighbours at 0°, 45°, 90° and 135°.
    levels, range, mask
        As in `quantize`. The result may hold up to 2**29 counts in all.
    symmetric : bool
        Count each pair in both orders.

    Examples
    --------
    >>> gv.texture.glcm([[0, 0, 1], [1, 1, 1]], [(0, 1)], levels=2, symmetric=False)
    array([[[1, 1],
            [0, 2]]])
    """
    pairs, quantizer = checked_offsets(offsets), Quantizer.checked(levels, range)
    symmetric, levels = checks.flag("symmetric", symmetric), quantizer.levels

    def run(tile: Tile, planes: Buffer) -> np.ndarray:
        codes = quantizer.codes_of(tile, planes)
        counts = tile.survey(
            lambda: _count_pairs(codes, tile.core, pairs, levels),
            lambda parts: functools.reduce(np.add, parts),
        )
        return counts + counts.swapaxes(2, 3) if symmetric else counts

    rows, columns = np.abs(pairs).max(0).tolist()
    output = Output(np.int64, (len(pairs), levels, levels), per_image=True)
    operation = Operation(
        "glcm", run, (rows, columns), output, surveys=quantizer.surveys + 1, channels="grey"
    )
    shape = Axes.of(operation, operand(image).shape, channel_axis).result_shape(output)
    if math.prod(shape) > _MAX_COUNTS:
        raise ValueError(
            f"levels={levels} gives counts of shape {shape}, and the limit is {_MAX_COUNTS:,} in all; "
            "use fewer levels, offsets or images at a time"
        )
    return apply(operation, image, device=device, channel_axis=channel_axis, mask=mask)
