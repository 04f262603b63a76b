"""Cuts a footprint into horizontal chords, each covered by one or two runs whose length is a power of two."""

from __future__ import annotations

import itertools

import numpy as np

from ._footprints import Window


def taps_by_level(mask: np.ndarray) -> list[np.ndarray]:
    """For the lengths 1, 2, 4 and so on, the (row, column) at which each run of that length starts."""
    padded = np.zeros((mask.shape[0], mask.shape[1] + 2), bool)
    padded[:, 1:-1] = mask
    rows, changes = np.nonzero(padded[:, 1:] != padded[:, :-1])
    rows, starts, ends = rows[::2], changes[::2], changes[1::2]
    levels = np.frexp(ends - starts)[1] - 1
    seconds = ends - (1 << levels)
    both = seconds > starts
    taps = np.concatenate([[rows, starts], [rows[both], seconds[both]]], 1).T
    levels = np.concatenate([levels, levels[both]])
    return [taps[levels == level] for level in range(levels.max() + 1)]


def plan(window: Window, piece: tuple[int, int]) -> tuple[np.ndarray, int]:
    """The `plan` and `pieces` of morphology/extremes.cl, for pieces of at most that shape."""
    height, width = window.mask.shape
    parts: list = []
    pieces = 0
    for top, left in itertools.product(range(0, height, piece[0]), range(0, width, piece[1])):
        mask = window.mask[top : top + piece[0], left : left + piece[1]]
        if mask.any():
            levels = taps_by_level(mask)
            parts.append([top - window.above, left - window.before, *mask.shape, len(levels)])
            for taps in levels:
                parts += [len(taps)], taps.ravel()
            pieces += 1
    return np.concatenate(parts, dtype=np.int32), pieces
