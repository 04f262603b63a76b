"""Checks the edge maps that a metric is given, and scores a batch one map at a time."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from .._core.kinds import Image, host_array


def matching(name: str, value: Image, shape: tuple[int, ...] | None = None) -> np.ndarray:
    """On the host, with rows and columns, and of `shape` if one is given."""
    array = host_array(value, name)
    if array.ndim < 2 or array.size == 0:
        raise ValueError(
            f"{name} must have rows and columns, none of them empty, but its shape is {array.shape}"
        )
    if shape is not None and array.shape != shape:
        raise ValueError(f"{name} must have the shape {shape}, like the first argument, not {array.shape}")
    return array


def edge_map(name: str, value: Image, shape: tuple[int, ...] | None = None) -> np.ndarray:
    """As bool. A map of strengths is refused, since all its pixels above 0 would pass as edges."""
    array = matching(name, value, shape)
    marked = np.asarray(array != 0)
    if array.dtype != bool and np.any(array[marked] != array.max()):
        raise ValueError(
            f"{name} must be bool, or hold 0 and one positive value, but it holds "
            f"{np.unique(array)[:3].tolist()} among others; compare it with a threshold first"
        )
    return marked


def each_map(score: Callable[..., float], *maps: np.ndarray) -> Any:
    """A float for one map, and an array of them for a batch."""
    batch = maps[0].shape[:-2]
    scores = [float(score(*(each[index] for each in maps))) for index in np.ndindex(batch)]
    return np.reshape(scores, batch) if batch else scores[0]
