"""Changes dtypes on the device."""

from __future__ import annotations

import numpy as np
from numpy.typing import DTypeLike

from .._backends.device import Buffer
from .primitive import primitive
from .program import FLAT_WIDTH, PIXEL_TYPES, Program, flat_shape

_PROGRAM = Program("core/convert", headers=("core/numbers.h",))


def dtype_code(dtype: np.dtype) -> int:
    """A dtype as core/numbers.h names it."""
    return 16 * "buif".index(dtype.kind) + dtype.itemsize


@primitive(lambda values, dtype: values.astype(dtype))
def _convert(values: Buffer, dtype: np.dtype) -> Buffer:
    result = values.empty_like(dtype)
    shape, extent = flat_shape(values.size), (values.size, FLAT_WIDTH)
    if dtype == np.float32 and values.dtype in PIXEL_TYPES:
        _PROGRAM.over_pixels("convert_pixels", shape, values, result, *extent)
    else:
        _PROGRAM.over_pixels(
            "convert_any", shape, values, dtype_code(values.dtype), result, dtype_code(dtype), *extent
        )
    return result


def astype(values: Buffer, dtype: DTypeLike) -> Buffer:
    """As NumPy's `astype`, but the buffer itself if it has that dtype."""
    return values if values.dtype == dtype else _convert(values, np.dtype(dtype))


def as_pixels(values: Buffer) -> Buffer:
    """In a dtype that a kernel's PIXELS parameter takes."""
    return values if values.dtype in PIXEL_TYPES else astype(values, np.float32)
