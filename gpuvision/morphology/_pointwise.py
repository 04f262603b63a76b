"""Exact steps on single pixels of any dtype."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._backends.device import Buffer
from .._core.convert import dtype_code
from .._core.keys import HEADER, KEY_BYTES, order_of
from .._core.primitive import primitive
from .._core.program import FLAT_WIDTH, Program, flat_shape

_PROGRAM = Program("morphology/pointwise", headers=("core/numbers.h", HEADER), KEY_BYTES=KEY_BYTES)


def _launch(kernel: str, inputs: tuple[Buffer, ...], *args: Any) -> None:
    size, key_bytes = inputs[0].size, inputs[0].dtype.itemsize
    _PROGRAM.over_pixels(kernel, flat_shape(size), *inputs, size, FLAT_WIDTH, *args, KEY_BYTES=key_bytes)


def _subtract_reference(a: np.ndarray, b: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    difference = a > b if a.dtype == bool else a - b
    return difference, np.array([a.dtype.kind in "ui" and np.any((difference < 0) != (a < b))], np.int32)


@primitive(_subtract_reference)
def subtract(a: Buffer, b: Buffer) -> tuple[Buffer, Buffer]:
    """``a - b`` in their dtype, or ``a & ~b``; and one int32 that tells whether an integer overflowed."""
    result, overflowed = a.empty_like(a.dtype), a.device.upload(np.zeros(1, np.int32))
    _launch("subtract", (a, b), dtype_code(a.dtype), result, overflowed)
    return result, overflowed


@primitive(np.minimum)
def minimum(a: Buffer, b: Buffer) -> Buffer:
    result = a.empty_like(a.dtype)
    _launch("choose", (a, b), *order_of(a.dtype, largest=False), result)
    return result


def classify(values: Buffer, dilated: Buffer, limit: Buffer, bit: int) -> Buffer:
    """See `lift`. 1 where a pixel is below its trial level and `limit` is not, and 2 if nor is `dilated`."""
    classes = values.empty_like(np.uint8)
    _launch("classify", (values, dilated, limit), *order_of(values.dtype), bit, classes)
    return classes


def lift(values: Buffer, reached: Buffer, bit: int) -> Buffer:
    """Raises the pixels `reached` to their trial levels: their keys with `bit` set and lower bits clear."""
    result = values.empty_like(values.dtype)
    _launch("lift", (values, reached), *order_of(values.dtype), bit, result)
    return result
