"""Reads the histogram of a page's edge strengths: where writing ends, and clutter and noise begin.

Writing makes a peak near the typical strength. Grain, stains and show-through make others below it.
"""

from __future__ import annotations

import numpy as np

from ._edge_votes import CERTAIN, STRENGTHS, Edges

_TRIED = np.geomspace(0.25, 0.62, 12)  # where the valley is looked for, in typical strengths
_FOOT = 2.2  # of the clutter's peak, in heights of the valley
_LIKELY = 5.5  # the slope, over the noise, that is enough once writing has shown its own peak


def _heights(edges: Edges, strengths: np.ndarray) -> np.ndarray:
    return np.interp(strengths, STRENGTHS / edges.typical, edges.density)


def _clearness(edges: Edges) -> float:
    """From 0 for no valley, to 1 for one that is half as high as the lower of the peaks beside it."""
    peak = _heights(edges, np.geomspace(_TRIED[-1], 2, 16)).max()
    before = np.interp(_TRIED, STRENGTHS / edges.typical, np.maximum.accumulate(edges.density))
    return float(np.clip(2 * (1 - _heights(edges, _TRIED) / np.minimum(before, peak)).max(), 0, 1))


def _steepness(edges: Edges) -> float:
    below, at = _heights(edges, np.array([0.7, 1]))
    return float(np.clip(below / at, 1, 4))


def clearance(edges: Edges) -> float:
    """The typical strength over the noise, or 1 if no edge is certain."""
    return edges.typical / edges.noise if edges.typical < np.inf else 1.0


def only_grain(edges: Edges) -> bool:
    """Whether the boldest edges are just the tail of the paper's own."""
    return clearance(edges) < CERTAIN and (edges.typical == np.inf or _steepness(edges) == 4)


def clutter_limit(edges: Edges) -> float:
    """The strength, in typical ones, that parts writing from clutter: the valley between their peaks.

    Without a clear valley the weak edges are likely to be faded writing, and the limit is the foot of the
    clutter's peak.
    """
    heights = _heights(edges, _TRIED)
    valley = np.average(np.log(_TRIED), weights=(heights.min() / heights) ** 8)
    foot = np.interp(-_FOOT * heights.min(), -np.minimum.accumulate(heights), np.log(_TRIED))
    return float(np.exp(foot + _clearness(edges) * (valley - foot)))


def noise_limit(edges: Edges) -> float:
    """The slope that the paper's grain does not reach. It rises where the histogram falls without a peak."""
    wary = CERTAIN * _steepness(edges) ** 0.75
    return edges.noise * (wary + _clearness(edges) * (_LIKELY - wary))
