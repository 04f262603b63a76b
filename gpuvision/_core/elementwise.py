"""Arithmetic, comparisons and reductions of buffers, for `gv.Array` and for composites.

Two operands have the same shape, or one of them holds a single value.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .._backends.device import Buffer
from . import layout
from .convert import as_pixels, astype, dtype_code
from .primitive import measurement, primitive
from .program import FLAT_WIDTH, PIXEL_TYPES, Program, blocks, flat_shape

_PROGRAM = Program("core/elementwise", headers=("core/numbers.h",))

_ARITHMETIC = ("add", "subtract", "multiply", "divide", "absolute", "power")
_BITWISE = ("bitwise_and", "bitwise_or", "bitwise_xor")
_REDUCTIONS = ("min", "max", "sum")
_OUTCOMES = {"less": 1, "equal": 2, "less_equal": 3, "greater": 4, "greater_equal": 6, "not_equal": 13}


def _launch(kernel: str, result: Buffer, *args: Any, last: int) -> Buffer:
    _PROGRAM.over_pixels(kernel, flat_shape(result.size), *args, result.size, FLAT_WIDTH, last)
    return result


def _result(a: Buffer, b: Buffer, dtype: Any) -> Buffer:
    return a.device.empty(np.broadcast_shapes(a.shape, b.shape), dtype)


def _calculate_reference(name: str, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    a, b = (x.astype(np.complex64 if x.dtype.kind == "c" else np.float32, copy=False) for x in (a, b))
    return np.asarray(np.abs(a) if name == "absolute" else getattr(np, name)(a, b))


@primitive(_calculate_reference)
def calculate(name: str, a: Buffer, b: Buffer) -> Buffer:
    """The NumPy function of that name, in float32, or in complex64 if an operand is. "absolute" is of `a`."""
    op, steps = _ARITHMETIC.index(name), (a.size > 1, b.size > 1)
    if np.complex64 not in (a.dtype, b.dtype):
        result = _result(a, b, np.float32)
        return _launch("calculate", result, as_pixels(a), steps[0], as_pixels(b), steps[1], result, last=op)
    result = _result(a, b, np.float32 if name == "absolute" else np.complex64)
    first, second = ((x, 2) if x.dtype == np.complex64 else (astype(x, np.float32), 1) for x in (a, b))
    return _launch("calculate_complex", result, *first, steps[0], *second, steps[1], result, last=op)


@measurement(lambda total, term: np.add(total, term, out=total))
def accumulate(total: Buffer, term: Buffer) -> None:
    """Add to a float32 buffer in place."""
    _PROGRAM.over_pixels("accumulate", flat_shape(total.size), term, total, total.size, FLAT_WIDTH)


@primitive(lambda name, a, b: np.asarray(getattr(np, name)(a, b)))
def compare(name: str, a: Buffer, b: Buffer) -> Buffer:
    """The NumPy comparison of that name, exact for any real dtypes."""
    result, outcomes = _result(a, b, bool), _OUTCOMES[name]
    if a.dtype in PIXEL_TYPES and b.dtype in PIXEL_TYPES:
        return _launch("compare_pixels", result, a, a.size > 1, b, b.size > 1, result, last=outcomes)
    operands = (a, dtype_code(a.dtype), a.size > 1, b, dtype_code(b.dtype), b.size > 1)
    return _launch("compare_any", result, *operands, result, last=outcomes)


@primitive(lambda name, a, b: np.asarray(getattr(np, name)(a, b)))
def bitwise(name: str, a: Buffer, b: Buffer) -> Buffer:
    """The NumPy function of that name, on two buffers of one bool or integer dtype."""
    result = _result(a, b, a.dtype)
    operands = (a, a.size > 1, b, b.size > 1)
    return _launch("bitwise", result, *operands, result, a.dtype.itemsize, last=_BITWISE.index(name))


def _reduced_dtype(name: str, dtype: np.dtype) -> np.dtype:
    return dtype if name != "sum" else np.dtype({"f": np.float32, "u": np.uint64}.get(dtype.kind, np.int64))


def _reduce_middle(name: str, values: Buffer, length: int, inner: int, shape: tuple[int, ...]) -> Buffer:
    result = values.device.empty(shape, _reduced_dtype(name, values.dtype))
    if name == "sum" and values.dtype.kind == "f":
        values = astype(values, np.float32)
    args = (values, dtype_code(values.dtype), values.size, length, inner, result, result.size)
    width = min(FLAT_WIDTH, blocks(result.size, 4 * values.device.limits.units) + 63)  # rows for every core
    rows = (1, blocks(result.size, width), width)
    _PROGRAM.over_pixels("reduce", rows, *args, width, _REDUCTIONS.index(name), cost=8 * length)
    return result


def _reduce_reference(name: str, values: np.ndarray, axis: int | None = None) -> np.ndarray:
    options = {"dtype": np.float64} if (name, values.dtype.kind) == ("sum", "f") else {}
    return np.asarray(getattr(values, name)(axis, **options), _reduced_dtype(name, values.dtype))


@primitive(_reduce_reference)
def reduce_axis(name: str, values: Buffer, axis: int) -> Buffer:
    """The "min", "max" or "sum" along an axis. Sums are float32, or exact in 64 bits."""
    before, after = values.shape[:axis], values.shape[axis + 1 :]
    return _reduce_middle(name, values, values.shape[axis], math.prod(after), (*before, *after))


@measurement(_reduce_reference)
def reduce_all(name: str, values: Buffer) -> np.ndarray:
    """As `reduce_axis`, for all elements and on the host."""
    length, inner = (4096, 1) if values.device.schedule == "cpu" else (256, 256)
    whole, rest = divmod(values.size, length * inner)
    partial = _reduce_middle(name, values, length, inner, (whole * inner + min(rest, inner),))
    with np.errstate(all="ignore"):
        return _reduce_reference(name, partial.numpy())


@primitive(lambda values, shape: np.broadcast_to(values, shape).copy())
def broadcast(values: Buffer, shape: tuple[int, ...]) -> Buffer:
    """A copy of that shape, by NumPy's rules."""
    own = (1,) * (len(shape) - len(values.shape)) + values.shape
    strides = (0, 0, *(math.prod(own[axis + 1 :]) * (n > 1) for axis, n in enumerate(own)))
    result, shape = values.device.empty(shape, values.dtype), (1, 1, *shape)
    box = shape[-3:]
    for number, index in enumerate(np.ndindex(shape[:-3])):
        source = (sum(i * stride for i, stride in zip(index, strides, strict=False)), *strides[-3:])
        layout.copy_box(values, source, result, (number * math.prod(box), box[1] * box[2], box[2]), box)
    return result
