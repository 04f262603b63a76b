"""PNG, through libpng: Pillow would cut 16-bit colour down to 8 bits."""

from __future__ import annotations

import io
import os
import struct
import zlib
from typing import BinaryIO

import imagecodecs
import numpy as np

from ._orientation import exif_orientation
from ._source import Info, Refused, Source, picture_shape, truncated

_CHANNELS = {0: 1, 2: 3, 3: 3, 4: 2, 6: 4}  # by colour type; 3 is a palette
_HEADER_END = 33
_INCH = 0.0254


def _survey(file: BinaryIO) -> tuple[dict[bytes, bytes], int]:
    """The chunks that describe the picture, and the least size that the file must have."""
    size, position, chunks = os.fstat(file.fileno()).st_size, 8, {}
    while position + 12 <= size:
        file.seek(position)
        length, kind = struct.unpack(">I4s", file.read(8))
        position += length + 12
        if kind in (b"IHDR", b"tRNS", b"eXIf", b"pHYs") and position <= size:
            chunks[kind] = file.read(length)
        if kind == b"IEND":
            return chunks, position
    return chunks, position + 12


class Png(Source):
    def __init__(self, path: str) -> None:
        super().__init__(path)
        with open(path, "rb") as file:
            chunks, self._end = _survey(file)
        if b"IHDR" not in chunks:
            raise Refused("is truncated or damaged: its PNG header is missing")
        width, height, depth, color = struct.unpack(">IIBB", chunks[b"IHDR"][:10])
        if color not in _CHANNELS:
            raise Refused(f"is damaged: PNG has no colour type {color}")
        channels = _CHANNELS[color] + (color < 4 and b"tRNS" in chunks)
        self._orientation = exif_orientation(chunks.get(b"eXIf", b""))
        x, y, metric = struct.unpack(">IIB", chunks.get(b"pHYs", b"").ljust(9, b"\0")[:9])
        self.info = Info(
            "PNG",
            picture_shape(self._orientation.swap(height, width), channels),
            np.dtype(bool if depth == channels == 1 else np.uint16 if depth == 16 else np.uint8),
            channel_axis=-1 if channels > 1 else None,
            alpha=channels in (2, 4),
            dpi=self._orientation.swap(y * _INCH, x * _INCH) if metric and x and y else None,
        )

    def decode(self) -> np.ndarray:
        with open(self.path, "rb") as file:
            data = file.read()
        if len(data) < self._end:
            raise truncated(len(data), self._end)
        return self._orientation.show(imagecodecs.png_decode(data)).astype(self.info.dtype, copy=False)


def write_png(file: BinaryIO, image: np.ndarray, dpi: tuple[float, float] | None) -> None:
    if image.dtype == bool:
        from PIL import Image

        Image.fromarray(image).save(packed := io.BytesIO(), "PNG")
        data = packed.getvalue()
    else:
        data = bytes(imagecodecs.png_encode(np.ascontiguousarray(image), level=3))
    file.write(data[:_HEADER_END])
    if dpi and max(dpi) / _INCH < 2**31:
        chunk = b"pHYs" + struct.pack(">IIB", round(dpi[1] / _INCH), round(dpi[0] / _INCH), 1)
        file.write(struct.pack(">I", 9) + chunk + struct.pack(">I", zlib.crc32(chunk)))
    file.write(data[_HEADER_END:])
