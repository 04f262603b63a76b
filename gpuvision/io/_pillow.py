"""JPEG, BMP and WebP, through Pillow."""

from __future__ import annotations

import threading
import warnings
from importlib import import_module
from typing import Any, BinaryIO

import numpy as np
from PIL import Image

from ._orientation import exif_orientation
from ._source import Info, Source, picture_shape

_PLUGINS = {"JPEG": "Jpeg", "BMP": "Bmp", "WebP": "WebP"}
_SETTINGS: dict[str, dict[str, Any]] = {
    "JPEG": {"quality": 95, "subsampling": 0},
    "BMP": {},
    "WebP": {"lossless": True, "exact": True},
}
_changing_filters = threading.Lock()


def _open(file: BinaryIO, format: str) -> Image.Image:
    """Straight from the plugin, since `Image.open` has a size limit of its own in place of the caller's."""
    name = _PLUGINS[format]
    opener = getattr(import_module(f"PIL.{name}ImagePlugin"), f"{name}ImageFile")
    with _changing_filters, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="PIL")  # about damaged metadata
        return opener(file)


class Pillow(Source):
    def __init__(self, path: str, format: str) -> None:
        super().__init__(path)
        with open(path, "rb") as file:
            picture = _open(file, format)
        colored = "RGBA" if picture.has_transparency_data else "RGB"
        self._mode = picture.mode if picture.mode in ("1", "L") else colored
        self._orientation = exif_orientation(picture.info.get("exif", b""))
        x, y = map(float, picture.info.get("dpi", (0, 0)))
        self.info = Info(
            format,
            picture_shape(self._orientation.swap(picture.height, picture.width), len(self._mode)),
            np.dtype(bool if self._mode == "1" else np.uint8),
            channel_axis=-1 if len(self._mode) > 1 else None,
            alpha=self._mode == "RGBA",
            dpi=self._orientation.swap(y, x) if x > 0 and y > 0 else None,
        )

    def decode(self) -> np.ndarray:
        with open(self.path, "rb") as file:
            picture = _open(file, self.info.format)
            stored = np.asarray(picture if picture.mode == self._mode else picture.convert(self._mode))
        if self._mode == "1":
            stored = stored.view(np.uint8) != 0  # Pillow's True is the byte 255
        return self._orientation.show(stored)


def write_pillow(file: BinaryIO, image: np.ndarray, format: str, dpi: tuple[float, float] | None) -> None:
    resolution = {"dpi": dpi[::-1]} if dpi and max(dpi) < 2**16 else {}
    Image.fromarray(image).save(file, format.upper(), **_SETTINGS[format], **resolution)
