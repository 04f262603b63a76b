"""Chooses the threshold of a fuzzy detector from the image."""

from __future__ import annotations

import numpy as np

from .._backends.device import Buffer
from .._core.histogram import survey_histogram
from .._core.levels import Bins
from .._core.operation import Tile
from .._core.statistics import Summary, survey_summary
from ..filters._gaussian import gaussian_weights
from ..restoration._noise import survey_noise
from ._fuzzy_model import FuzzyModel, window
from ._fuzzy_strength import whites_of

_BINS = 2048
_SPREADS = 6  # how far above the median strength an edge lies, in distances from the first decile to it
_FAINTEST, _SUREST = 0.05, 0.5  # of the strongest edge
_ROUNDING = 2e-6  # of the largest value
_DEVIATIONS = 3.5  # of the difference of two neighbours; in noise, the mean of eight seldom reaches it
_MEDIAN_EXCESS = 1.25  # a median leaves this much more noise than a mean


def _difference_in_noise(model: FuzzyModel) -> float:
    """The standard deviation of the difference of two filtered neighbours, in white noise of deviation 1."""
    weights = np.convolve(gaussian_weights(model.sigma), np.full(model.median, 1 / model.median))
    deviation = np.linalg.norm(weights) * np.linalg.norm(np.convolve(weights, [1, -1]))
    return float(deviation) * (_MEDIAN_EXCESS if model.median > 1 else 1)


def _strength_per_difference(model: FuzzyModel, values: Summary) -> np.ndarray | float:
    """Roughly what a mean difference of 1 from the neighbours gives; squared for the quadratic method."""
    if model.method == "interval":
        return max(window(model)) / whites_of(model, values)
    spread = model.alpha_s - model.alpha_t
    return spread if model.method == "linear" else spread * (np.abs(values.high) + np.abs(values.low))


def automatic_thresholds(
    tile: Tile, planes: Buffer, strength: Buffer, model: FuzzyModel, values: Summary
) -> np.ndarray:
    """For each of the unfiltered `planes`, whose summary is `values`. Makes three surveys."""
    power = 2 if model.method == "quadratic" else 1
    top = survey_summary(tile, strength).require_finite("fuzzy").high
    # Most pixels are no edges, so the lower half of the strengths shows the noise and the fine texture.
    below = np.cumsum(survey_histogram(tile, strength, Bins(0, top, _BINS)), 1) / values.pixels
    places = [np.interp([0.1, 0.5], [0, *shares], np.linspace(0, 1, _BINS + 1)) for shares in below]
    (decile, median), greatest = (np.transpose(places) * top) ** power, top**power
    wanted = median + _SPREADS * (median - decile)
    # In a dense pattern it shows the edges themselves, which must pass if they are above the noise.
    gain = _strength_per_difference(model, values)
    noise = gain * _DEVIATIONS * _difference_in_noise(model) * survey_noise(tile, planes)
    wanted = np.minimum(wanted, np.maximum(_SUREST * greatest, noise))
    rounding = gain * _ROUNDING * np.maximum(values.high, -values.low)
    return np.maximum(wanted, np.maximum(_FAINTEST * greatest, rounding)) ** (1 / power)
