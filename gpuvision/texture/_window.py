"""Merges per-pixel samples over the window around each pixel: what most descriptors are made of."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from .._backends.device import Buffer
from .._core.primitive import primitive
from .._core.program import Program, blocks
from ..edges._neighbours import HEADER
from ._blocks import regions, surroundings

MEANS = Program("texture/window", headers=(HEADER, "texture/window.h", "texture/means.h"))
MOMENTS = Program("texture/window", headers=("texture/window.h", "texture/moments.h"))

_CPU_STRETCH = 512
_CPU_SCRATCH = 8 << 20  # stays in the last cache
_BLOCK = 192  # rows and columns at a time, in the reference


class Descriptor(NamedTuple):
    """A descriptor as the kernels and as the reference know it.

    Attributes
    ----------
    number
        In the program's header.
    reach
        How far a sample looks.
    sample
        From pixels that go `reach` further on each side, NaN where missing, and one image's settings, to
        (fields, H, W). The first field counts valid pixels, and all are 0 for none.
    finish
        From a window's fields to its results.
    """

    number: int
    reach: int
    sample: Callable[[np.ndarray, np.ndarray], np.ndarray]
    finish: Callable[[np.ndarray], Sequence[np.ndarray]] = lambda sums: list(sums[1:] / sums[0])
    merge: Callable[[np.ndarray, np.ndarray], np.ndarray] = np.add
    program: Program = MEANS
    fields: int = 4


def counted(*values: np.ndarray) -> np.ndarray:
    """The fields of a descriptor that takes the means of these values."""
    valid = np.isfinite(values).all(0)
    return np.where(valid, np.array([valid, *values], np.float64), 0)


def _slide(
    runs: np.ndarray, window: int, merge: Callable[[np.ndarray, np.ndarray], np.ndarray]
) -> np.ndarray:
    """Along axis 1, from runs of 1, 2, 4 ... elements."""
    size = runs.shape[1] - window + 1
    total = runs[:, :size]
    for half in (1 << bit for bit in range(window.bit_length() - 1)):
        runs = merge(runs[:, :-half], runs[:, half:])
        if window & 2 * half:
            total = merge(total, runs[:, window % (2 * half) :][:, :size])
    return total


def _reference(
    planes: np.ndarray, descriptor: Descriptor, window: int, settings: np.ndarray, wanted: Sequence[int]
) -> tuple[np.ndarray, ...]:
    maps = tuple(np.empty(planes.shape, np.float32) for _ in wanted)
    for image, region in regions(planes.shape, _BLOCK, _BLOCK):
        block = surroundings(planes[image], region, window // 2 + descriptor.reach, np.float32(np.nan))
        sums = _slide(descriptor.sample(block, settings[image % len(settings)]), window, descriptor.merge)
        sums = _slide(sums.swapaxes(1, 2), window, descriptor.merge).swapaxes(1, 2)
        results = descriptor.finish(sums)
        for map_, k in zip(maps, wanted, strict=True):
            map_[image][region.slices] = np.where(sums[0] > 0, results[k], np.nan)
    return maps


@primitive(_reference)
def window_maps(
    planes: Buffer, descriptor: Descriptor, window: int, settings: np.ndarray, wanted: Sequence[int]
) -> tuple[Buffer, ...]:
    """The results with the `wanted` numbers. `settings` has one row, or one for each image."""
    device, (count, height, width), program = planes.device, planes.shape, descriptor.program
    maps, unused = {k: planes.empty_like() for k in wanted}, device.empty((1,))
    on_cpu, rows, total = device.schedule == "cpu", min(window, height), count * blocks(height, window)
    room = _CPU_SCRATCH if on_cpu else max(4 * planes.size, _CPU_SCRATCH)
    at_once = min(blocks(room, 4 * rows * descriptor.fields * width), total)
    columns = device.empty((at_once, rows, descriptor.fields, width))
    across = blocks(width, _CPU_STRETCH if on_cpu else program.group(device))
    step = settings.shape[1] if len(settings) > 1 else 0
    described = (device.upload(settings.astype(np.float32)), step, descriptor.number)
    results = (sum(1 << k for k in maps), *(maps.get(k, unused) for k in range(4)))
    for first in range(0, total, at_once):
        some, args = min(at_once, total - first), (height, width, window, first, *described)
        program.launch("down_columns", (across, some), planes, *args, columns, cost=600 * window)
        program.launch("along_rows", (across, rows, some), columns, *args, *results, cost=1000)
    return tuple(maps.values())


def mean_maps(
    planes: Buffer, descriptor: Descriptor, window: int, settings: np.ndarray
) -> tuple[Buffer, ...]:
    """A map for each row of `settings`, from a descriptor that takes three such rows at a time."""
    maps: tuple[Buffer, ...] = ()
    for some in np.split(settings, range(3, len(settings), 3)):
        maps += window_maps(
            planes, descriptor, window, np.resize(some, (1, 3 * some[0].size)), range(len(some))
        )
    return maps
