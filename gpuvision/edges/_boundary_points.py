"""Samples planes around the candidates, for references. It mirrors edges/boundary_points.h."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ._neighbours import REFLECT

POINTS = "edges/boundary_points.h"


class Candidates:
    """The true pixels of (N, H, W) planes, in reading order, for samples less than `reach` away."""

    def __init__(self, marked: np.ndarray, reach: int) -> None:
        self.image, self.y, self.x = np.nonzero(marked)
        self._reach = reach
        self._rows, self._columns = (
            REFLECT.pad(np.arange(side)[None], (0, 0), (reach, reach))[0] for side in marked.shape[1:]
        )

    def own(self, stack: np.ndarray) -> np.ndarray:
        """(planes, candidates), from (N, planes, H, W)."""
        return stack[self.image, :, self.y, self.x].T

    def sample(self, stack: np.ndarray, right: np.ndarray, up: np.ndarray) -> np.ndarray:
        """The same, interpolated at an offset from each."""
        _, count, height, width = stack.shape
        top, left = np.floor(-up), np.floor(right)
        down, across = -up - top, right - left
        y, x = self.y + self._reach + top.astype(int), self.x + self._reach + left.astype(int)
        planes = (self.image * count + np.arange(count)[:, None]) * (height * width)
        a, b, c, d = (
            stack.take(planes + (self._rows[y + i] * width + self._columns[x + j]))
            for i in (0, 1)
            for j in (0, 1)
        )
        return (1 - down) * (a + across * (b - a)) + down * (c + across * (d - c))


def normal(cosine: np.ndarray, sine: np.ndarray) -> np.ndarray:
    """(right, up) at half the angle of (cosine, sine)."""
    angle = np.arctan2(sine, cosine) / 2
    return np.array([np.cos(angle), np.sin(angle)])


def logistic(weights: np.ndarray, features: Iterable[np.ndarray]) -> np.ndarray:
    """Never quite 0 or 1, so that it can be undone."""
    total = sum(weight * values for weight, values in zip(weights, features, strict=True))
    return 1 / (1 + np.exp(-np.clip(total, -20, 8)))
