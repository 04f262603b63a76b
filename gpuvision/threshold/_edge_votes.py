"""Finds the edges of an image's objects, which tell the level to threshold at nearby.

Every choice is read from histograms of the gradient, with eight levels to the octave.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._backends.device import Buffer
from .._core.histogram import count_values
from .._core.operation import Tile
from .._core.primitive import primitive
from .._core.program import Program
from ..edges._gradient import gradient_planes
from ..edges._nonmaxima import nonmaxima_planes
from ..filters._gaussian import gaussian_weights
from ._histogram import Histogram

SURVEYS = 2
REACH = 2

_PROGRAM = Program("threshold/edge_votes")
_LEVEL_OF_ONE = 200
STRENGTHS = 2 ** ((np.arange(256) + 0.5 - _LEVEL_OF_ONE) / 8)  # at the middle of each level

# In lower quartiles of the slope. Normal noise passes the first at 3 % of pixels, the second at one in 10**7.
POSSIBLE, CERTAIN = 3.5, 7.5


class Edges(NamedTuple):
    """Those of one plane.

    `strength` is the gradient at its maxima. If that is relative to the local brightness, `light` is the
    factor that makes it a slope again. `noise` is the lower quartile of all slopes. `density` is the smoothed
    histogram of the strengths of all maxima, and `typical` the strength of the boldest kind, infinite if
    none is certain.
    """

    strength: Buffer
    light: Buffer | None
    noise: float
    density: np.ndarray
    typical: float


def _levels_reference(
    strength: np.ndarray, light: np.ndarray | None, of_slope: bool, least: float
) -> np.ndarray:
    slope = strength if light is None else strength * light
    place = 8 * np.log2(np.maximum(slope if of_slope else strength, np.float32(1e-30))) + _LEVEL_OF_ONE
    return np.where(slope > least, place.clip(1, 255), 0).astype(np.uint8)


@primitive(_levels_reference)
def _log_levels(strength: Buffer, light: Buffer | None, of_slope: bool, least: float) -> Buffer:
    result = strength.empty_like(np.uint8)
    args = (strength, light or strength, light is not None, of_slope, least, _LEVEL_OF_ONE, result)
    _PROGRAM.over_pixels("log_levels", strength.shape, *args, *strength.shape[1:], cost=30)
    return result


def _vote_reference(
    strength: np.ndarray, light: np.ndarray | None, levels: np.ndarray, limits: tuple[float, float, float]
) -> tuple[np.ndarray, np.ndarray]:
    least_slope, least_strength, typical = np.array(limits, np.float32)
    edge = (strength > least_strength) & ((strength if light is None else strength * light) > least_slope)
    weights = np.where(edge, (strength / typical) ** 2, 0)
    return weights, np.where(edge, weights * levels, 0)


@primitive(_vote_reference)
def _vote(
    strength: Buffer, light: Buffer | None, levels: Buffer, limits: tuple[float, float, float]
) -> tuple[Buffer, Buffer]:
    results = strength.empty_like(), strength.empty_like()
    args = (strength, light or strength, light is not None, levels, *limits, *results, *strength.shape[1:])
    _PROGRAM.over_pixels("vote", strength.shape, *args)
    return results


def vote(edges: Edges, levels: Buffer, over_noise: float, of_typical: float) -> tuple[Buffer, Buffer]:
    """The weights of the edges that pass both limits, 1 for a typical one, and their weighted levels."""
    limits = (over_noise * edges.noise, of_typical * edges.typical, edges.typical)
    return _vote(edges.strength, edges.light, levels, limits)


def least_noise(histogram: Histogram, gain: float, sigma: float) -> float:
    """The slopes that rounding alone leaves, after scaling by `gain` and smoothing by `sigma`."""
    if len(histogram.levels) < 2:
        return 1.0
    steps = 0.1 * histogram.step / (1 + sigma) if len(histogram.levels) > 2 else 0
    return float(gain * max(steps, 2.0**-23 * max(abs(histogram.low), abs(histogram.high))))


def _count(tile: Tile, values: Buffer, light: Buffer | None, of_slope: bool, least: float) -> np.ndarray:
    return count_values(_log_levels(values, light, of_slope, least), tile.core)[0]


def total(parts: list[list]) -> np.ndarray:
    """Merges a survey whose parts add up."""
    return np.sum(parts, 0)


def survey_lower_quartiles(tile: Tile, pairs: Sequence[tuple[Buffer, Buffer | None]]) -> list[float]:
    """Of the product of each pair of single planes, which is not negative. Makes one survey."""
    reached = tile.survey(lambda: [_count(tile, *pair, True, -1) for pair in pairs], total)[:, 1:].cumsum(1)
    return [float(np.interp(each[-1] / 4, each, STRENGTHS[1:] * 2 ** (1 / 16))) for each in reached]


def _density(counts: np.ndarray) -> np.ndarray:
    return np.convolve(np.append(0, counts[1:]), gaussian_weights(1.2), "same") + 1


def _typical(counts: np.ndarray) -> float:
    """Weighting by the cube lets a few lines of text outweigh a page of faint clutter."""
    weights = counts[1:] * STRENGTHS[1:] ** 3
    return float(weights @ STRENGTHS[1:] / weights.sum()) if weights.any() else np.inf


def survey_edges(
    tile: Tile, planes: Sequence[Buffer], lights: Sequence[Buffer | None], floors: Sequence[float]
) -> list[Edges]:
    """For each of several planes. Makes `SURVEYS` surveys. `floors` are the least values of `noise`."""

    gradients = [gradient_planes(plane) for plane in planes]
    slopes = survey_lower_quartiles(tile, [(g, lit) for (g, _), lit in zip(gradients, lights, strict=True)])
    noises = map(max, slopes, floors)
    found = list(zip([nonmaxima_planes(*gradient) for gradient in gradients], lights, noises, strict=True))
    counted = tile.survey(
        lambda: [[_count(tile, g, lit, False, k * noise) for k in (0, CERTAIN)] for g, lit, noise in found],
        total,
    )
    return [
        Edges(*each, _density(every), _typical(certain))
        for each, (every, certain) in zip(found, counted, strict=True)
    ]
