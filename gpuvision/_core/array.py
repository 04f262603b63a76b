"""`gv.Array`: an image that stays on its device between calls."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from .._backends.device import Device
from .._backends.selection import DeviceSpec, get_device
from .convert import astype
from .kinds import Image, Resident, ResidentOperand, operand


class Array(Resident):
    """An array in a device's memory. Make one with `asarray`."""

    __slots__ = ()
    __module__ = "gpuvision"

    @property
    def shape(self) -> tuple[int, ...]:
        return self._buffer.shape

    @property
    def dtype(self) -> np.dtype:
        return self._buffer.dtype

    @property
    def device(self) -> Device:
        return self._buffer.device

    def numpy(self) -> np.ndarray:
        """A copy on the host."""
        values = self._buffer.numpy()
        return values.copy() if self.device.limits.shares_host_memory else values

    def to(self, device: DeviceSpec) -> Array:
        """The array on another device, or itself if it is there."""
        return asarray(self, get_device(device))

    def astype(self, dtype: DTypeLike) -> Array:
        return self._of(astype(self._buffer, dtype))

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> np.ndarray:
        return np.asarray(self.numpy(), dtype)

    def __dlpack__(self, **options: Any) -> Any:
        return self.device.dlpack_exporter(self._buffer).__dlpack__(**options)

    def __dlpack_device__(self) -> tuple[int, int]:
        return self.device.dlpack_exporter(self._buffer).__dlpack_device__()


def asarray(a: Image, device: DeviceSpec = None) -> Array:
    """Put an array on a device, where the results of calls on it will stay."""
    source = operand(a, "a", complex_too=True)
    target = get_device(source.device if device is None else device)
    if isinstance(source, ResidentOperand) and source.device is target:
        return a if isinstance(a, Array) else Array._of(source.buffer())
    values = source.numpy()
    return Array._of(target.upload(values.astype(values.dtype.newbyteorder("="), copy=False)))
