"""Connected components of packed planes that are in one piece."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .._backends.device import Buffer
from .._backends.errors import DeviceMemoryError
from .._core import checks
from .._core.primitive import primitive
from .._core.program import Program, blocks
from ._bits import HEADER, over_columns, over_words, packed, unpacked

_PROGRAM = Program("morphology/components", headers=(HEADER, "morphology/words.h", "morphology/forest.h"))
MAX_LABEL = 2**31 - 1


def checked_connectivity(connectivity: Any) -> int:
    return checks.choice("connectivity", connectivity, (4, 8))


def neighbourhood(connectivity: int) -> np.ndarray:
    """A pixel and its neighbours, as a footprint."""
    return np.array([[8, 4, 8], [4, 4, 4], [8, 4, 8]]) <= connectivity


class _Forest(NamedTuple):
    """The buffers and sizes that morphology/components.cl describes."""

    first: Buffer
    ends: Buffer
    roots: Buffer
    counts: Buffer
    spare: Buffer  # an int32 for each node
    bands: int
    capacity: int


def _grow(bits: Buffer, seeds: Buffer | None, width: int, connectivity: int) -> _Forest:
    device, (count, height, words) = bits.device, bits.shape
    on_cpu = device.schedule == "cpu"
    rows = max(blocks(height, 8 * device.limits.units), min(height, 16)) if on_cpu else 1
    bands, capacity = blocks(height, rows), rows * blocks(width, 2)
    if bands * capacity > MAX_LABEL - 1024:
        raise DeviceMemoryError(  # upon which dispatch takes the image in tiles
            f"an image of {height} × {width} has more pixels than can be connected in one piece, "
            "which is about 4 billion"
        )
    first = bits.empty_like(np.int32)
    ends, counts = (device.empty((count, bands), np.int32) for _ in range(2))
    parent, roots = (device.empty((count, bands * capacity + 1), np.int32) for _ in range(2))
    marks = (bits, bits if seeds is None else seeds, seeds is not None)
    layout = (*marks, height, words, connectivity == 8, bands, rows, capacity, first)
    _PROGRAM.launch("plant", (bands, 1, count), *layout, ends, parent)
    _PROGRAM.over_items(
        "join", (1 if on_cpu else height * words, 1, count), *layout, parent, roots, cost=2000
    )
    _PROGRAM.launch("flatten", (bands, 1, count), parent, ends, bands, capacity, roots, counts)
    return _Forest(first, ends, roots, counts, parent, bands, capacity)


def _label_reference(bits: np.ndarray, width: int, connectivity: int) -> np.ndarray:
    from scipy import ndimage

    labels = np.empty((*bits.shape[:2], width), np.int32)
    for plane, output in zip(unpacked(bits, width), labels, strict=True):
        ndimage.label(plane, neighbourhood(connectivity), output)
    return labels


@primitive(_label_reference)
def label_bits(bits: Buffer, width: int, connectivity: int) -> Buffer:
    """Labels from 1 in each plane, in the raster order of the components' first pixels."""
    count, height, words = bits.shape
    first, ends, roots, counts, numbers, bands, capacity = _grow(bits, None, width, connectivity)
    _PROGRAM.launch("accumulate", (1, 1, count), counts, bands)
    _PROGRAM.launch("number", (bands, 1, count), roots, ends, counts, bands, capacity, numbers)
    labels = bits.device.empty((count, height, width), np.int32)
    sizes = (height, width, words, bands, capacity)
    over_columns(_PROGRAM, "paint", bits, width, bits, first, roots, numbers, *sizes, labels)
    return labels


def _keep_reference(
    bits: np.ndarray, seeds: np.ndarray, known: np.ndarray, width: int, connectivity: int
) -> np.ndarray:
    kept = unpacked(bits & seeds, width)
    for labels, plane in zip(_label_reference(bits, width, connectivity), kept, strict=True):
        seeded = np.zeros(labels.max() + 1, bool)
        seeded[labels[plane]] = True
        plane[...] = seeded[labels]
    return packed(kept) | known


@primitive(_keep_reference)
def keep_seeded(bits: Buffer, seeds: Buffer, known: Buffer, width: int, connectivity: int) -> Buffer:
    """The components of `bits` that hold a pixel of `seeds`, and all of `known`."""
    forest, kept = _grow(bits, seeds, width, connectivity), bits.empty_like(np.uint64)
    sizes = (*bits.shape[1:], forest.bands, forest.capacity)
    over_words(_PROGRAM, "keep_seeded", bits, bits, forest.first, forest.roots, known, *sizes, kept)
    return kept


@primitive(
    lambda limit, seeds, width, connectivity: _keep_reference(limit, seeds, seeds, width, connectivity)
)
def flood_bits(limit: Buffer, seeds: Buffer, width: int, connectivity: int) -> Buffer:
    """The components of `limit` that hold a seed. All seeds must lie within `limit`."""
    rest, touching = limit.empty_like(np.uint64), limit.empty_like(np.uint64)
    over_words(_PROGRAM, "frontier", limit, limit, seeds, *limit.shape[1:], connectivity == 8, rest, touching)
    return keep_seeded(rest, touching, seeds, width, connectivity)
