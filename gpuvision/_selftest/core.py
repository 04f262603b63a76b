"""Cases for `gv.Array`, and for what dispatch does around every function."""

from typing import Any

import numpy as np

from .. import color, filters
from .._core.array import asarray
from .case import Case, picture


def _arithmetic() -> Any:
    x, y = asarray(picture(5, 19, dtype=np.uint8)), asarray(picture(5, 19))
    return (x + y) ** 1.5 / (y + 1), abs(y * 2j - x), y.sum(0), x.astype(np.float32)


def _logic() -> Any:
    x, y = asarray(picture(5, 19, dtype=np.uint8)), asarray(picture(5, 19, dtype=np.float64))
    return (x > 90) & ~(y <= x), y.astype(np.int64) | 3, y.max(), x.sum()


CASES = [
    Case("array arithmetic", _arithmetic, 1e-5),
    Case("array logic", _logic),
    Case("channels", lambda: filters.box(picture(5, 19, 3), 3), 1e-5),
    Case("luma", lambda: color.to_gray(picture(5, 19, 3, dtype=np.uint8)), 1e-5),
]
