"""The interface that every backend implements, and the arrays that live on it."""

from __future__ import annotations

import math
import os
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import DTypeLike

from .errors import DeviceMemoryError, DeviceUnavailableError
from .source import Source

Schedule = Literal["cpu", "gpu"]


@dataclass(frozen=True)
class Limits:
    """What kernels and launches may assume of a device."""

    schedule: Schedule
    lanes: int  # floats in a `vfloat`
    group: int  # work-items in a group: 1 under the CPU schedule, else 64, 128 or 256
    units: int  # cores, or a GPU's multiprocessors
    largest_buffer: int
    max_groups: tuple[int, int, int]  # in one launch; larger grids are split
    shares_host_memory: bool = False


class Buffer:
    """A C-contiguous array in one device's memory. `memory` is the backend's own handle."""

    __slots__ = ("device", "dtype", "memory", "shape")

    def __init__(self, device: Device, shape: Sequence[int], dtype: DTypeLike, memory: Any) -> None:
        self.device = device
        self.shape = tuple(map(int, shape))
        self.dtype = np.dtype(dtype)
        self.memory = memory

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def nbytes(self) -> int:
        return self.size * self.dtype.itemsize

    @property
    def on_host(self) -> bool:
        """Whether this is the NumPy device's, where references run in place of kernels."""
        return self.device.backend == "numpy"

    def view(self, shape: Sequence[int], dtype: DTypeLike | None = None) -> Buffer:
        """The same bytes under another shape or dtype."""
        other = Buffer(self.device, shape, self.dtype if dtype is None else dtype, self.memory)
        if other.nbytes != self.nbytes:
            raise ValueError(f"cannot view {self.shape} {self.dtype} as {other.shape} {other.dtype}")
        return other

    def empty_like(self, dtype: DTypeLike = np.float32) -> Buffer:
        return self.device.empty(self.shape, dtype)

    def numpy(self) -> np.ndarray:
        """The contents on the host. Where host and device share memory this is a view, not a copy."""
        return self.device.download(self)


class Device(ABC):
    """Somewhere to compute. Get one from `devices` or `get_device`.

    The attributes below and `synchronize` are public. The other members serve the library's own kernels
    and may change.

    Attributes
    ----------
    id : str
        What to pass as ``device=``, such as ``"cuda:0"``.
    backend : {"cuda", "opencl", "numpy"}
    kind : {"gpu", "cpu"}
    name : str
    memory : int
        In bytes.
    """

    id: str
    backend: str
    kind: str
    name: str
    memory: int
    driver: str = ""
    limits: Limits
    emulated = False
    native_fft = False

    def __init__(self) -> None:
        self._process = os.getpid()

    def __repr__(self) -> str:
        return f"<Device {self.id}: {self.name}>"

    def __reduce__(self) -> tuple[Any, ...]:
        """Handles mean nothing in another process, so a device travels as its id."""
        from .selection import get_device

        return get_device, (self.id,)

    @property
    def schedule(self) -> Schedule:
        return self.limits.schedule

    def check_process(self) -> None:
        """Refuse, before the driver can hang, to work in a child that was forked from the device's owner."""
        if self._process != os.getpid():
            raise DeviceUnavailableError(forked_message(self.id))

    def check_size(self, shape: Sequence[int], dtype: DTypeLike) -> int:
        """The bytes that an array needs, if one buffer can hold them."""
        nbytes = math.prod(shape) * np.dtype(dtype).itemsize
        if nbytes > self.limits.largest_buffer:
            raise DeviceMemoryError(
                f"an array of shape {tuple(shape)} needs {nbytes:,} bytes, "
                f"but a buffer on {self.id} holds at most {self.limits.largest_buffer:,}"
            )
        return nbytes

    @abstractmethod
    def synchronize(self) -> None:
        """Wait until all work that was given to the device is done."""

    @abstractmethod
    def empty(self, shape: Sequence[int], dtype: DTypeLike = np.float32) -> Buffer:
        """Uninitialised memory, from a pool."""

    @abstractmethod
    def upload(self, array: np.ndarray) -> Buffer:
        """A copy of a host array."""

    def borrow(self, array: np.ndarray) -> Buffer:
        """Like `upload`, but may use the array's own memory. Kernels must only read it."""
        return self.upload(array)

    @abstractmethod
    def download(self, buffer: Buffer) -> np.ndarray:
        """See `Buffer.numpy`."""

    def launch(self, source: Source, kernel: str, groups: tuple[int, int, int], args: Sequence[Any]) -> None:
        """Run `groups` groups of `source.group` items. Arguments are buffers and NumPy scalars."""
        raise TypeError(f"{self.id} runs no kernels")

    def rfft2(self, planes: Buffer) -> Buffer:
        """The vendor's transform of the last two axes, where `native_fft` is set."""
        raise TypeError(f"{self.id} has no FFT of its own")

    def irfft2(self, spectrum: Buffer, shape: tuple[int, int]) -> Buffer:
        """The normalised inverse of `rfft2`. The spectrum is left as it was."""
        raise TypeError(f"{self.id} has no FFT of its own")

    def dlpack_exporter(self, buffer: Buffer) -> Any:
        """An object that offers the buffer's memory through DLPack."""
        if not self.limits.shares_host_memory:
            raise BufferError(f"arrays on {self.id} cannot be shared through DLPack; use .numpy()")
        return self.download(buffer)


def forked_message(what: str) -> str:
    return (
        f"{what} cannot be used in a process that was forked after its parent started the driver; "
        "start workers with multiprocessing.get_context('spawn')"
    )
