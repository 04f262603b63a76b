"""Otsu's criterion for several classes."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.dispatch import ChannelAxis
from .._core.kinds import Image
from ._choose import choose
from ._histogram import Histogram

_CANDIDATES = 256


def _best_cuts(weight: np.ndarray, moment: np.ndarray, candidates: Sequence[np.ndarray]) -> np.ndarray:
    """One rising cut from each list, by dynamic programming. A cut counts the levels below it."""
    stages = [np.array([0]), *candidates, np.array([len(weight) - 1])]
    merit, choices = np.zeros(1), []
    for starts, ends in itertools.pairwise(stages):
        size = weight[ends] - weight[starts, None]
        gain = (moment[ends] - moment[starts, None]) ** 2 / np.maximum(size, 1)
        total = np.where(size > 0, merit[:, None] + gain, -np.inf)
        merit = total.max(0)
        choices.append(total.argmax(0))
    cuts, place = [], 0
    for stage, choice in zip(candidates[::-1], choices[:0:-1], strict=True):
        place = choice[place]
        cuts.append(stage[place])
    return np.array(cuts[::-1])


def _thresholds(histogram: Histogram, classes: int) -> np.ndarray:
    count = len(histogram.levels)
    if count <= classes:
        return histogram.tops[np.minimum(np.arange(classes - 1), count - 2)]
    counts = histogram.counts.astype(np.float64)
    weight, moment = (np.cumsum(np.append(0, terms)) for terms in (counts, counts * histogram.levels))
    # Cuts are tried at even ranks, and at even values, where the gaps between clusters are.
    stride = -(-count // _CANDIDATES)
    even = np.searchsorted(histogram.levels, np.linspace(0, histogram.levels[-1], _CANDIDATES))
    first = np.union1d(np.arange(0, count, stride), even)
    cuts = _best_cuts(weight, moment, [first] * (classes - 1))
    for _ in range(16 if stride > 1 else 0):
        near = np.arange(-min(stride, 96), min(stride, 96) + 1)
        last, cuts = cuts, _best_cuts(weight, moment, [np.clip(cut + near, 1, count - 1) for cut in cuts])
        if np.array_equal(last, cuts):
            break
    return histogram.tops[cuts - 1]


def multi_otsu(
    image: Image,
    classes: int = 3,
    *,
    mask: Image | None = None,
    channel_axis: ChannelAxis = "auto",
    device: DeviceSpec = None,
) -> Any:
    """The ``classes - 1`` rising thresholds with the largest variance between classes (Otsu, 1979).

    A pixel's class is the number of thresholds that it lies above. The search is exhaustive up to 256
    levels; with more, the best of a coarse search is refined on all of them. An image with fewer values than
    classes gets its last threshold repeated.

    Parameters
    ----------
    classes : int
        From 2 to 32.

    Examples
    --------
    >>> gv.threshold.multi_otsu([[1, 2, 50, 51, 90, 93]])
    array([ 2., 51.])
    """
    classes = checks.integer("classes", classes, 2, 32)
    criterion = functools.partial(_thresholds, classes=classes)
    return choose("multi_otsu", [criterion], image, mask, channel_axis, device, (classes - 1,))[0]
