"""Windows of an array that lies uncompressed in a file. A memory map would count against the process."""

from __future__ import annotations

import itertools
import math
import os
from collections.abc import Iterator
from dataclasses import dataclass
from typing import BinaryIO

import numpy as np

from ._source import Window, extent, truncated


@dataclass(frozen=True)
class RawArray:
    """An array in C order, from a byte offset on."""

    offset: int
    shape: tuple[int, ...]
    dtype: np.dtype

    def _runs(self, window: Window, values: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
        """Each stretch of the window that is unbroken in the file: its offset, and its bytes in `values`."""
        cut = max((axis for axis, n in enumerate(extent(window)) if n != self.shape[axis]), default=0)
        strides = [math.prod(self.shape[axis + 1 :]) * self.dtype.itemsize for axis in range(cut + 1)]
        starts = [range(part.start, part.stop) for part in window[:cut]]
        runs = values.reshape(math.prod(map(len, starts)), -1).view(np.uint8)
        for index, run in zip(itertools.product(*starts, [window[cut].start]), runs, strict=True):
            yield self.offset + sum(n * stride for n, stride in zip(index, strides, strict=True)), run

    def read(self, file: BinaryIO, window: Window) -> np.ndarray:
        size, end = os.fstat(file.fileno()).st_size, self.offset + math.prod(self.shape) * self.dtype.itemsize
        if size < end:
            raise truncated(size, end)
        values = np.empty(extent(window), self.dtype)
        for offset, run in self._runs(window, values):
            file.seek(offset)
            file.readinto(run)  # type: ignore[attr-defined]
        return values if self.dtype.isnative else values.byteswap(True).view(self.dtype.newbyteorder("="))

    def write(self, file: BinaryIO, window: Window, values: np.ndarray) -> None:
        for offset, run in self._runs(window, np.ascontiguousarray(values, self.dtype)):
            file.seek(offset)
            file.write(run.data)
