"""NumPy's own format."""

from __future__ import annotations

from typing import Any, BinaryIO

import numpy as np
from numpy.lib import format as npy

from ._blocks import store
from ._raw import RawArray
from ._source import Info, Refused, Source, Window


def check_picture(shape: tuple[int, ...], dtype: np.dtype) -> None:
    """For the formats that hold any array."""
    if dtype.kind not in "buifc":
        raise Refused(f"is not an image: it holds values of type {dtype}")
    if len(shape) < 2:
        raise Refused(f"is not an image: it holds an array of shape {shape}")


class Npy(Source):
    def __init__(self, path: str) -> None:
        super().__init__(path)
        with open(path, "rb") as file:
            old = npy.read_magic(file) == (1, 0)
            shape, fortran, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(file)
            self._fortran = fortran
            self._raw = RawArray(file.tell(), shape[::-1] if fortran else shape, dtype)
        check_picture(shape, dtype)
        self.block = (1,) * len(shape)
        self.info = Info("NPY", shape, dtype.newbyteorder("="), "auto" if len(shape) > 2 else None)

    def read(self, window: Window) -> np.ndarray:
        with open(self.path, "rb") as file:
            return self._raw.read(file, window[::-1]).T if self._fortran else self._raw.read(file, window)


def write_npy(file: BinaryIO, image: Any) -> None:
    header = {"descr": npy.dtype_to_descr(image.dtype), "fortran_order": False, "shape": image.shape}
    npy.write_array_header_1_0(file, header)
    raw = RawArray(file.tell(), image.shape, image.dtype)
    store(image, lambda window, values: raw.write(file, window, values))
