"""Reading a picture into memory."""

from __future__ import annotations

import math

import numpy as np

from .._core import checks
from ._formats import decoding, open_header, open_source
from ._source import Info, Path, Source, Window, whole

MAX_BYTES = 2 << 30


def check_size(source: Source, shape: tuple[int, ...], max_bytes: float | None) -> None:
    """Refuse to decode a piece of this shape, on the header's word alone."""
    if max_bytes is None:
        return
    needed = math.prod(shape) * source.info.dtype.itemsize
    if needed > checks.number("max_bytes", max_bytes, 0):
        remedy = (
            "read it in pieces with" if shape != (source.block or shape) else "save it as a tiled TIFF for"
        )
        raise ValueError(
            f"{source.path} claims {' x '.join(map(str, shape))} values of {source.info.dtype}, which is "
            f"{needed:,} bytes and over the limit of {int(max_bytes):,}; "
            f"{remedy} gpuvision.io.read_lazy, or raise max_bytes"
        )


def read_window(source: Source, window: Window, masked: bool) -> np.ndarray:
    with decoding(source.path, source.info.format):
        values = source.read_masked(window) if masked else source.read(window)
    return values if values.flags.c_contiguous and values.flags.writeable else values.copy(order="C")


def read(
    path: Path, *, page: int | None = None, masked: bool = False, max_bytes: float | None = MAX_BYTES
) -> np.ndarray:
    """Read a picture as a viewer shows it, at its full depth.

    PNG, JPEG, TIFF, PNM, BMP, WebP, NPY and Zarr are known by their content. Palettes and CMYK become RGB,
    white is the highest value, and the orientation tag is applied. A bilevel picture is bool, True on white.

    Parameters
    ----------
    page : int, optional
        One page of a TIFF, counted from 0. By default all pages are stacked, which needs them to be alike.
    masked : bool
        Return a masked array that hides NaN, the file's no-data value and what its mask leaves out.
    max_bytes : int or None
        A picture that would take more memory is refused before it is decoded. The default is 2 GiB.

    Returns
    -------
    ndarray
        (H, W) or (H, W, channels), with pages in front if there are several.

    Examples
    --------
    >>> path = getfixture("tmp_path") / "deep.png"
    >>> gv.io.write(path, np.full((2, 3, 3), 1000, np.uint16))
    >>> gv.io.read(path)[0, 0]
    array([1000, 1000, 1000], dtype=uint16)
    """
    masked = checks.flag("masked", masked)
    source = open_source(path, page)
    check_size(source, source.info.shape, max_bytes)
    if source.block:  # a small picture can claim huge tiles
        check_size(source, source.block, max_bytes and max(max_bytes, MAX_BYTES))
    return read_window(source, whole(source.info.shape), masked)


def info(path: Path, *, page: int | None = None) -> Info:
    """Describe a file from its header, without decoding it.

    Of a TIFF whose pages do not stack, it describes the first unless `page` names another.

    Examples
    --------
    >>> path = getfixture("tmp_path") / "stack.tif"
    >>> gv.io.write(path, np.zeros((5, 30, 40), np.float32))
    >>> found = gv.io.info(path)
    >>> found.format, found.shape, found.pages
    ('TIFF', (5, 30, 40), 5)
    """
    return open_header(path, page).info
