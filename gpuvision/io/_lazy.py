"""Reading a picture piece by piece, as a Dask array."""

from __future__ import annotations

import functools
import math
import os
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._core import checks
from .._core.axes import find_channels
from ._blocks import optional
from ._formats import open_source
from ._read import MAX_BYTES, check_size, read_window
from ._source import Path, Source, Window

_SIDE = 2048


@functools.lru_cache(maxsize=4)
def _opened(path: str, page: int | None, version: tuple[int, int]) -> Source:
    """A worker reads a file's header once, and again only if the file is another by now."""
    return open_source(path, page)


@dataclass(frozen=True)
class _Reader:
    """What travels to the workers in place of an open file."""

    path: str
    page: int | None
    masked: bool
    version: tuple[int, int]
    shape: tuple[int, ...]
    dtype: np.dtype

    @property
    def ndim(self) -> int:
        return len(self.shape)

    def __getitem__(self, index: tuple[slice | int, ...]) -> np.ndarray:
        """Dask folds a later slice of the array into the read, so an index may have steps and numbers."""
        index = index if isinstance(index, tuple) else (index,)
        index = (*index, *[slice(None)] * (self.ndim - len(index)))
        picks = [range(n)[part] for part, n in zip(index, self.shape, strict=True)]
        spans = [pick if isinstance(pick, range) else range(pick, pick + 1) for pick in picks]
        if not all(spans):
            return np.broadcast_to(np.zeros((), self.dtype), self.shape)[index].copy()
        window: Window = tuple(slice(min(s[0], s[-1]), max(s[0], s[-1]) + 1) for s in spans)
        values = read_window(_opened(self.path, self.page, self.version), window, self.masked)
        return values[tuple(slice(None, None, p.step) if isinstance(p, range) else 0 for p in picks)]


def rows_axis(source: Source) -> int:
    shape = source.info.shape
    try:
        channels = find_channels(shape, source.info.channel_axis) is not None
    except ValueError:  # many bands or narrow images: the two long axes are the ones to cut
        channels = True
    return len(shape) - 2 - channels


def _chunks(source: Source, wanted: Any) -> tuple[int, ...]:
    axis, shape = rows_axis(source), source.info.shape
    if wanted is None:
        stored = (source.block or shape)[axis : axis + 2]
        size = tuple(_SIDE if n > 2 * _SIDE else n * math.ceil(_SIDE / n) for n in stored)
    else:
        size = checks.per_axis("chunks", wanted, lambda name, value: checks.integer(name, value, 1, 2**31))
    return (*[1] * axis, *size, *shape[axis + 2 :])


def read_lazy(
    path: Path,
    *,
    page: int | None = None,
    masked: bool = False,
    chunks: int | tuple[int, int] | None = None,
    max_bytes: float | None = MAX_BYTES,
) -> Any:
    """The picture that `read` gives, as a Dask array whose chunks are read when they are needed.

    TIFF, NPY and Zarr are read in pieces. The other formats can only be decoded whole. On a cluster, the
    workers open the file themselves, under the same absolute path.

    Parameters
    ----------
    page, masked
        As in `read`.
    chunks : int or (rows, columns), optional
        The size of a chunk, which holds all channels of one page. The default is about 2048, in whole tiles.
    max_bytes : int or None
        The limit on what has to be decoded at once: a tile, a strip, or all of a PNG.

    Examples
    --------
    >>> path = getfixture("tmp_path") / "scene.tif"
    >>> gv.io.write(path, np.ones((600, 700), np.uint8))
    >>> scene = gv.io.read_lazy(path, chunks=512)
    >>> scene.chunks
    ((512, 88), (512, 188))
    >>> int(scene.sum().compute())
    420000
    """
    masked = checks.flag("masked", masked)
    source = open_source(path, page)
    shape, dtype, status = source.info.shape, source.info.dtype, os.stat(source.path)
    check_size(source, source.block or shape, max_bytes)
    size = _chunks(source, chunks)
    version = (status.st_mtime_ns, status.st_ino)
    reader = _Reader(os.path.abspath(source.path), page, masked, version, shape, dtype)
    arrays = optional("dask.array")
    nothing = np.empty((0,) * len(shape), dtype)
    lazy = arrays.from_array(
        reader,
        chunks=size if source.block else shape,
        name=f"read-{optional('dask.base').tokenize(repr(reader), size)}",
        meta=np.ma.MaskedArray(nothing) if masked else nothing,
        asarray=False,
        fancy=False,
        inline_array=True,
    )
    return lazy.rechunk(size)
