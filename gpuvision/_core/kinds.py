"""The kinds of array that callers pass, how each gets onto a device, and how results return in that kind."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._backends.device import Buffer, Device
from .._backends.selection import get_device
from . import layout
from .program import PIXEL_TYPES

# Anything that `operand` accepts. Results come back in the same kind, which a type checker cannot follow.
Image = Any

_DLPACK_HOST, _DLPACK_CUDA = (1, 3), (2, 13)


class Resident:
    """The base of `gv.Array`: an array that stays on its device."""

    __slots__ = ("_buffer",)
    _buffer: Buffer

    @classmethod
    def _of(cls, buffer: Buffer) -> Any:
        array = object.__new__(cls)
        array._buffer = buffer
        return array


def _is_instance(value: Any, module: str, name: str) -> bool:
    """Without importing the module: if nobody has, the value cannot be of its class."""
    kind = getattr(sys.modules.get(module), name, None)
    return kind is not None and isinstance(value, kind)


class Operand:
    """A NumPy array, and the base of the other kinds."""

    device: Device | None = None  # where it lives, if not on the host
    lazy = False

    def __init__(self, array: Any) -> None:
        self.array = array
        self.shape: tuple[int, ...] = tuple(array.shape)
        self.dtype: np.dtype = array.dtype.newbyteorder("=")

    def numpy(self) -> np.ndarray:
        return self.array

    def on(self, device: Device, accepts: str = "exact") -> Buffer:
        """Readable on a device. A dtype that no kernel reads is converted in the copy that is due anyway."""
        array = self.numpy()
        dtype = array.dtype.newbyteorder("=")
        if accepts == "complex64":
            dtype = np.dtype(np.complex64)
        elif accepts != "exact" and dtype not in PIXEL_TYPES:
            dtype = np.dtype(np.float32)
        device.check_size(self.shape, dtype)
        if dtype != array.dtype:
            try:
                with np.errstate(over="raise", under="ignore", invalid="ignore"):
                    array = array.astype(dtype, order="C")
            except FloatingPointError:
                raise ValueError("the image holds values beyond ±3.4e38, the range of float32") from None
        return device.borrow(array)

    def wrap(self, result: Buffer) -> Any:
        """A result as an array of this kind."""
        return result.numpy()

    def assign(self, result: Buffer) -> None:
        """Fill this array, for `out=`."""
        if result.memory is not self.array:
            np.copyto(self.array, self.wrap(result))


class MaskedOperand(Operand):
    """Masked pixels go in as NaN, and NaN comes back masked."""

    def numpy(self) -> np.ndarray:
        if not np.ma.is_masked(self.array):
            return self.array.data
        return self.array.astype(np.result_type(self.dtype, np.float32)).filled(np.nan)

    def on(self, device: Device, accepts: str = "exact") -> Buffer:
        if accepts == "exact" and self.dtype.kind != "f" and np.ma.is_masked(self.array):
            raise ValueError(
                f"a masked {self.dtype} image has no NaN to stand for its masked pixels; "
                "choose a value with image.filled(value), or convert it to float32"
            )
        return super().on(device, accepts)

    def wrap(self, result: Buffer) -> Any:
        values = result.numpy()
        if values.dtype.kind == "f":
            return np.ma.MaskedArray(values, np.isnan(values))
        return np.ma.MaskedArray(
            values, np.ma.getmask(self.array).copy() if values.shape == self.shape else False
        )

    def assign(self, result: Buffer) -> None:
        self.array[...] = self.wrap(result)


class ResidentOperand(Operand):
    device: Device

    def __init__(self, array: Any) -> None:
        super().__init__(array)
        self.device = array.device

    def buffer(self) -> Buffer:
        return self.array._buffer

    def numpy(self) -> np.ndarray:
        return self.buffer().numpy()

    def on(self, device: Device, accepts: str = "exact") -> Buffer:
        return self.buffer() if device is self.device else super().on(device, accepts)

    def wrap(self, result: Buffer) -> Any:
        return self.array._of(result)

    def _here(self, result: Buffer) -> Buffer:
        return result if result.device is self.device else self.device.upload(result.numpy())

    def assign(self, result: Buffer) -> None:
        layout.paste(self._here(result), layout.Region.whole(result), self.buffer())


class CupyOperand(ResidentOperand):
    device: Any

    def __init__(self, array: Any) -> None:
        Operand.__init__(self, array)
        self.device = get_device(f"cuda:{array.device.id}")

    def buffer(self) -> Buffer:
        return self.device.adopt(self.array)

    def wrap(self, result: Buffer) -> Any:
        return self.device.expose(self._here(result))

    def assign(self, result: Buffer) -> None:
        self.device.assign(self.array, self._here(result))


class DaskOperand(Operand):
    lazy = True

    def __init__(self, array: Any) -> None:
        if np.isnan(array.shape).any():
            raise ValueError("the sizes of its chunks are unknown; call its compute_chunk_sizes() first")
        super().__init__(array)

    def numpy(self) -> np.ndarray:
        return operand(self.array.compute(), complex_too=True).numpy()


def _classify(value: Any) -> Operand:
    if isinstance(value, np.ndarray):
        if _is_instance(value, "numpy.ma", "MaskedArray"):
            return MaskedOperand(value)
        return Operand(np.asarray(value))
    if isinstance(value, Resident):
        return ResidentOperand(value)
    if _is_instance(value, "cupy", "ndarray"):
        return CupyOperand(value)
    if _is_instance(value, "dask.array", "Array"):
        return DaskOperand(value)
    if _is_instance(value, "PIL.Image", "Image") and value.mode in ("P", "PA", "CMYK", "YCbCr", "HSV"):
        value = value.convert(
            "RGBA" if value.has_transparency_data else "RGB"
        )  # its numbers are not its colours
    if hasattr(value, "__dlpack_device__"):
        where, ordinal = value.__dlpack_device__()
        if where in _DLPACK_HOST:
            return Operand(np.from_dlpack(value))
        if where in _DLPACK_CUDA:
            get_device(f"cuda:{ordinal}")
            from .._backends.cuda import from_dlpack

            return CupyOperand(from_dlpack(value))
    return Operand(np.asarray(value))


def operand(value: Any, name: str = "image", *, complex_too: bool = False) -> Operand:
    """Recognise a caller's array, without moving it."""
    try:
        found = _classify(value)
    except ValueError as error:
        raise ValueError(f"{name} is not a rectangular array: {error}") from None
    if found.dtype.kind not in ("buifc" if complex_too else "buif"):
        if isinstance(value, str) or hasattr(value, "__fspath__"):
            raise TypeError(
                f"{name} must be an array, not the path {value!r}; load it with gpuvision.io.read"
            )
        given = f"dtype {found.dtype}" if found.shape else repr(value)
        raise TypeError(f"{name} must be an array of real numbers, not {given}")
    if found.dtype.kind == "f" and found.dtype.itemsize > 8:  # no device has a long double
        return operand(found.array.astype(np.float64), name)
    return found


def host_array(value: Any, name: str) -> np.ndarray:
    """A small argument of any kind, such as a convolution kernel, as a NumPy array."""
    return operand(value, name).numpy()


def join(parts: Sequence[Any], counts: Sequence[int]) -> Any:
    """One array from a grid of NumPy, masked or CuPy arrays, listed row by row. `counts` is its shape."""
    masked = any(_is_instance(part, "numpy.ma", "MaskedArray") for part in parts)
    concatenate: Any = np.ma.concatenate if masked else np.concatenate
    for axis, count in reversed(list(enumerate(counts))):
        if count > 1:
            parts = [concatenate(parts[n : n + count], axis) for n in range(0, len(parts), count)]
    return parts[0]
