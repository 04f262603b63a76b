"""What each global method looks for in a histogram of two or more levels. Each returns the threshold.

Split number i puts levels 0 to i into the dark class. Only levels that hold pixels are listed, so no class
is ever empty.
"""

from __future__ import annotations

import numpy as np

from ._histogram import Histogram


def _sides(values: np.ndarray, gather: np.ufunc = np.add) -> np.ndarray:
    """(2, splits): the values of the dark and of the light class, gathered."""
    return np.stack([gather.accumulate(values)[:-1], gather.accumulate(values[::-1])[-2::-1]])


def _shares(histogram: Histogram) -> np.ndarray:
    return histogram.counts / histogram.counts.sum()


def _class_means(histogram: Histogram, power: int = 1) -> np.ndarray:
    counts = histogram.counts.astype(np.float64)
    return _sides(counts * histogram.levels**power) / _sides(counts)


def _class_variances(histogram: Histogram) -> np.ndarray:
    return _class_means(histogram, 2) - _class_means(histogram) ** 2


def _entropy_term(p: np.ndarray) -> np.ndarray:
    return -p * np.log(np.where(p > 0, p, 1))


def _best(histogram: Histogram, merit: np.ndarray) -> float:
    """The first of the best splits, or Otsu's if the criterion is defined for none."""
    return histogram.tops[np.argmax(merit)] if np.isfinite(merit).any() else otsu(histogram)


def mean(histogram: Histogram) -> float:
    return histogram.mean


def percentile(histogram: Histogram, percent: float = 50.0) -> float:
    reached = np.cumsum(histogram.counts)
    return histogram.tops[np.searchsorted(reached[:-2], percent * reached[-1] / 100)]


def two_peaks(histogram: Histogram) -> float:
    histogram = histogram.coarse()
    dense = np.bincount(histogram.levels, histogram.counts)
    first = np.argmax(dense)
    left, right = sorted([first, np.argmax((np.arange(len(dense)) - first) ** 2 * dense)])
    between = dense[left + 1 : right]
    valley = left
    if len(between):
        lowest = np.diff(between == between.min(), prepend=False, append=False)
        starts, ends = np.flatnonzero(lowest).reshape(-1, 2).T
        valley += 1 + starts[np.argmax(ends - starts)]
    return histogram.tops[np.searchsorted(histogram.levels, valley, "right") - 1]


def isodata(histogram: Histogram) -> float:
    middle = _class_means(histogram).mean(0)
    split = np.argmax(middle < histogram.levels[1:])
    value = histogram.low + middle[split] * histogram.step
    if np.all(histogram.tops % 1 == 0):
        value = np.floor(value)
    return max(value, histogram.tops[split])


def _otsu_split(histogram: Histogram) -> int:
    dark, light = _class_means(histogram)
    return int(np.argmax(_sides(histogram.counts * 1.0).prod(0) * (light - dark) ** 2))


def otsu(histogram: Histogram) -> float:
    return histogram.tops[_otsu_split(histogram)]


def otsu_means(histogram: Histogram) -> np.ndarray:
    """The mean values of Otsu's two classes, for any histogram."""
    if len(histogram.levels) < 2:
        return np.full(2, histogram.low)
    return histogram.low + histogram.step * _class_means(histogram)[:, _otsu_split(histogram)]


def pun(histogram: Histogram) -> float:
    histogram = histogram.coarse()
    p = _shares(histogram)
    merit = _sides(_entropy_term(p)) * np.log(_sides(p)) / np.log(_sides(p, np.maximum))
    return _best(histogram, merit.sum(0))


def kapur(histogram: Histogram) -> float:
    histogram = histogram.coarse()
    p = _shares(histogram)
    return _best(histogram, (np.log(_sides(p)) + _sides(_entropy_term(p)) / _sides(p)).sum(0))


def johannsen(histogram: Histogram) -> float:
    histogram = histogram.coarse()
    p = _shares(histogram)
    dark, light = _sides(p)
    own = p[:-1] / np.stack([dark, light + p[:-1]])  # the level's share of each side, itself included
    merit = -(_entropy_term(own) + _entropy_term(1 - own)).sum(0)
    merit[0] = -np.inf  # with nothing below it, the darkest level is trivially independent
    return _best(histogram, merit)


def _memberships(histogram: Histogram) -> np.ndarray:
    """(splits, levels): from 1 at a class's mean down to 1/2 at the whole range's distance."""
    dark, light = _class_means(histogram)[..., None]
    centres = np.where(np.tri(len(dark), len(dark) + 1, dtype=bool), dark, light)
    return 1 / (1 + np.abs(histogram.levels - centres) / histogram.levels[-1])


def huang(histogram: Histogram) -> float:
    histogram = histogram.coarse()
    u = _memberships(histogram)
    return _best(histogram, -((_entropy_term(u) + _entropy_term(1 - u)) * histogram.counts).sum(1))


def yager(histogram: Histogram) -> float:
    histogram = histogram.coarse()
    return _best(histogram, ((2 * _memberships(histogram) - 1) ** 2 * histogram.counts).sum(1))


def minimum_error(histogram: Histogram) -> float:
    histogram = histogram.coarse()
    shares, variances = _sides(_shares(histogram)), _class_variances(histogram)
    merit = -(shares * np.log(np.maximum(variances, 1e-300) / shares**2)).sum(0)
    merit[[0, -1]] = -np.inf  # a class of one level has no variance to fit
    return _best(histogram, merit)


def cluster(histogram: Histogram) -> float:
    shares, (dark, light) = _sides(_shares(histogram)), _class_means(histogram)
    within = (shares * _class_variances(histogram)).sum(0)
    return _best(histogram, -within / (light - dark) ** 2 - (shares**2).sum(0))
