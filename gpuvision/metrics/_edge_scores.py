"""Scores of an edge map: its position, its coherence and its accuracy."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._core import checks
from .._core.kinds import Image
from ._maps import each_map, edge_map, matching

# (rows down, columns right) of the neighbour at 45k degrees.
_NEIGHBOURS = np.array([(0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0), (1, 1)])


def pratt(edges: Image, truth: Image, *, alpha: float = 1 / 9) -> Any:
    """Pratt's figure of merit, from 0 to 1: how close the edge pixels lie to true ones.

    Each edge pixel earns ``1 / (1 + alpha * d**2)``, with d its distance from the nearest true pixel. The
    sum is divided by the number of edge pixels or of true ones, whichever is larger. Two empty maps score 1.

    References
    ----------
    Parker, Algorithms for Image Processing and Computer Vision, 2011, equation 2.8.

    Examples
    --------
    >>> round(gv.metrics.pratt([[0, 1, 0]], [[0, 0, 1]]), 3)
    0.9
    """
    from scipy.spatial import KDTree

    alpha, edges = checks.number("alpha", alpha, above=0), edge_map("edges", edges)

    def score(found: np.ndarray, true: np.ndarray) -> float:
        if not (found.any() and true.any()):
            return found.any() == true.any()
        distances = KDTree(np.argwhere(true)).query(np.argwhere(found))[0]
        return np.sum(1 / (1 + alpha * distances**2)) / max(found.sum(), true.sum())

    return each_map(score, edges, edge_map("truth", truth, edges.shape))


def _agreement(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """1 for equal angles, falling linearly to 0 for opposite ones."""
    return np.abs((first - second) % 360 - 180) / 180


def kitchen_rosenfeld(edges: Image, direction: Image, *, gamma: float = 0.8) -> Any:
    """Kitchen and Rosenfeld's local coherence, from 0 to 1. It needs no ground truth.

    The mean over the edge pixels of ``gamma * C + (1 - gamma) * T``. The continuation C is the mean of how
    well the best neighbour on the left and the best on the right carry the edge on, in place and direction.
    The thinness T falls by 1/6 for each further neighbour that is an edge. An empty map scores 0.

    Parameters
    ----------
    direction : array
        Of the gradient, in degrees, as `edges.gradient` gives it.

    References
    ----------
    Parker, Algorithms for Image Processing and Computer Vision, 2011, equations 2.9 to 2.12. The last is
    misprinted there.

    Examples
    --------
    Each pixel of a pair is continued on one side only:

    >>> round(gv.metrics.kitchen_rosenfeld([[1, 1]], [[90, 90]]), 3)
    0.6
    """
    gamma, edges = checks.number("gamma", gamma, 0, 1), edge_map("edges", edges)
    direction = matching("direction", direction, edges.shape).astype(np.float64)
    if not np.isfinite(direction[edges]).all():
        raise ValueError("direction must be finite at every edge pixel, but it holds NaN or infinity")

    def score(found: np.ndarray, angles: np.ndarray) -> float:
        if not found.any():
            return 0
        around = tuple(np.moveaxis(np.argwhere(found) + 1 + _NEIGHBOURS[:, None], 2, 0))
        present, own = np.pad(found, 1)[around], angles[found]
        alike = present * _agreement(own, np.pad(np.where(found, angles, 0), 1)[around])
        bearings = 45 * np.arange(8)[:, None]
        left, right = (alike * _agreement(bearings, own + turn) for turn in (90, -90))
        used = np.zeros_like(present)
        for side in (left, right):
            used[side.argmax(0), np.arange(own.size)] |= side.max(0) > 0
        thinness = np.maximum(1 - (present & ~used).sum(0) / 6, 0)
        return np.mean(gamma * (left.max(0) + right.max(0)) / 2 + (1 - gamma) * thinness)

    return each_map(score, edges, direction)


def edge_accuracy(edges: Image, truth: Image, *, weight: float = 1.0) -> Any:
    """The mean of the share of true edge pixels that are marked and the share of others that are not.

    It lies from 0 to 1, and marking nothing or everything scores 0.5. A class that the truth lacks is left
    out.

    Parameters
    ----------
    weight : float
        How many times the second share counts.

    References
    ----------
    Shen, "Applying weighted generalized mean aggregation and learning rule to edge detection of images",
    thesis, 2013, equation 5.1.

    Examples
    --------
    >>> gv.metrics.edge_accuracy([[1, 1, 0, 0, 0]], [[1, 0, 0, 0, 0]])
    0.875
    """
    weight, edges = checks.number("weight", weight, above=0), edge_map("edges", edges)

    def score(found: np.ndarray, true: np.ndarray) -> float:
        if true.all() or not true.any():
            return np.mean(found == true)
        return (found[true].mean() + weight * (1 - found[~true].mean())) / (1 + weight)

    return each_map(score, edges, edge_map("truth", truth, edges.shape))
