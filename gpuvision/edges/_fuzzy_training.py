"""Fits a fuzzy detector's weights and threshold by the perceptron rule with a pocket."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.dispatch import ChannelAxis
from .._core.kinds import Image, host_array
from ._fuzzy_model import FuzzyModel, checked_model
from ._fuzzy_strength import fuzzy_strength

_ROW = 128  # pixels between two looks into the pocket: a row of the thesis's pictures
_ROWS_AT_ONCE = 1024
_FIRST_RATE, _LAST_RATE = 0.1, 1e-4
_LEAST_SPREAD = 1e-3
_POWERS = {"linear": 1.0, "quadratic": 0.5, "interval": 0.0}  # of alpha_s - alpha_t, in the strength


class _Examples:
    """Pixels as strengths at ``alpha_s - alpha_t = 1``. Parameters are (alpha_t, alpha_s, threshold)."""

    def __init__(self, strengths: np.ndarray, truths: np.ndarray, power: float, weight: float) -> None:
        self.power, self.weight = power, weight
        self.edges, self.others = np.sort(strengths[truths]), np.sort(strengths[~truths])
        # An error counts as it does in the accuracy, or the commoner class would decide alone.
        costs = np.array([weight / len(self.others), 1 / len(self.edges)], np.float32)
        self.strengths, self.truths, self.costs = (
            np.pad(values, (0, -len(values) % _ROW)).reshape(-1, _ROW).T.copy()
            for values in (strengths, truths, np.where(truths, *costs[::-1] / costs.max()))
        )

    def accuracy(self, alpha_t: Any, alpha_s: Any, threshold: Any) -> Any:
        """Equation 5.1."""
        cut = np.float32(threshold / (alpha_s - alpha_t) ** self.power)
        missed, spared = (np.searchsorted(each, cut) / len(each) for each in (self.edges, self.others))
        return (1 - missed + self.weight * spared) / (1 + self.weight)

    def after_rows(self, parameters: np.ndarray, rows: slice, rate: float) -> np.ndarray:
        """Where each of the rows, on its own, takes the parameters: equations 3.15 to 3.25."""
        strengths, truths, costs = self.strengths[:, rows], self.truths[:, rows], self.costs[:, rows]
        alpha_t, alpha_s, threshold = np.repeat(parameters[:, None], strengths.shape[1], 1)
        for strength, truth, cost in zip(strengths, truths, costs, strict=True):
            spread = alpha_s - alpha_t
            output = spread**self.power * strength
            error = rate * cost * (truth - 1.0 * (output >= threshold))
            change = error * self.power * output / spread
            alpha_s = (alpha_s + change).clip(0.5 + _LEAST_SPREAD * bool(self.power), 1)
            alpha_t = (alpha_t - change).clip(0, 0.5)
            threshold = np.maximum(threshold - error, 1e-6)
        return np.array([alpha_t, alpha_s, threshold])


def _pocket(examples: _Examples, pocket: np.ndarray, epochs: int) -> tuple[float, np.ndarray]:
    """Section 3.3.4. Every row starts from the pocket, so many are tried at once, up to the first better."""
    best, rate = examples.accuracy(*pocket), _FIRST_RATE
    for _ in range(epochs):
        row, before = 0, best
        while row < examples.strengths.shape[1]:
            tried = examples.after_rows(pocket, slice(row, row + _ROWS_AT_ONCE), rate)
            scores = examples.accuracy(*tried)
            better = np.flatnonzero(scores > best + 1e-5)
            if better.size:
                best, pocket = scores[better[0]], tried[:, better[0]]
            row += better[0] + 1 if better.size else _ROWS_AT_ONCE
        if best == before:  # at the same rate, the next epoch would repeat this one
            rate /= 3
        if rate < _LAST_RATE:
            break
    return best, pocket


def _listed(name: str, value: Any) -> list[Any]:
    several = isinstance(value, list | tuple) and all(np.ndim(each) >= 2 for each in value)
    if several and not value:
        raise ValueError(f"{name} must hold at least one image, but it is empty")
    return list(value) if several else [value]


def _pixels(images: Any, truths: Any, model: FuzzyModel, **options: Any) -> tuple[np.ndarray, np.ndarray]:
    images, truths = _listed("images", images), _listed("truths", truths)
    if len(images) != len(truths):
        raise ValueError(f"truths must hold a map for each of the {len(images)} images, not {len(truths)}")
    strengths, maps = [], [host_array(truth, "truths") for truth in truths]
    if not all(np.isfinite(each).all() for each in maps):
        raise ValueError("truths must be true on edges and false elsewhere, but one holds NaN or infinity")
    for image, truth in zip(images, maps, strict=True):
        strengths.append(host_array(fuzzy_strength(image, model, **options), "images"))
        if truth.shape != strengths[-1].shape:
            raise ValueError(f"truths must have their images' shape {strengths[-1].shape}, not {truth.shape}")
    return np.concatenate(strengths, None), np.concatenate(maps, None) != 0


def train_fuzzy(
    images: Image | Sequence[Image],
    truths: Image | Sequence[Image],
    *,
    method: str | FuzzyModel = "linear",
    weight: float = 1.0,
    epochs: int = 40,
    mode: str = "reflect",
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    device: DeviceSpec = None,
) -> FuzzyModel:
    """Fit a `FuzzyModel` to images whose edges are known, for the best `metrics.edge_accuracy`.

    The perceptron rule with a pocket, from section 3.3 of Shen, "Applying weighted generalized mean
    aggregation and learning rule to edge detection of images" (thesis, 2013). What is scored is the
    thresholded strength, before clean-up. Unlike in the thesis, errors are weighted as in the accuracy, the
    rate follows the images' gain and shrinks when an epoch gains nothing, and there is a second start, from
    a low threshold. Strengths are computed on the device; the rule is sequential and runs on the host.

    Parameters
    ----------
    images, truths : array, or list of arrays
        A truth is nonzero on edges. The thesis marks the pixels on both sides of an edge. The threshold
        comes out in the values of these images, so use the model on images of the same scale.
    method : {"linear", "quadratic", "interval"} or FuzzyModel
        A model gives the other settings, and the parameters to start from. The interval method has only its
        threshold to learn.
    weight : float
        How many times the accuracy on other pixels counts against that on edges. The thesis recommends 4
        for photographs.
    epochs : int
        The most passes over the pixels, from 1 to 1000.

    Examples
    --------
    >>> image, truth = gv.data.chessboard(64, square=16, noise=4)
    >>> model = gv.edges.train_fuzzy(image, truth)
    >>> gv.metrics.edge_accuracy(gv.edges.fuzzy_strength(image, model) >= model.threshold, truth) > 0.9
    True
    """
    start, epochs = checked_model(method, "method"), checks.integer("epochs", epochs, 1, 1000)
    weight, power = checks.number("weight", weight, 1e-6, 1e6), _POWERS[start.method]
    unit = dataclasses.replace(start, alpha_t=0, alpha_s=1)
    options = {"mode": mode, "cval": cval, "channel_axis": channel_axis, "device": device}
    strengths, edges = _pixels(images, truths, unit, **options)
    if edges.all() or not edges.any():
        raise ValueError(
            f"truths must hold edges and other pixels, but {edges.sum()} of {edges.size} are edges"
        )
    scale = float(strengths[edges].mean(dtype=float))
    if not 0 < scale < np.inf:
        raise ValueError(
            f"images must vary where truths mark edges, but the mean strength there is {scale:g}"
        )
    examples = _Examples(strengths / np.float32(scale), edges, power, weight)
    gain = (start.alpha_s - start.alpha_t) ** power
    high = gain * np.median(examples.edges) if start.threshold is None else start.threshold / scale
    starts = [np.array([start.alpha_t, start.alpha_s, t]) for t in (high, gain * np.median(examples.others))]
    _, pocket = max((_pocket(examples, each, epochs) for each in starts), key=lambda found: found[0])
    return dataclasses.replace(start, alpha_t=pocket[0], alpha_s=pocket[1], threshold=pocket[2] * scale)
