"""What the readers of all formats have in common."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import Literal

import numpy as np

Path = str | os.PathLike[str]
Window = tuple[slice, ...]  # one slice per axis, each with a start and a stop


@dataclass(frozen=True)
class Info:
    """What a file's header says about its picture.

    Attributes
    ----------
    format
        ``"PNG"``, ``"JPEG"``, ``"TIFF"``, ``"PNM"``, ``"BMP"``, ``"WebP"``, ``"NPY"`` or ``"Zarr"``.
    shape, dtype
        Those of the array that `read` returns.
    channel_axis
        What to pass on with that array. It is ``"auto"`` where the file does not say.
    alpha
        Whether the last channel is opacity.
    pages
        How many pages the file has, not counting masks and reduced copies.
    nodata
        The value that stands for a missing pixel, if the file names one.
    masked
        Whether the file marks missing pixels, by such a value or by a mask.
    georeferenced
        Whether it has GeoTIFF tags.
    dpi
        Pixels per inch as (y, x), if given.
    names
        The names of its bands or pages, if given.
    """

    format: str
    shape: tuple[int, ...]
    dtype: np.dtype
    channel_axis: int | Literal["auto"] | None = None
    alpha: bool = False
    pages: int = 1
    nodata: float | None = None
    masked: bool = False
    georeferenced: bool = False
    dpi: tuple[float, float] | None = None
    names: tuple[str, ...] = ()


class Refused(ValueError):
    """A reader's own complaint, worded to follow the file's name."""


class UnequalPages(Refused):
    """The pages of a file do not stack."""


def truncated(size: int, needed: int) -> Refused:
    return Refused(f"is truncated: it has {size:,} bytes and needs at least {needed:,}")


class Source:
    """A picture whose header has been read. It keeps no file open, and threads may share it."""

    info: Info
    # The piece that is decoded at once, as a shape. None if that is the whole picture.
    block: tuple[int, ...] | None = None

    def __init__(self, path: str) -> None:
        self.path = path

    def read(self, window: Window) -> np.ndarray:
        """The pixels in a window of `info.shape`."""
        return self.decode()[window]

    def decode(self) -> np.ndarray:
        """The whole picture. A reader defines either this or `read`."""
        return self.read(whole(self.info.shape))

    def read_masked(self, window: Window) -> np.ndarray:
        values = self.read(window)
        return np.ma.MaskedArray(values, find_missing(values, self.info.nodata))


def whole(shape: tuple[int, ...]) -> Window:
    return tuple(slice(0, n) for n in shape)


def extent(window: Window) -> tuple[int, ...]:
    return tuple(part.stop - part.start for part in window)


def find_missing(values: np.ndarray, nodata: float | None) -> np.ndarray:
    """Where values are NaN or the no-data value."""
    if values.dtype.kind != "f":
        return np.zeros(values.shape, bool) if nodata is None else values == nodata
    missing = np.isnan(values)
    if nodata is not None:
        # The value is stored as text, and the lowest float32 often with too few digits to match exactly.
        with np.errstate(over="ignore"):
            missing |= values == values.dtype.type(nodata)
        limit = float(np.finfo(values.dtype).max)
        if abs(abs(nodata) / limit - 1) < 1e-5:
            missing |= values == np.copysign(limit, nodata)
    return missing


def picture_shape(size: tuple[int, int], channels: int) -> tuple[int, ...]:
    return size if channels == 1 else (*size, channels)
