"""Windows of one TIFF page. Only the strips or tiles that a window touches are read and decoded."""

from __future__ import annotations

import itertools
import math
import os
import threading
from concurrent.futures import ThreadPoolExecutor
from typing import Any, BinaryIO

import numpy as np

from ._orientation import Orientation
from ._raw import RawArray
from ._source import Refused, extent, find_missing, truncated
from ._tiff_colors import Colors

_NODATA, _ORIENTATION = 42113, 274
_WORTH_THREADS = 1 << 22  # bytes


def _nodata(text: Any) -> float | None:
    for number in (int, float):  # a float would round a 64-bit integer
        try:
            return number(str(text).replace(",", "."))
        except ValueError:
            continue
    return None


class Page:
    """Made while the file is open. `shift` moves the pixels' offset, for a page without a header."""

    def __init__(self, page: Any, shift: int = 0) -> None:
        if page.dtype is None or page.imagedepth != 1:
            what = "a volume in one page" if page.dtype else f"samples of {page.bitspersample} bits"
            raise Refused(f"is a TIFF with {what}, which cannot be read")
        self._page = page
        self._planes, _, height, width, self._samples = page.shaped
        self.mask: Page | None = None
        self.colors = Colors(page)
        self.nodata = _nodata(page.tags.valueof(_NODATA))
        self.orientation = Orientation.of(page.tags.valueof(_ORIENTATION))
        self.size = self.orientation.swap(height, width)
        self._raw = None
        if page.is_final and page.bitspersample == 8 * page.dtype.itemsize:
            dtype = page.dtype.newbyteorder(page.parent.byteorder)
            shape = (self._planes, height, width, self._samples)
            self._raw = RawArray(page.dataoffsets[0] + shift, shape, dtype)
        self._segment = (page.tilelength, page.tilewidth) if page.is_tiled else (page.rowsperstrip, width)
        self._grid = (-(-height // max(1, self._segment[0])), -(-width // max(1, self._segment[1])))
        self.block = (1, 1) if self._raw else self.orientation.swap(*self._segment)
        self._decode, self._tables = page.decode, page.jpegtables

    def read(self, file: BinaryIO, rows: slice, columns: slice, masked: bool = False) -> np.ndarray:
        """A window of the page as it is shown, with the shape (H, W, channels)."""
        window = self.orientation.stored_window(rows, columns, self.size)
        samples = self._samples_in(file, *window)
        picture = self.orientation.show(self.colors.shown(samples))
        if not masked:
            return picture
        missing = find_missing(samples, self.nodata)
        if missing.shape[-1] != picture.shape[-1]:
            missing = np.logical_and.reduce(missing, axis=-1, keepdims=True)
        if self.mask:
            missing = missing | (self.mask._samples_in(file, *window)[..., :1] == 0)
        return np.ma.MaskedArray(
            picture, np.broadcast_to(self.orientation.show(missing), picture.shape).copy()
        )

    def _samples_in(self, file: BinaryIO, rows: slice, columns: slice) -> np.ndarray:
        window = (slice(0, self._planes), rows, columns, slice(0, self._samples))
        planes = self._raw.read(file, window) if self._raw else self._assemble(file, window)
        return np.moveaxis(planes[..., 0], 0, -1) if self._planes > 1 else planes[0]

    def _touched(self, rows: slice, columns: slice) -> list[tuple[int, ...]]:
        spans = [
            range(part.start // side, (part.stop - 1) // side + 1)
            for part, side in zip((rows, columns), self._segment, strict=True)
        ]
        return list(itertools.product(range(self._planes), *spans))

    def _assemble(self, file: BinaryIO, window: tuple[slice, ...]) -> np.ndarray:
        page, (_, rows, columns, _) = self._page, window
        needed = self._planes * math.prod(self._grid)
        if (listed := min(len(page.dataoffsets), len(page.databytecounts))) < needed:
            raise Refused(f"is truncated or damaged: it lists {listed:,} of its {needed:,} strips or tiles")
        size, turn = os.fstat(file.fileno()).st_size, threading.Lock()
        planes = np.empty(extent(window), page.dtype)

        def place(segment: tuple[int, ...]) -> None:
            plane, down, across = segment
            index = (plane * self._grid[0] + down) * self._grid[1] + across
            top, left = down * self._segment[0] - rows.start, across * self._segment[1] - columns.start
            target = planes[
                plane, max(top, 0) : top + self._segment[0], max(left, 0) : left + self._segment[1]
            ]
            offset, count = page.dataoffsets[index], page.databytecounts[index]
            if not (offset and count):  # a sparse file leaves out what is empty
                with np.errstate(invalid="ignore", over="ignore"):
                    target[...] = np.array(self.nodata or 0).astype(page.dtype)
                return
            if offset + count > size:
                raise truncated(size, offset + count)
            with turn:
                file.seek(offset)
                data = file.read(count)
            decoded = self._decode(data, index, jpegtables=self._tables, jpegheader=page.jpegheader)[0]
            target[...] = decoded[0, max(-top, 0) :, max(-left, 0) :][: len(target), : target.shape[1]]

        segments = self._touched(rows, columns)
        if planes.nbytes > _WORTH_THREADS and extent((rows, columns)) == page.shaped[2:4]:
            with ThreadPoolExecutor(min(8, os.cpu_count() or 1)) as pool:
                list(pool.map(place, segments))
        else:
            for segment in segments:
                place(segment)
        return planes
