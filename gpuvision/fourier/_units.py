"""The units in which each plane is worked on."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._backends.device import Buffer, Device
from .._core.statistics import Summary


def _usable(scale: np.ndarray) -> np.ndarray:
    return np.clip(np.where(scale > 0, scale, 1), 1e-37, 1e37)


class Units(NamedTuple):
    """Each plane is taken as ``(value - zero) / scale``, so that no gain or offset strains float32."""

    zero: np.ndarray
    scale: np.ndarray

    @classmethod
    def centred(cls, summary: Summary) -> Units:
        """The mean is 0 and the range is 1."""
        mean = np.clip(summary.total / summary.pixels, summary.low, summary.high)
        return cls(mean, _usable(summary.high - summary.low))

    @classmethod
    def positive(cls, summary: Summary) -> Units:
        """Black is 0, unless there are values below it, and the mean is 1."""
        black = np.minimum(summary.low, 0)
        return cls(black, _usable(cls.centred(summary).zero - black))

    def _table(self, axes: int) -> np.ndarray:
        return np.array([self.zero, 1 / self.scale, self.scale], np.float32).reshape(3, -1, *[1] * (axes - 1))

    def into(self, values: np.ndarray) -> np.ndarray:
        zero, reciprocal, _ = self._table(values.ndim)
        return (values - zero) * reciprocal

    def back(self, values: np.ndarray) -> np.ndarray:
        zero, _, scale = self._table(values.ndim)
        return values * scale + zero

    def on(self, device: Device) -> Buffer:
        """For kernels: the zero, the scale's reciprocal and the scale of each plane."""
        return device.upload(self._table(1).T)
