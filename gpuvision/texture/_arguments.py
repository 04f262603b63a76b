"""Checks of the arguments that several descriptors take."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from typing import Any

import numpy as np

from .._core import checks
from .._core.axes import MAX_SIDE

MAX_WINDOW = 101
MAX_OFFSETS = 1024
DIRECTIONS = ((0, 1), (-1, 1), (-1, 0), (-1, -1))

Offsets = Sequence[Sequence[int]] | np.ndarray
Names = str | Iterable[str] | None


def checked_window(window: Any, least: int = 3) -> int:
    return checks.integer("window", window, least, MAX_WINDOW, odd=True)


def checked_offsets(offsets: Any, window: int | None = None) -> np.ndarray:
    """(K, 2) int32. One pair stands for a list of it."""
    pairs = np.atleast_2d(np.asarray(offsets, object))
    if pairs.ndim != 2 or pairs.shape[1] != 2 or not len(pairs):
        raise ValueError(f"offsets must be pairs of (rows down, columns right), not {offsets!r}")
    if len(pairs) > MAX_OFFSETS:
        raise ValueError(f"offsets must hold at most {MAX_OFFSETS} pairs, not {len(pairs)}")
    checked = [
        tuple(checks.integer("each number in offsets", n, -MAX_SIDE, MAX_SIDE) for n in p) for p in pairs
    ]
    for pair in checked:
        reach = max(map(abs, pair))
        if reach == 0:
            raise ValueError("offsets holds (0, 0), which pairs a pixel with itself; use one such as (0, 1)")
        if window is not None and reach >= window:
            raise ValueError(
                f"offsets holds {pair}, but no two pixels in a window of {window} are that far apart; "
                f"use offsets of at most {window - 1}, or a window above {reach}"
            )
    return np.array(checked, np.int32)


def checked_features(features: Any, known: Collection[str]) -> tuple[str, ...]:
    """In the caller's order, each once. None stands for all."""
    if features is None:
        return tuple(known)
    listed = features if isinstance(features, Iterable) and not isinstance(features, str) else [features]
    names = tuple(dict.fromkeys(checks.choice("each name in features", name, known) for name in listed))
    if not names:
        raise ValueError(f"features is empty; name at least one of {', '.join(map(repr, known))}")
    return names
