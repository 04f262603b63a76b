"""Chooses palettes from a histogram of colours: its occupied bins' mean colours and their counts."""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Callable

import numpy as np

STEPS = 16320  # a colour's parts run from 0 to this; 64 × 255 keeps 8-bit values whole
_ROUNDS = 4


def _centres(cell: np.ndarray, means: np.ndarray, counts: np.ndarray) -> np.ndarray:
    return (
        np.stack([np.bincount(cell, counts * part) for part in means.T], 1)
        / np.bincount(cell, counts)[:, None]
    )


def _uniform(means: np.ndarray, counts: np.ndarray, colors: int) -> np.ndarray:
    sides = [1] * means.shape[1]
    for axis in itertools.cycle((1, 0, 2) if len(sides) > 1 else (0,)):  # the eye is keenest in green
        if math.prod(sides) // sides[axis] * (sides[axis] + 1) > colors:
            break
        sides[axis] += 1
    return (np.argwhere(np.ones(sides)) + 0.5) / sides * STEPS


def _popularity(means: np.ndarray, counts: np.ndarray, colors: int) -> np.ndarray:
    # In fine cells the commonest colours would all be shades of the background. So cells start coarse.
    for side in (6, 12, 24, 48, 96, 192, 384, STEPS + 1):
        cells = np.ravel_multi_index(
            tuple((means.T * side / (STEPS + 1)).astype(int)), (side,) * means.shape[1]
        )
        cell = np.unique(cells, return_inverse=True)[1]
        if cell.max() + 1 >= colors:
            break
    return _centres(cell, means, counts)[np.argsort(-np.bincount(cell, counts), kind="stable")[:colors]]


def _settled(palette: np.ndarray, means: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """Moves each colour to the mean of those nearest to it. A median may run through the largest cluster."""
    for _ in range(_ROUNDS):
        distances = means @ (-2 * palette.T)
        distances += (palette**2).sum(1)
        used, cell = np.unique(distances.argmin(1), return_inverse=True)
        palette[used] = _centres(cell, means, counts)
    return palette


def _median_cut(means: np.ndarray, counts: np.ndarray, colors: int) -> np.ndarray:
    """Cuts the box with the largest squared error next, across the axis that has most of it."""
    boxes: list[tuple[float, int, int, np.ndarray, np.ndarray]] = []

    def add(members: np.ndarray) -> None:
        weights, points = counts[members], means[members]
        centre = weights @ points / weights.sum()
        errors = weights @ (points - centre) ** 2 if len(members) > 1 else np.zeros(1)
        heapq.heappush(
            boxes, (-float(errors.sum()), int(members.min()), int(errors.argmax()), members, centre)
        )

    add(np.arange(len(means)))
    while len(boxes) < colors and boxes[0][0] < 0:
        _, _, axis, members, _ = heapq.heappop(boxes)
        members = members[np.argsort(means[members, axis], kind="stable")]
        below = counts[members].cumsum()
        cut = 1 + np.abs(below[:-1] - below[-1] / 2).argmin()
        add(members[:cut])
        add(members[cut:])
    return _settled(np.array([box[-1] for box in boxes]), means, counts)


METHODS: dict[str, Callable[[np.ndarray, np.ndarray, int], np.ndarray]] = {
    "uniform": _uniform,
    "popularity": _popularity,
    "median_cut": _median_cut,
}


def choose_palette(method: str, means: np.ndarray, counts: np.ndarray, colors: int) -> np.ndarray:
    """`colors` rows from dark to light, the last repeated if there are fewer. Zeros for no pixels."""
    if not len(counts):
        return np.zeros((colors, means.shape[1]))
    palette = METHODS[method](means, counts, colors)
    luma = palette @ (0.299, 0.587, 0.114) if palette.shape[1] > 1 else palette[:, 0]
    return palette[np.argsort(luma, kind="stable")[np.minimum(np.arange(colors), len(palette) - 1)]]
