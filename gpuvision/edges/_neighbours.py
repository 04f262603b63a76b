"""The 3×3 neighbourhood of every pixel, for references. It mirrors edges/neighbours.h."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._core.borders import Border

HEADER = "edges/neighbours.h"
REFLECT = Border()


class Ring(NamedTuple):
    """Views of each pixel's neighbours, by the points of the compass. North is up."""

    nw: np.ndarray
    n: np.ndarray
    ne: np.ndarray
    w: np.ndarray
    c: np.ndarray
    e: np.ndarray
    sw: np.ndarray
    s: np.ndarray
    se: np.ndarray

    @classmethod
    def inside(cls, padded: np.ndarray, distance: int = 1) -> Ring:
        """For all pixels that lie at least `distance` inside, with the neighbours that far away."""
        spans = (slice(None, -2 * distance), slice(distance, -distance), slice(2 * distance, None))
        return cls(*(padded[..., rows, columns] for rows in spans for columns in spans))

    @classmethod
    def of(cls, planes: np.ndarray, border: Border) -> Ring:
        return cls.inside(border.pad(planes.astype(np.float32, copy=False), (1, 1), (1, 1)))

    def slopes(self, side: float = 0.125, middle: float = 0.25) -> tuple[np.ndarray, np.ndarray]:
        """To the right and upwards. The default weights are Sobel's."""
        return (
            side * ((self.ne - self.nw) + (self.se - self.sw)) + middle * (self.e - self.w),
            side * ((self.nw - self.sw) + (self.ne - self.se)) + middle * (self.n - self.s),
        )


def degrees(y: np.ndarray, x: np.ndarray) -> np.ndarray:
    """The angle of (x, y) in (-180, 180], and 0 for the zero vector."""
    angle = np.degrees(np.arctan2(y + 0, x + 0)).clip(-180, 180)  # adding 0 clears the sign of a zero
    angle[angle == -180] = 180
    return angle


def length(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """As `np.hypot`, but several times as fast."""
    return np.sqrt(np.square(x, dtype=np.float64) + np.square(y, dtype=np.float64)).astype(np.float32)


def half_angle(cosine: np.ndarray, sine: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A vector, not of unit length, at half the angle of (cosine, sine). It never points left."""
    gap, level = np.sqrt(cosine * cosine + sine * sine), cosine >= 0
    return (
        np.where(level, gap + cosine, np.abs(sine)),
        np.where(level, sine, np.where(sine < 0, cosine - gap, gap - cosine)),
    )
