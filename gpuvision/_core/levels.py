"""Equal bins over a range, with edges that put a float32 value into the same bin on every device."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike


class Bins:
    """For each of N planes, `count` bins: v lies in ``floor((v - low) / (high - low) * count)``, clipped.

    A plane whose `high` is not above its `low` has all its values in bin 0.
    """

    def __init__(self, low: ArrayLike, high: ArrayLike, count: int) -> None:
        low, high = np.broadcast_arrays(np.atleast_1d(low), np.atleast_1d(high))
        spread = high > low
        self.low = np.where(spread, low, 0).astype(np.float64)
        self.span = np.where(spread, high, np.inf).astype(np.float64) - self.low
        self.count = count

    def levels(self, planes: np.ndarray) -> np.ndarray:
        """The definition, on the host, for an array with the planes along its first axis. NaN gives -1."""
        per_plane = (-1,) + (1,) * (planes.ndim - 1)
        with np.errstate(invalid="ignore", over="ignore"):
            position = (planes - self.low.reshape(per_plane)) * self.count
            position /= self.span.reshape(per_plane)  # last, since 29 / 100 * 100 is below 29
        np.clip(position, 0, self.count - 1, out=position)
        missing = np.isnan(position)
        if missing.any():
            position[missing] = np.where(np.isnan(np.broadcast_to(planes, missing.shape)[missing]), -1, 0)
        return position.astype(np.int32)

    def table(self) -> np.ndarray:
        """(N, count + 2) float32, as core/levels.h reads it."""
        wanted = np.arange(self.count)
        largest = np.finfo(np.float32).max
        with np.errstate(all="ignore"):
            # Bisect for the least float32 of each bin. Near 0 it may lie many steps from the nominal edge.
            nominal = self.low[:, None] + self.span[:, None] * wanted / self.count
            slack = 1e-14 * (np.abs(self.low) + self.span)[:, None]
            below = _rank((nominal - slack).astype(np.float32)) - 1
            above = _rank((nominal + slack).astype(np.float32)) + 1
            while np.any(open_ := (above - below > 1) & np.isfinite(slack)):
                middle = (below + above) // 2
                reached = self.levels(_unrank(middle)) >= wanted
                above, below = (
                    np.where(open_ & reached, middle, above),
                    np.where(open_ & ~reached, middle, below),
                )
            least = np.where(np.isfinite(slack), _unrank(above), np.nan)
            scale = self.count / self.span
            scale[scale > largest] = 0  # no guess, so the edges alone decide
            return np.column_stack([self.low.clip(-largest, largest), scale, least]).astype(np.float32)


_SMALLEST_NORMAL = 1 << 23
_INFINITY = 0x7F800000


def _rank(values: np.ndarray) -> np.ndarray:
    """The place of float32 values in their order. Denormals count as 0, since devices flush them."""
    bits = values.view(np.int32).astype(np.int64)
    return np.where(bits < 0, -1, 1) * np.maximum((bits & 0x7FFFFFFF) - _SMALLEST_NORMAL + 1, 0)


def _unrank(ranks: np.ndarray) -> np.ndarray:
    magnitude = np.minimum(np.abs(ranks) + _SMALLEST_NORMAL - 1, _INFINITY).astype(np.int32).view(np.float32)
    return np.where(ranks == 0, np.float32(0), np.where(ranks < 0, -magnitude, magnitude))
