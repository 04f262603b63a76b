"""References work on a block of an image at a time, which keeps their temporaries small."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from .._core.layout import Region


def regions(shape: Sequence[int], rows: int, columns: int) -> Iterator[tuple[int, Region]]:
    """The image's number and the region of each block of (N, ..., H, W)."""
    count, *_, height, width = shape
    for image, top, left in itertools.product(range(count), range(0, height, rows), range(0, width, columns)):
        yield image, Region(top, left, min(top + rows, height), min(left + columns, width))


def surroundings(plane: np.ndarray, region: Region, margin: int, outside: np.generic) -> np.ndarray:
    """A region with a margin, in the dtype of `outside`, which is the value beyond the plane."""
    top, left = region.top - margin, region.left - margin
    block = np.full((region.shape[0] + 2 * margin, region.shape[1] + 2 * margin), outside)
    part = plane[max(top, 0) : max(region.bottom + margin, 0), max(left, 0) : max(region.right + margin, 0)]
    block[max(-top, 0) :, max(-left, 0) :][: part.shape[0], : part.shape[1]] = part
    return block
