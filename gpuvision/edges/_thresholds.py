"""What the detectors share: preparing the input, and turning step heights into limits on their responses."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._backends.device import Buffer
from .._core import checks
from .._core.borders import Border
from .._core.operation import Operation, Output, Tile
from .._core.statistics import survey_summary
from ..restoration._noise import NOISE_HALO, survey_noise
from ._activity import subtract_offsets, survey_activity

JUST_KEPT = 1 - 1e-4  # a step of exactly the threshold's height passes in spite of rounding
_LARGEST = 1e37


def checked_height(name: str, value: Any) -> float | None:
    return None if value is None else checks.number(name, value, 0, _LARGEST)


class Heights(NamedTuple):
    """The caller's two thresholds."""

    low: float | None
    high: float | None

    @classmethod
    def checked(cls, low: Any, high: Any) -> Heights:
        low, high = checked_height("low", low), checked_height("high", high)
        if low is not None and high is not None and low > high:
            raise ValueError(f"low must be at most high, which is {high:g}, not {low:g}")
        return cls(low, high)

    def limits(self, high: np.ndarray, step: np.ndarray | float) -> np.ndarray:
        """(N, 2) float32 for a kernel, where `step` is the detector's response to a step of height 1."""
        low = high / 2 if self.low is None else np.full_like(high, self.low)
        return (np.array([low, np.maximum(low, high)]) * step * JUST_KEPT).T.astype(np.float32, order="C")


class Prepared(NamedTuple):
    """Finite planes. `means`, `rounding` and `noise` have an entry for each, where they were asked for."""

    planes: Buffer
    border: Border  # of the smoothed planes
    means: np.ndarray
    rounding: np.ndarray
    noise: np.ndarray


def prepare(name: str, tile: Tile, planes: Buffer, border: Border, automatic: bool) -> Prepared:
    """Refuse missing pixels, and remove an offset so large that smoothing would round detail away.

    It makes two surveys at most.
    """
    zeros = np.zeros(planes.shape[0])
    if planes.dtype.itemsize == 1 and not automatic:
        return Prepared(planes, after_smoothing(border), zeros, zeros, zeros)
    summary = survey_summary(tile, planes).require_finite(name)
    noise = survey_noise(tile, planes) if automatic else zeros
    size = np.maximum(summary.high, -summary.low)
    offsets = np.where(
        (size > 2 * (summary.high - summary.low)) & (border.mode != "constant"), summary.low, 0
    )
    if offsets.any():
        planes = subtract_offsets(planes, offsets.astype(np.float32))
    return Prepared(
        planes, after_smoothing(border), summary.total / summary.pixels - offsets, 1e-6 * size, noise
    )


def after_smoothing(border: Border) -> Border:
    """How a smoothed plane goes on. The constant has had its effect by then."""
    return Border("nearest") if border.mode == "constant" else border


def slope_of_step(weights: np.ndarray) -> float:
    """Sobel's response beside a step of height 1 that was smoothed with symmetric weights."""
    return weights[len(weights) // 2 :][:2].sum() / 2


def slope_of_noise(weights: np.ndarray) -> float:
    """The standard deviation of one of Sobel's two components, for smoothed white noise of deviation 1."""
    across, along = np.convolve(weights, [0.5, 0, -0.5]), np.convolve(weights, [0.25, 0.5, 0.25])
    return float(np.linalg.norm(across) * np.linalg.norm(along))


class Choice(NamedTuple):
    """An automatic threshold, in step heights: `wanted` to stand out from the clutter, within two bounds."""

    wanted: np.ndarray
    least: np.ndarray
    most: np.ndarray

    @property
    def height(self) -> np.ndarray:
        return np.clip(self.wanted, self.least, self.most)


def choose(
    tile: Tile, image: Prepared, smooth: Buffer, slope: Any, *, above_noise: Any, above_clutter: float
) -> Choice:
    """Makes one survey. `slope` is that of a smoothed step of height 1, for all planes or for each."""
    activity = survey_activity(tile, smooth, image.means, image.border)
    # An image with contrast to spare can afford a wider margin over its noise.
    noise = np.clip(0.7 * activity.spread, above_noise * image.noise, 1.3 * above_noise * image.noise)
    # The share of the spread keeps out the contour lines of a shading that was rounded to whole numbers.
    least = np.maximum.reduce([noise, 0.04 * activity.spread, image.rounding])
    # A dense pattern, such as a chessboard or print, is all clutter and yet has edges.
    most = np.maximum.reduce([0.7 * activity.steepest / slope, 1.5 * activity.spread, least])
    return Choice(above_clutter * activity.clutter / slope, least, most)


def detector(
    name: str,
    run: Callable[[Tile, Buffer], Buffer],
    reach: int,
    border: Border,
    *,
    surveys: int,
    footprint: int,
) -> Operation:
    halo = max(reach, NOISE_HALO)
    return Operation(
        name, run, (halo, halo), Output(bool), border.wraps, surveys, channels="grey", footprint=footprint
    )
