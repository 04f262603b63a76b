"""The NumPy backend: plain arrays, on which each operation runs its reference."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence

import numpy as np
from numpy.typing import DTypeLike

from .device import Buffer, Device, Limits


def _physical_memory() -> int:
    try:
        return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, ValueError, OSError):  # Windows has no sysconf
        return 8 << 30


class NumpyDevice(Device):
    id = backend = "numpy"
    kind = "cpu"
    name = "NumPy and SciPy"
    driver = f"NumPy {np.__version__}"
    memory = _physical_memory()
    limits = Limits("cpu", 1, 1, 1, sys.maxsize, (1, 1, 1), shares_host_memory=True)

    def check_process(self) -> None:
        """NumPy survives a fork."""

    def synchronize(self) -> None:
        """NumPy finishes each call before it returns."""

    def empty(self, shape: Sequence[int], dtype: DTypeLike = np.float32) -> Buffer:
        return self.borrow(np.empty(shape, dtype))

    def upload(self, array: np.ndarray) -> Buffer:
        return self.borrow(np.array(array, order="C"))

    def borrow(self, array: np.ndarray) -> Buffer:
        return Buffer(self, array.shape, array.dtype, np.asarray(array, order="C"))

    def download(self, buffer: Buffer) -> np.ndarray:
        return buffer.memory.reshape(-1).view(buffer.dtype).reshape(buffer.shape)


NUMPY = NumpyDevice()
