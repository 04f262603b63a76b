"""TIFF: which pages make the picture, and what their tags say about it."""

from __future__ import annotations

import html
import math
import re
import struct
from typing import Any

import numpy as np
import tifffile

from ._georeference import Georeference
from ._source import Info, Refused, Source, UnequalPages, Window, extent, picture_shape, truncated
from ._tiff_page import Page

_PAGE_NAME, _GDAL_METADATA = 285, 42112
# Cameras leave broken tags of their own in sound files. These are the baseline's, JPEG's and GeoTIFF's.
_NEEDED_TAGS = {*range(256, 533), 33550, 33922, 34264, 34735, 34736, 34737, 42112, 42113}
_SLIDE_FORMATS = {"svs", "philips", "bif", "qpi"}  # their pyramids and labels are not marked as such
_BAND_NAME = re.compile(r'<Item name="DESCRIPTION"[^>]*>([^<]*)</Item>')


def _check_complete(tiff: Any) -> None:
    """Where a file is cut short, tifffile just leaves out the pages and tags that are lost."""
    if not len(tiff.pages):
        raise Refused("is truncated or damaged: it has no readable page")
    file, layout = tiff.filehandle, tiff.tiff
    file.seek(tiff.pages.next_page_offset)
    link = file.read(layout.offsetsize).ljust(layout.offsetsize, b"\xff")
    if struct.unpack(layout.offsetformat, link)[0] + layout.tagnosize > file.size:
        raise Refused(f"is truncated: it breaks off after page {len(tiff.pages) - 1}")
    file.seek(tiff.pages[-1].offset)
    count = struct.unpack(layout.tagnoformat, file.read(layout.tagnosize))[0]
    for code, kind, length, value in struct.iter_unpack(
        layout.tagheaderformat, file.read(count * layout.tagsize)
    ):
        size = length * struct.calcsize(tifffile.TIFF.DATA_FORMATS.get(kind, "0B"))
        end = struct.unpack(layout.offsetformat, value)[0] + size
        if code in _NEEDED_TAGS and size > len(value) and end > file.size:
            raise truncated(file.size, end)


def _full_size(tiff: Any) -> list[tuple[Any, Any]]:
    """The pages that are pictures in their own right, each with its mask or None."""
    every = [page.aspage() for page in tiff.pages]
    if tiff.flags & _SLIDE_FORMATS:
        return [(page.aspage(), None) for page in tiff.series[0].pages]
    pages: list[tuple[Any, Any]] = []
    for page in [page for page in every if not page.is_reduced] or every[:1]:
        if page.is_mask and pages and page.shaped[2:4] == pages[-1][0].shaped[2:4]:
            pages[-1] = (pages[-1][0], page)
        else:
            pages.append((page, None))
    return pages


def _dpi(page: Any) -> tuple[float, float] | None:
    per_inch = {2: 1, 3: 2.54}.get(page.resolutionunit)
    x, y = (page.tags.valueof(code, (0, 0)) for code in (282, 283))
    if not (per_inch and isinstance(x, tuple) and isinstance(y, tuple) and all(x + y)):
        return None
    return y[0] / y[1] * per_inch, x[0] / x[1] * per_inch


def _stack_shape(tiff: Any, count: int) -> tuple[int, ...]:
    """The axes in front. A file from tifffile, as ours are, records them."""
    recorded = tuple((tiff.shaped_metadata or [{}])[0].get("shape", ()))
    lead = recorded[: -len(tiff.pages.first.shape)]
    if recorded[len(lead) :] == tiff.pages.first.shape and math.prod(lead) == count:
        return lead
    return (count,) if count > 1 else ()


class Tiff(Source):
    def __init__(self, path: str, page: int | None) -> None:
        super().__init__(path)
        with open(path, "rb") as file, tifffile.TiffFile(file) as tiff:
            _check_complete(tiff)
            found = [(each, mask, 0) for each, mask in _full_size(tiff)]
            first = found[0][0]
            if len(found) == 1 and (tiff.is_imagej or tiff.is_shaped) and tiff.series[0].is_truncated:
                # ImageJ writes one header for a stack of over 4 GB.
                found = [(first, None, n * first.nbytes) for n in range(tiff.series[0].size // first.size)]
            count = len(found)
            if page is not None:
                if not -count <= page < count:
                    raise Refused(f"has no page {page}: its pages are 0 to {count - 1}")
                found = [found[page]]
            self._pages = [Page(each, shift) for each, _, shift in found]
            for own, (_, mask, _) in zip(self._pages, found, strict=True):
                own.mask = None if mask is None else Page(mask)
            self._lead = _stack_shape(tiff, count) if page is None else ()
            self._describe([each for each, _, _ in found], count)

    def _describe(self, headers: list[Any], count: int) -> None:
        first, colors = self._pages[0], self._pages[0].colors
        kinds = [f"{picture_shape(p.size, p.colors.channels)} {p.colors.dtype}" for p in self._pages]
        if other := next((n for n, kind in enumerate(kinds) if kind != kinds[0]), None):
            raise UnequalPages(
                f"has {count} pages that do not stack: page 0 is {kinds[0]} and page {other} is "
                f"{kinds[other]}; choose one with page="
            )
        self.georeference = Georeference.of(headers[0], first.orientation)
        self.block = (*[1] * len(self._lead), *picture_shape(first.block, colors.channels))
        names = _BAND_NAME.findall(str(headers[0].tags.valueof(_GDAL_METADATA, "")))
        dpi = _dpi(headers[0])
        self.info = Info(
            "TIFF",
            (*self._lead, *picture_shape(first.size, colors.channels)),
            colors.dtype,
            channel_axis=-1 if colors.channels > 1 else None,
            alpha=colors.alpha and colors.channels > 1,
            pages=count,
            nodata=first.nodata,
            masked=first.nodata is not None or first.mask is not None,
            georeferenced=self.georeference is not None,
            dpi=dpi and first.orientation.swap(*dpi),
            names=tuple(map(html.unescape, names))
            or tuple(str(name) for each in headers if (name := each.tags.valueof(_PAGE_NAME))),
        )

    def read(self, window: Window, masked: bool = False) -> np.ndarray:
        lead = len(self._lead)
        rows, columns, *channels = window[lead:]
        chosen = np.arange(len(self._pages)).reshape(self._lead)[window[:lead]].ravel()
        with open(self.path, "rb") as file:
            pictures = (self._pages[n].read(file, rows, columns, masked)[:, :, *channels] for n in chosen)
            if len(chosen) == 1:
                return next(pictures).reshape(extent(window))
            if masked:
                return np.ma.stack(list(pictures)).reshape(extent(window))
            stack = np.empty((len(chosen), *extent(window[lead:])), self.info.dtype)
            for place, picture in zip(stack, pictures, strict=True):
                place[...] = picture.reshape(place.shape)
        return stack.reshape(extent(window))

    def read_masked(self, window: Window) -> np.ndarray:
        return self.read(window, masked=True)
