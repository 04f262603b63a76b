"""Tells a file's format by its content, opens it, and turns whatever a decoder says into one plain error."""

from __future__ import annotations

import contextlib
import contextvars
import logging
import os
import re
import stat
from collections.abc import Iterator
from typing import Any

from .._core import checks
from ._source import Refused, Source, UnequalPages

_SIGNATURES = {
    "PNG": rb"\x89PNG\r\n\x1a\n",
    "JPEG": rb"\xff\xd8\xff",
    "TIFF": rb"II[*+]\0|MM\0[*+]",
    "PNM": rb"P[1-6Ff](\s+[#\d]|#)",
    "BMP": rb"BM.{12}[\x0c\x28\x34\x38\x40\x6c\x7c]\0\0\0",
    "WebP": rb"RIFF.{4}WEBP",
    "NPY": rb"\x93NUMPY",
}
_ZARR_MARKS = ("zarr.json", ".zarray", ".zgroup")

_decoding = contextvars.ContextVar("decoding", default=False)
for _library in ("tifffile", "imagecodecs"):  # they log remarks about valid files, which would be printed
    logging.getLogger(_library).addFilter(lambda record: not _decoding.get())


def checked_path(path: Any, name: str = "path") -> str:
    if not isinstance(path, str | bytes | os.PathLike):
        raise TypeError(f"{name} must be the name of a file, not a {type(path).__name__}")
    return os.fsdecode(path)


def identify(path: str) -> str | None:
    """The format of a file or a Zarr folder, or None if it is no image."""
    mode = os.stat(path).st_mode
    if stat.S_ISDIR(mode):
        return "Zarr" if any(os.path.isfile(os.path.join(path, mark)) for mark in _ZARR_MARKS) else None
    if not stat.S_ISREG(mode):  # opening a pipe would wait for ever
        return None
    with open(path, "rb") as file:
        start = file.read(64)
    return next((name for name, mark in _SIGNATURES.items() if re.match(mark, start, re.DOTALL)), None)


@contextlib.contextmanager
def decoding(path: str, format: str) -> Iterator[None]:
    """Keep decoders quiet, and name the file in their errors, which come in every class."""
    token = _decoding.set(True)
    try:
        yield
    except Refused as error:
        kind = UnequalPages if isinstance(error, UnequalPages) else ValueError
        raise kind(f"{path} {error}") from None
    except (MemoryError, ModuleNotFoundError):
        raise
    except Exception as error:
        if isinstance(error, OSError) and error.filename:
            raise
        cause = str(error) or type(error).__name__
        raise ValueError(f"{path} is a truncated, damaged or unsupported {format} file: {cause}") from error
    finally:
        _decoding.reset(token)


def _open(path: str, format: str, page: int | None) -> Source:
    """Each reader is imported when it is needed, since the decoders are slow to load."""
    if format == "TIFF":
        from ._tiff import Tiff

        return Tiff(path, page)
    if page not in (None, 0, -1):
        raise Refused(f"has no page {page}: only TIFF files have more than page 0")
    if format == "PNG":
        from ._png import Png

        return Png(path)
    if format == "PNM":
        from ._pnm import Pnm

        return Pnm(path)
    if format == "NPY":
        from ._npy import Npy

        return Npy(path)
    if format == "Zarr":
        from ._zarr import Zarr

        return Zarr(path)
    from ._pillow import Pillow

    return Pillow(path, format)


def open_source(path: Any, page: int | None = None) -> Source:
    path = checked_path(path)
    page = None if page is None else checks.integer("page", page, -(2**31), 2**31)
    if (format := identify(path)) is None:
        if os.path.isdir(path):
            raise ValueError(f"{path} is not an image: it is a folder")
        cause = f"its content is none of {', '.join(_SIGNATURES)}" if os.path.getsize(path) else "it is empty"
        raise ValueError(f"{path} is not an image: {cause}")
    with decoding(path, format):
        source = _open(path, format, page)
        if min(source.info.shape) < 1:
            raise Refused(f"holds no pixels: its shape is {source.info.shape}")
    return source


def open_header(path: Any, page: int | None = None) -> Source:
    """The same, but the first page stands for a file whose pages do not stack."""
    try:
        return open_source(path, page)
    except UnequalPages:
        return open_source(path, 0)
