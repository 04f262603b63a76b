"""Values of any dtype as unsigned keys that sort in the same order: the host's side of core/keys.h."""

from __future__ import annotations

from typing import Any

import numpy as np

HEADER = "core/keys.h"
KEY_BYTES = (1, 2, 4, 8)


def raw_bits(value: Any, dtype: np.dtype) -> int:
    return int(np.array(value, dtype).view(f"u{dtype.itemsize}"))


def order_of(dtype: np.dtype, largest: bool = True) -> tuple[int, int]:
    """A kernel's `u64 flip, u64 infinity`, which give the largest key to the largest value, or the least."""
    top = 1 << (8 * dtype.itemsize - 1)
    flip = (top if dtype.kind in "if" else 0) ^ (0 if largest else 2 * top - 1)
    return flip, raw_bits(np.inf, dtype) if dtype.kind == "f" else 0


def value_range(dtype: np.dtype) -> tuple[Any, Any]:
    if dtype.kind in "ui":
        return np.iinfo(dtype).min, np.iinfo(dtype).max
    return (False, True) if dtype.kind == "b" else (-np.inf, np.inf)
