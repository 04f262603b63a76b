"""Between label images and host tables, one for each plane, with an entry for each label from 0."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import DTypeLike

from .._backends.device import Buffer
from .._core import layout
from .._core.primitive import measurement, primitive
from .._core.program import Program
from ._bits import HEADER, over_words, unpacked

_PROGRAM = Program("morphology/tables", headers=(HEADER,))


@measurement(lambda labels: np.maximum.accumulate(labels.max(2), 1))
def labels_so_far(labels: Buffer) -> np.ndarray:
    """(N, H): how many components have begun by the end of each row."""
    count, height, width = labels.shape
    maxima = labels.device.empty((count, height), np.int32)
    _PROGRAM.launch("row_maxima", (height, 1, count), labels, height, width, maxima)
    return np.maximum.accumulate(maxima.numpy(), 1)


def _tally_reference(labels: np.ndarray, marked: np.ndarray) -> list[np.ndarray]:
    pairs = zip(labels, unpacked(marked, labels.shape[2]), strict=True)
    return [np.bincount(plane[marks], minlength=plane.max() + 1) for plane, marks in pairs]


@measurement(_tally_reference)
def tally(labels: Buffer, marked: Buffer) -> list[np.ndarray]:
    """How many of the packed pixels `marked`, which must lie on objects, each label has."""
    device = labels.device
    starts = np.cumsum([0, *(labels_so_far(labels)[:, -1] + 1)], dtype=np.int64)
    table = layout.full(device, (starts[-1],), 0, np.uint32)
    sizes = (*labels.shape[1:], marked.shape[2])
    over_words(_PROGRAM, "tally", marked, labels, marked, *sizes, device.upload(starts), table)
    return np.split(table.numpy().astype(np.int64), starts[1:-1])


def _look_up_reference(labels: np.ndarray, tables: Sequence[np.ndarray], dtype: DTypeLike) -> np.ndarray:
    return np.stack([table.astype(dtype)[plane] for plane, table in zip(labels, tables, strict=True)])


@primitive(_look_up_reference)
def look_up(labels: Buffer, tables: Sequence[np.ndarray], dtype: DTypeLike) -> Buffer:
    """Each label's entry, as bool or int32."""
    device, result = labels.device, labels.empty_like(dtype)
    starts = device.upload(np.cumsum([0, *map(len, tables)], dtype=np.int64))
    table = device.upload(np.concatenate(tables, dtype=np.int32))
    args = (labels, *labels.shape[1:], starts, table, result.dtype.itemsize, result)
    _PROGRAM.over_pixels("look_up", labels.shape, *args)
    return result
