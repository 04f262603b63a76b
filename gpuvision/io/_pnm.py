"""The Netpbm formats PBM, PGM and PPM, in binary and as text, and PFM for floats."""

from __future__ import annotations

import math
import re
from typing import BinaryIO

import numpy as np

from ._raw import RawArray
from ._source import Info, Refused, Source, picture_shape, whole

_FIELD = rb"(?:\s|#[^\r\n]*[\r\n])++([^\s#]+)"
_END = rb"(?:#[^\r\n]*)?\s"
_HEADER = re.compile(rb"P[14]" + 2 * _FIELD + _END + rb"|P[2356Ff]" + 3 * _FIELD + _END)


class Pnm(Source):
    _stored: np.dtype

    def __init__(self, path: str) -> None:
        super().__init__(path)
        with open(path, "rb") as file:
            start = file.read(1 << 16)
        if not (header := _HEADER.match(start)):
            raise Refused("is truncated or damaged: its PNM header is incomplete")
        width, height, *last = (field for field in header.groups() if field)
        self._kind, self._offset = chr(start[1]), header.end()
        if self._kind in "Ff":
            self._stored = np.dtype("<f4" if float(last[0]) < 0 else ">f4")
        elif self._kind in "14":
            self._stored = np.dtype(bool)
        elif 0 < int(last[0]) < 65536:
            self._stored = np.dtype(">u2" if int(last[0]) > 255 else "u1")
        else:
            raise Refused(f"is damaged: its white level is {int(last[0])}, and PNM allows 1 to 65535")
        color = self._kind in "36F"
        shape = picture_shape((int(height), int(width)), 3 if color else 1)
        self.info = Info("PNM", shape, self._stored.newbyteorder("="), channel_axis=-1 if color else None)

    def decode(self) -> np.ndarray:
        shape = self.info.shape
        with open(self.path, "rb") as file:
            if self._kind in "123":
                file.seek(self._offset)
                return self._parse(re.sub(rb"#[^\r\n]*", b"", file.read())).reshape(shape)
            if self._kind == "4":
                packed = (shape[0], (shape[1] + 7) // 8)
                bits = RawArray(self._offset, packed, np.dtype(np.uint8)).read(file, whole(packed))
                return np.unpackbits(bits, axis=1, count=shape[1]) == 0
            values = RawArray(self._offset, shape, self._stored).read(file, whole(shape))
        return values[::-1] if self._kind in "Ff" else values

    def _parse(self, text: bytes) -> np.ndarray:
        count, bilevel = math.prod(self.info.shape), self._kind == "1"
        if bilevel:  # its digits need no space between them
            numbers = np.frombuffer(b"".join(text.split())[:count], np.uint8) - np.uint8(ord("0"))
        else:
            numbers = np.array(text.split(maxsplit=count)[:count], dtype=bytes).astype(np.int64)
        if len(numbers) < count:
            raise Refused(f"is truncated: it has {len(numbers):,} of {count:,} values")
        if numbers.min() < 0 or numbers.max() > (1 if bilevel else np.iinfo(self._stored).max):
            raise Refused("is damaged: it has values beyond its white level")
        return numbers == 0 if bilevel else numbers.astype(self.info.dtype)


def write_pnm(file: BinaryIO, image: np.ndarray) -> None:
    color, size = image.ndim == 3, f"{image.shape[1]} {image.shape[0]}"
    if image.dtype == bool:
        header, values = f"P4\n{size}\n", np.packbits(~image, axis=1)
    elif image.dtype == np.float32:
        header, values = f"P{'F' if color else 'f'}\n{size}\n-1.0\n", image[::-1].astype("<f4")
    else:
        header = f"P{6 if color else 5}\n{size}\n{np.iinfo(image.dtype).max}\n"
        values = image.astype(image.dtype.newbyteorder(">"))
    file.write(header.encode() + values.tobytes())
