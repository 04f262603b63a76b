"""`gv.Array`: an image that stays on its device between calls."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.lib.array_utils import normalize_axis_tuple
from numpy.typing import DTypeLike

from .._backends.device import Buffer, Device
from .._backends.selection import DeviceSpec, get_device
from . import elementwise
from .convert import astype
from .kinds import Image, Resident, ResidentOperand, operand

Axis = int | tuple[int, ...] | None


def _buffers(array: Array, other: Any) -> tuple[Buffer, Buffer]:
    """Both on the array's device, of one shape unless one is a single value."""
    a, b = array._buffer, asarray(other, array.device)._buffer
    shape = np.broadcast_shapes(a.shape, b.shape)
    a, b = (x if x.size == 1 or x.shape == shape else elementwise.broadcast(x, shape) for x in (a, b))
    return a, b


def _is_array(value: Any) -> bool:
    return isinstance(value, int | float | complex | list | tuple) or hasattr(value, "__array__")


def _arithmetic(name: str, reflected: bool = False) -> Callable[[Array, Any], Array]:
    def method(self: Array, other: Any) -> Array:
        if not _is_array(other):
            return NotImplemented
        a, b = _buffers(self, float(other) if isinstance(other, int) else other)
        if name == "power" and "c" in (a.dtype.kind, b.dtype.kind):
            raise TypeError("** takes real numbers, not complex ones")
        return self._of(elementwise.calculate(name, *((b, a) if reflected else (a, b))))

    return method


def _nearest_float32(name: str, value: Any) -> Any:
    """A float32 that compares with every other one as `value` does, if there is one, for the fast kernel."""
    with np.errstate(over="ignore"):
        near = np.float32(value)
    if float(near) == value:
        return near
    if name in ("equal", "not_equal") or np.isnan(near):
        return value
    down = name in ("greater", "less_equal")
    return (
        near if (float(near) < value) == down else np.nextafter(near, np.float32(-np.inf if down else np.inf))
    )


def _comparison(name: str) -> Callable[[Array, Any], Any]:
    def method(self: Array, other: Any) -> Array:
        if not _is_array(other):
            return NotImplemented
        if type(other) in (int, float) and self.dtype.kind == "f":
            with np.errstate(over="ignore"):
                other = self.dtype.type(other)  # as NumPy does, so that `x == 0.1` can hold
        if isinstance(other, int | float | np.integer) and np.can_cast(self.dtype, np.float32):
            other = _nearest_float32(name, other)
        a, b = _buffers(self, other)
        if "c" in (a.dtype.kind, b.dtype.kind):
            raise TypeError("complex arrays cannot be compared on a device; compare their abs()")
        return self._of(elementwise.compare(name, a, b))

    return method


def _bitwise(name: str) -> Callable[[Array, Any], Array]:
    def method(self: Array, other: Any) -> Array:
        if not _is_array(other):
            return NotImplemented
        if type(other) is int and self.dtype.kind in "ui":
            other = self.dtype.type(other)
        a, b = _buffers(self, other)
        dtype = np.result_type(a.dtype, b.dtype)
        if dtype.kind not in "bui":
            raise TypeError(f"&, |, ^ and ~ take bool or integer arrays, not {a.dtype} and {b.dtype}")
        return self._of(elementwise.bitwise(name, astype(a, dtype), astype(b, dtype)))

    return method


class Array(Resident):
    """An array in a device's memory. Make one with `asarray`.

    Operators broadcast as NumPy's do, and run on the device. ``+ - * / **`` and `abs` give float32 whatever
    the dtypes, or complex64 for spectra. Comparisons are exact. ``& | ^ ~`` take bool and integers.

    Examples
    --------
    >>> x = gv.asarray(np.uint8([[10, 200], [30, 250]]))
    >>> (x + x).numpy()
    array([[ 20., 400.],
           [ 60., 500.]], dtype=float32)
    >>> int(((x > 20) & ~(x == 250)).sum())
    2
    """

    __slots__ = ()
    __module__ = "gpuvision"
    __array_priority__ = 200  # so that NumPy's and CuPy's operators leave the work to ours

    @property
    def shape(self) -> tuple[int, ...]:
        return self._buffer.shape

    @property
    def ndim(self) -> int:
        return len(self.shape)

    @property
    def size(self) -> int:
        return self._buffer.size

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
        """A copy in a real dtype or complex64, converted as NumPy does."""
        dtype = np.dtype(dtype).newbyteorder("=")
        if dtype == self.dtype:
            return self._of(elementwise.broadcast(self._buffer, self.shape))
        if dtype == np.complex64:
            return self + 0j
        if self.dtype.kind == "c" or dtype.kind not in "buif" or dtype.itemsize > 8:
            raise TypeError(f"an array of {self.dtype} cannot become {dtype} on a device")
        return self._of(astype(self._buffer, dtype))

    def _reduce(self, name: str, axis: Axis, numpy_options: dict[str, Any]) -> Any:
        if given := [key for key, value in numpy_options.items() if value is not None]:
            raise TypeError(f"{name} of a gpuvision.Array takes an axis, but not {given[0]}")
        if self.dtype.kind == "c" or not self.size:
            raise ValueError(f"{name} needs real numbers, at least one, not {self!r}")
        axes = range(self.ndim) if axis is None else normalize_axis_tuple(axis, self.ndim)
        if len(axes) == self.ndim:
            return elementwise.reduce_all(name, self._buffer)[()]
        values = self._buffer
        for each in sorted(axes, reverse=True):
            values = elementwise.reduce_axis(name, values, each)
        return self._of(values)

    def min(self, axis: Axis = None, **options: None) -> Any:
        """The least value, or NaN if there is one: a NumPy scalar, or an array if axes are left."""
        return self._reduce("min", axis, options)

    def max(self, axis: Axis = None, **options: None) -> Any:
        """As `min`, for the greatest value."""
        return self._reduce("max", axis, options)

    def sum(self, axis: Axis = None, **options: None) -> Any:
        """As `min`, for the sum: float32 for floats, and exact in 64 bits otherwise."""
        return self._reduce("sum", axis, options)

    def mean(self, axis: Axis = None, **options: None) -> Any:
        """As `min`, for the mean, in float32."""
        total = self.sum(axis, **options)
        mean = total / (self.size // math.prod(total.shape))
        return mean if isinstance(mean, Array) else np.float32(mean)

    __add__, __radd__ = _arithmetic("add"), _arithmetic("add", True)
    __sub__, __rsub__ = _arithmetic("subtract"), _arithmetic("subtract", True)
    __mul__, __rmul__ = _arithmetic("multiply"), _arithmetic("multiply", True)
    __truediv__, __rtruediv__ = _arithmetic("divide"), _arithmetic("divide", True)
    __pow__, __rpow__ = _arithmetic("power"), _arithmetic("power", True)
    __lt__, __le__, __eq__ = _comparison("less"), _comparison("less_equal"), _comparison("equal")
    __gt__, __ge__, __ne__ = _comparison("greater"), _comparison("greater_equal"), _comparison("not_equal")
    __and__ = __rand__ = _bitwise("bitwise_and")
    __or__ = __ror__ = _bitwise("bitwise_or")
    __xor__ = __rxor__ = _bitwise("bitwise_xor")

    def __neg__(self) -> Array:
        return self * -1

    def __abs__(self) -> Array:
        return self._of(elementwise.calculate("absolute", self._buffer, self._buffer))

    def __invert__(self) -> Array:
        return self ^ (np.invert(np.zeros((), self.dtype)) if self.dtype.kind in "bui" else 0)

    def __bool__(self) -> bool:
        if self.size != 1:
            raise ValueError(f"{self!r} is neither true nor false; use its min() or max()")
        return bool(self.numpy().item())

    def __repr__(self) -> str:
        return f"<gpuvision.Array {self.shape} {self.dtype} on {self.device.id}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return asarray, (self.numpy(), self.device)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> np.ndarray:
        if copy is False:
            raise ValueError("a gpuvision.Array cannot become a NumPy array without a copy")
        return np.asarray(self.numpy(), dtype)

    def __dlpack__(self, **options: Any) -> Any:
        return self.device.dlpack_exporter(self._buffer).__dlpack__(**options)

    def __dlpack_device__(self) -> tuple[int, int]:
        return self.device.dlpack_exporter(self._buffer).__dlpack_device__()


def asarray(a: Image, device: DeviceSpec = None) -> Array:
    """Put an array on a device, where the results of calls on it will stay.

    It keeps its dtype, but that complex numbers become complex64 and masked pixels NaN.
    """
    source = operand(a, "a", complex_too=True)
    target = get_device(source.device if device is None else device)
    dtype = np.dtype(np.complex64) if source.dtype.kind == "c" else None
    if (
        isinstance(source, ResidentOperand)
        and source.device is target
        and (dtype is None or dtype == source.dtype)
    ):
        return a if isinstance(a, Array) else Array._of(source.buffer())
    values = source.numpy()
    return Array._of(
        target.upload(values.astype(values.dtype.newbyteorder("=") if dtype is None else dtype, copy=False))
    )
