"""From the samples that a TIFF page stores to the grey or RGB that a viewer shows."""

from __future__ import annotations

from typing import Any

import numpy as np

from ._source import Refused

_MIN_IS_WHITE, _PALETTE, _INKS, _YCBCR = 0, 3, 5, 6
_UNREAD = {8: "CIELAB", 9: "ICCLAB", 10: "ITULAB", 32844: "LogL", 32845: "LogLuv"}
_JPEG = (6, 7, 33007, 34892)  # their decoder gives RGB already
_PREMULTIPLIED, _STRAIGHT = 1, 2


def _palette(colormap: np.ndarray) -> np.ndarray:
    """The 16-bit table, in 8 bits if it was made from 8."""
    table = colormap.T
    if table.max() < 256:
        return table.astype(np.uint8)
    if np.isin(table & 255, (0, 255)).all() or (table % 257 == 0).all():
        return (table >> 8).astype(np.uint8)
    return table


def _like(values: np.ndarray, samples: np.ndarray, white: float) -> np.ndarray:
    return (values if samples.dtype.kind == "f" else np.rint(values).clip(0, white)).astype(samples.dtype)


class Colors:
    """Converts arrays of shape (H, W, samples) from one page."""

    def __init__(self, page: Any) -> None:
        self._kind, self._bits = page.photometric, page.bitspersample
        if 262 not in page.tags and self._bits != 1:
            self._kind = 1  # without the tag, only a fax is taken as min-is-white
        if self._kind in _UNREAD:
            raise Refused(f"is a TIFF in {_UNREAD[self._kind]} colours; save it as RGB or grey")
        if self._kind == _YCBCR and page.compression in _JPEG and page.planarconfig == 1:
            self._kind = 2
        self._table = _palette(page.colormap) if self._kind == _PALETTE else None
        self._extras = len(page.extrasamples)
        self._premultiplied = page.extrasamples[-1:] == (_PREMULTIPLIED,)
        self.alpha = self._premultiplied or page.extrasamples[-1:] == (_STRAIGHT,)
        self._spread = self._bits in range(2, 8) and not page.is_geotiff  # a map's few bits are classes
        example = self.shown(np.zeros((1, 1, page.samplesperpixel), page.dtype))
        self.channels, self.dtype = example.shape[-1], example.dtype

    def _white(self, dtype: np.dtype) -> Any:
        if dtype.kind == "u":
            return 255 if self._spread or not isinstance(self._bits, int) else 2**self._bits - 1
        return np.iinfo(dtype).max if dtype.kind == "i" else 1

    def shown(self, samples: np.ndarray) -> np.ndarray:
        if self._table is not None:
            colors = self._table.take(samples[..., 0], axis=0)
            return np.dstack([colors, samples[..., 1:]]) if self._extras else colors
        if self._spread:
            samples = np.rint(samples * np.float32(255 / (2**self._bits - 1))).astype(np.uint8)
        white, count = self._white(samples.dtype), max(1, samples.shape[-1] - self._extras)
        colors = own = samples[..., :count]
        if self._premultiplied:
            opacity = samples[..., -1:] / white
            colors = _like(colors / np.where(opacity > 0, opacity, 1), samples, white)
        if self._kind == _MIN_IS_WHITE:
            colors = ~colors if samples.dtype.kind in "bi" else white - colors
        elif self._kind == _INKS and count == 4:
            light = 1 - colors.astype(np.float32) / white
            colors = _like(white * light[..., :3] * light[..., 3:], samples, white)
        elif self._kind == _YCBCR and count == 3:
            centred = colors - np.array([0, 1, 1], np.float32) * ((white + 1) // 2)
            mixing = np.array([[1, 1, 1], [0, -0.344136, 1.772], [1.402, -0.714136, 0]], np.float32)
            colors = _like(centred @ mixing, samples, white)
        if colors is own:
            return samples
        return np.dstack([colors, samples[..., count:]]) if self._extras else colors
