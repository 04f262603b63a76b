"""Precision and recall of boundaries, by matching pixels one to one."""

from __future__ import annotations

import math
from dataclasses import astuple, dataclass

import numpy as np

from .._core import checks
from .._core.kinds import Image, host_array
from ._maps import edge_map

MAX_PAIRS = 50_000_000


@dataclass(frozen=True)
class BoundaryCounts:
    """The pixels behind `boundary_f`. Add the counts of several images to score a data set.

    Attributes
    ----------
    found, correct : int
        Edge pixels, and those of them that are matched in at least one truth.
    true, recalled : int
        The pixels of all truths, and those of them that are matched.
    """

    found: int = 0
    correct: int = 0
    true: int = 0
    recalled: int = 0

    def __add__(self, other: BoundaryCounts) -> BoundaryCounts:
        return BoundaryCounts(*(a + b for a, b in zip(astuple(self), astuple(other), strict=True)))

    @property
    def precision(self) -> float:
        return self.correct / self.found if self.found else 1.0

    @property
    def recall(self) -> float:
        return self.recalled / self.true if self.true else 1.0

    @property
    def f(self) -> float:
        total = self.precision + self.recall
        return 2 * self.precision * self.recall / total if total else 0.0


def matched(found: np.ndarray, true: np.ndarray, reach: float) -> np.ndarray:
    """Which of the points `found` have a partner in the largest matching of least total distance."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import min_weight_full_bipartite_matching
    from scipy.spatial import KDTree

    trees = KDTree(true), KDTree(found)
    if len(true) * min(len(found), math.pi * (reach + 1) ** 2) > MAX_PAIRS and (
        (count := trees[0].count_neighbors(trees[1], reach)) > MAX_PAIRS
    ):
        raise ValueError(
            f"{count:,} pairs of pixels lie within the tolerance of {reach:.1f} pixels, and the limit is "
            f"{MAX_PAIRS:,}; lower the tolerance or score smaller parts"
        )
    pairs = trees[0].sparse_distance_matrix(trees[1], reach, output_type="ndarray")
    if not pairs.size:
        return np.empty(0, int)
    reached, rows = np.unique(pairs["i"], return_inverse=True)
    # Each true pixel also has a stand-in of its own, so costly that it is the last resort. Costs are whole
    # numbers, since the solver can cycle on rounding errors.
    own = np.arange(len(reached))
    costs = np.concatenate([1 + np.rint(100 * pairs["v"] / max(reach, 1)), np.full(len(own), 10_000)])
    places = np.concatenate([rows, own]), np.concatenate([pairs["j"], len(found) + own])
    graph = csr_array((costs, tuple(each.astype(np.int32) for each in places)))
    partners = min_weight_full_bipartite_matching(graph)[1]
    return partners[partners < len(found)]


def boundary_counts(edges: Image, truths: Image, *, tolerance: float = 0.0075) -> BoundaryCounts:
    """The counts from which `boundary_f` is computed, with `precision`, `recall` and `f`.

    Examples
    --------
    >>> counts = gv.metrics.boundary_counts([[1, 1, 0, 0]], [[1, 0, 0, 0]])
    >>> counts.precision, counts.recall
    (0.5, 1.0)
    >>> (counts + counts).found
    4
    """
    tolerance, edges = checks.number("tolerance", tolerance, 0, 1), edge_map("edges", edges)
    if edges.ndim != 2:
        raise ValueError(f"edges must be one map of rows and columns, not of shape {edges.shape}")
    if not (isinstance(truths, list | tuple) and truths and np.ndim(truths[0]) >= 2):
        truths = host_array(truths, "truths")
        truths = list(truths) if truths.ndim == 3 and len(truths) else [truths]
    found, reach = np.argwhere(edges), tolerance * math.hypot(*edges.shape)
    points = [np.argwhere(edge_map("truths", truth, edges.shape)) for truth in truths]
    partners = np.concatenate([matched(found, true, reach) for true in points])
    return BoundaryCounts(len(found), len(np.unique(partners)), sum(map(len, points)), len(partners))


def boundary_f(edges: Image, truths: Image, *, tolerance: float = 0.0075) -> float:
    """The harmonic mean of precision and recall against boundaries that people drew, from 0 to 1.

    Edge pixels are matched one to one with each truth's. Precision is the share of edge pixels that are
    matched in any truth, and recall the share of all truths' pixels that are matched. The edges are not
    thinned first, so a thick one loses precision.

    Parameters
    ----------
    edges : (H, W) bool
    truths : (H, W) bool, or several in a list or along a first axis
    tolerance : float
        How far apart two matched pixels may lie, as a share of the diagonal.

    References
    ----------
    Martin, Fowlkes and Malik, "Learning to detect natural image boundaries using local brightness, color,
    and texture cues", IEEE TPAMI 26, 2004.

    Examples
    --------
    >>> truth = gv.data.step(200).truth
    >>> gv.metrics.boundary_f(np.roll(truth, 2, axis=1), truth)
    1.0
    >>> gv.metrics.boundary_f(np.roll(truth, 3, axis=1), truth)
    0.0
    """
    return boundary_counts(edges, truths, tolerance=tolerance).f
