"""Arrays that the host cannot read, and that belong to one device."""

import math
from typing import NamedTuple

import numpy as np

from .. import KernelFault
from .machine import Device, OutOfMemoryError, Stream, machine

_DLPACK_CUDA = 2
_ALIGNMENT = 256
_STALE = 0x7FA5A5A5  # NaN as a float, and far too large as an index


class _Allocation:
    nbytes = 0

    def __init__(self, nbytes):
        self.device = machine.device
        with machine.lock:
            if machine.allocated[self.device] + nbytes > machine.memory:
                raise OutOfMemoryError(nbytes, machine.allocated[self.device])
            machine.allocated[self.device] += nbytes
        self.nbytes = nbytes
        padded = np.full((nbytes + _ALIGNMENT) // 4 + 1, _STALE, np.uint32).view(np.uint8)
        self.bytes = padded[-padded.ctypes.data % _ALIGNMENT :][:nbytes]
        self.last_write = None

    def __del__(self):
        with machine.lock:
            machine.allocated[self.device] -= self.nbytes


class _Capsule(NamedTuple):
    array: "ndarray"


class ndarray:
    def __init__(self, allocation, values):
        self._allocation = allocation
        self._values = values
        self.device = Device(allocation.device)

    def __getattr__(self, name):
        if name not in ("shape", "dtype", "size", "ndim", "nbytes", "itemsize", "strides", "flags"):
            raise AttributeError(name)
        return getattr(self._values, name)

    def _use(self, writing=False):
        """The values, for work that is issued on the current device and stream."""
        allocation, stream = self._allocation, machine.stream
        if allocation.device != machine.device:
            raise KernelFault(f"an array of device {allocation.device} was used on device {machine.device}")
        if allocation.last_write and not stream.follows(*allocation.last_write):
            raise KernelFault("an array was used on one stream while another may still be writing it")
        if writing:
            stream.issued += 1
            allocation.last_write = stream, stream.issued
        return self._values

    def _byte_range(self):
        return self._values.ctypes.data, self._values.ctypes.data + self.nbytes

    def __array__(self, dtype=None, copy=None):
        raise TypeError("Implicit conversion to a NumPy array is not allowed. Please use `.get()`.")

    def __getitem__(self, slices):
        return self._derived(self._values[slices])

    def __setitem__(self, slices, value):
        copyto(self[slices], value)

    def __add__(self, other):
        return asarray(self._use() + other._use())

    def __mul__(self, number):
        return asarray(self._use() * number)

    def conj(self):
        return asarray(self._use().conj())

    def _derived(self, values):
        if values.size and not np.may_share_memory(values, self._values):
            self._use()
            return asarray(values)
        return ndarray(self._allocation, values)

    @property
    def T(self):
        return self._derived(self._values.T)

    def reshape(self, *shape):
        return self._derived(self._values.reshape(*shape))

    def view(self, dtype=None):
        return self._derived(self._values.view(dtype))

    def copy(self, order="C"):
        with self.device:
            return asarray(self._use().copy(order))

    def get(self):
        """CuPy takes the stream before it enters the array's device, so the caller has to enter it."""
        values = self._use().copy()
        machine.stream.synchronize()
        machine.downloaded += values.nbytes
        return values

    def set(self, arr):
        if not isinstance(arr, np.ndarray) or arr.dtype != self.dtype:
            raise TypeError(f"only a numpy.ndarray of {self.dtype} can be set to this array")
        if arr.shape != self.shape:
            raise ValueError(f"Shape mismatch. Old shape: {self.shape}, new shape: {arr.shape}")
        if not (self.flags.c_contiguous or self.flags.f_contiguous):
            raise RuntimeError("Cannot set to non-contiguous array")
        self._use(writing=True)[...] = arr

    def __dlpack_device__(self):
        return _DLPACK_CUDA, self.device.id

    def __dlpack__(self, *, stream=None, max_version=None, dl_device=None, copy=None):
        """The consumer's stream is made to wait for the current one. None and 1 are the null stream."""
        if dl_device not in (None, self.__dlpack_device__()):
            raise BufferError("the array is not on that device")
        producer = machine.stream
        for consumer in list(Stream.all.values()):
            if consumer.device_id == self.device.id and (consumer.ptr or 1) == (stream or 1):
                consumer.awaited[producer] = producer.issued
        return _Capsule(self)


def empty(shape, dtype=float):
    shape, dtype = (shape,) if isinstance(shape, int) else tuple(shape), np.dtype(dtype)
    if dtype.kind not in "buifc" or not dtype.isnative:
        raise ValueError(f"Unsupported dtype {dtype}")
    allocation = _Allocation(math.prod(shape) * dtype.itemsize)
    return ndarray(allocation, allocation.bytes.view(dtype).reshape(shape))


def asarray(a):
    if isinstance(a, ndarray):
        return a
    a = np.asarray(a)
    array = empty(a.shape, a.dtype)
    array.set(a)
    return array


def ascontiguousarray(a):
    """As in NumPy, the result has at least one axis."""
    if a.flags.c_contiguous:
        return a if a.ndim else a.reshape(1)
    return asarray(a._use())


def copyto(dst, src):
    np.copyto(dst._use(writing=True), src._use())


def roll(a, shift, axis=None):
    return asarray(np.roll(a._use(), shift, axis))


def from_dlpack(array):
    with Device(array.__dlpack_device__()[1]):
        exported = array.__dlpack__(stream=machine.stream.ptr or 1, max_version=(1, 0), copy=None).array
    return ndarray(exported._allocation, exported._values)
