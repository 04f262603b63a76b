"""Writes TIFF. A large or lazy picture is tiled, and its tiles go into the file in the order they come."""

from __future__ import annotations

import functools
import html
import itertools
import math
import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import imagecodecs
import numpy as np
import tifffile

from ._blocks import TILE, is_lazy, store, tiled
from ._source import Window

_PAGE_NAME, _TILE_OFFSETS, _TILE_BYTE_COUNTS, _GDAL_METADATA, _NODATA = 285, 324, 325, 42112, 42113
_MOST_UNTILED = 1 << 22  # pixels
_MOST_CLASSIC = 3 << 30  # bytes; offsets have 32 bits, and compression can add a little


def _is_compressed(dtype: np.dtype) -> bool:
    """The low bits of computed floats are noise: Deflate would take longer than the work, to save a tenth."""
    return dtype.kind in "bui"


def _encode_tile(values: np.ndarray) -> bytes:
    if values.shape[:2] != (TILE, TILE):
        margins = [(0, TILE - n) for n in values.shape[:2]] + [(0, 0)] * (values.ndim - 2)
        values = np.pad(values, margins)
    data = (np.packbits(values, axis=1) if values.dtype == bool else values).tobytes()
    return bytes(imagecodecs.deflate_encode(data, level=1)) if _is_compressed(values.dtype) else data


def _encode(block: np.ndarray, lead: int, threads: int) -> list[tuple[tuple[int, ...], bytes]]:
    """Each tile of a block, with its position in it."""
    height, width = block.shape[lead : lead + 2]
    corners = list(
        itertools.product(*map(range, block.shape[:lead]), range(0, height, TILE), range(0, width, TILE))
    )
    tiles = [block[tuple(front)][y : y + TILE, x : x + TILE] for *front, y, x in corners]
    with ThreadPoolExecutor(threads) as pool:
        return list(zip(corners, (pool.map if threads > 1 else map)(_encode_tile, tiles), strict=True))


def _fill_tiles(path: str, image: Any, lead: int) -> tuple[np.ndarray, np.ndarray]:
    """Append the tiles, and return their offsets and sizes in the order that TIFF lists them."""
    grid = (*image.shape[:lead], *(-(-n // TILE) for n in image.shape[lead : lead + 2]))
    offsets, sizes = np.zeros(grid, np.int64), np.zeros(grid, np.int64)
    with open(path, "ab") as file:

        def keep(window: Window, tiles: list[tuple[tuple[int, ...], bytes]]) -> None:
            for corner, data in tiles:
                *front, y, x = (n + part.start for n, part in zip(corner, window, strict=False))
                index = (*front, y // TILE, x // TILE)
                offsets[index], sizes[index] = file.tell(), len(data)
                file.write(data)

        if is_lazy(image):
            store(tiled(image, lead), keep, functools.partial(_encode, lead=lead, threads=1))
        else:
            for front in np.ndindex(*image.shape[:lead]):
                for y in range(0, image.shape[lead], 4 * TILE):
                    window = (*(slice(n, n + 1) for n in front), slice(y, y + 4 * TILE), slice(0, None))
                    keep(window, _encode(image[window], lead, min(8, os.cpu_count() or 1)))
    return offsets, sizes


def _band_names(names: Sequence[str]) -> tuple[Any, ...]:
    items = "".join(
        f'<Item name="DESCRIPTION" sample="{n}" role="description">{html.escape(name)}</Item>'
        for n, name in enumerate(names)
    )
    return (_GDAL_METADATA, "s", 0, f"<GDALMetadata>{items}</GDALMetadata>".encode(), False)


def _layout(image: Any, channels: bool, bands: bool, alpha: bool) -> dict[str, Any]:
    samples = image.shape[-1] if channels else image.shape[-3] if bands else 1
    color = channels and samples - alpha == 3
    return {
        "photometric": "rgb" if color else "minisblack",
        "planarconfig": None if samples == 1 else "contig" if channels else "separate",
        "extrasamples": [0] * (samples - (3 if color else 1) - alpha) + [2] * alpha,
    }


def write_tiff(
    path: str,
    image: Any,
    *,
    channels: bool,
    bands: bool,
    alpha: bool,
    names: Sequence[str],
    nodata: float | None,
    dpi: tuple[float, float] | None,
    tags: list[tuple[Any, ...]],
) -> None:
    """`channels` says that the last axis holds them; `bands` that the one before the rows does."""
    lead = image.ndim - 2 - channels
    if image.dtype == bool and (channels or bands):  # few readers take several samples of one bit
        image = image.astype(np.uint8)
    if nodata is not None:
        tags = [*tags, (_NODATA, "s", 0, str(nodata), False)]
    if names:
        tags = [*tags, _band_names(names) if bands else (_PAGE_NAME, "s", 0, names[0].encode(), False)]
    settings = {
        **_layout(image, channels, bands, alpha),
        "resolution": dpi and dpi[::-1],
        "extratags": tags,
        "software": "gpuvision",
    }
    size = image.shape[lead : lead + 2]
    in_tiles = is_lazy(image) or math.prod(size) > _MOST_UNTILED
    padded = image.nbytes * math.prod(-(-n // TILE) * TILE / n for n in size) if in_tiles else image.nbytes
    with tifffile.TiffWriter(path, bigtiff=padded > _MOST_CLASSIC, ome=False) as tiff:
        if in_tiles:  # headers alone, with every tile empty
            empty = itertools.repeat(b"")
            compression = "zlib" if _is_compressed(image.dtype) else None
            tiff.write(
                empty, shape=image.shape, dtype=image.dtype, tile=(TILE, TILE), compression="zlib", **settings
            )
        else:
            tiff.write(image, compression="zlib" if _is_compressed(image.dtype) else None, **settings)
    places = _fill_tiles(path, image, lead) if in_tiles else None
    if places is None and (bands or not names):
        return
    with tifffile.TiffFile(path, mode="r+") as written:
        count, wide = len(written.pages), "Q" if written.is_bigtiff else "I"
        for n, page in enumerate(written.pages):
            own = page.aspage().tags
            if names and not bands:
                own[_PAGE_NAME].overwrite(names[n * len(names) // count].encode())
            if places is not None:
                own["Compression"].overwrite(8 if compression else 1)
                for code, values in zip((_TILE_OFFSETS, _TILE_BYTE_COUNTS), places, strict=True):
                    own[code].overwrite(values.reshape(count, -1)[n].tolist(), dtype=wide)
