"""Dark curves one pixel wide on a flat ground."""

from __future__ import annotations

import numpy as np

from .._core import checks
from ._scene import MIDDLE_GREY, Scene, checked_contrast, checked_noise, checked_shape, generator, with_noise
from ._steps import distance_outside_circle

_GAP = 3  # pixels
_BENDING_LENGTH = 25  # pixels over which a curve keeps its curvature
_TYPICAL_RADIUS = 60


def ring(
    shape: int | tuple[int, int] = (256, 256),
    *,
    radius: float | None = None,
    contrast: float = 27.0,
    noise: float = 0.0,
    seed: int = 0,
) -> Scene:
    """A dark circle one pixel wide, in the centre. The truth marks its pixels.

    `radius` defaults to 0.35 of the shorter side.

    Examples
    --------
    >>> gv.data.ring(5, radius=2).image[2]
    array([101., 128., 128., 128., 101.], dtype=float32)
    """
    shape, contrast, noise, rng = (
        checked_shape(shape),
        checked_contrast(contrast),
        checked_noise(noise),
        generator(seed),
    )
    truth = np.abs(distance_outside_circle(shape, radius)) < 0.5
    return Scene(with_noise(MIDDLE_GREY - contrast * truth, noise, rng), truth)


def _wander(shape: tuple[int, int], rng: np.random.Generator) -> np.ndarray:
    """The (row, column) of each pixel along a smooth random curve, within the picture."""
    from scipy import ndimage

    length = 2 * max(shape)
    curvature = ndimage.gaussian_filter1d(rng.standard_normal(length), _BENDING_LENGTH)
    curvature *= np.sqrt(2 * np.sqrt(np.pi) * _BENDING_LENGTH) / _TYPICAL_RADIUS
    heading = rng.uniform(0, 2 * np.pi) + np.cumsum(curvature)
    moves = np.stack([np.sin(heading), np.cos(heading)], 1)
    path = np.cumsum(moves / np.abs(moves).max(1, keepdims=True), 0)  # one row or column at each move
    path = np.floor(path - path[length // 2] + rng.uniform(0.15, 0.85, 2) * shape).astype(int)
    return path[((path >= 0) & (path < shape)).all(1)]


def curves(
    shape: int | tuple[int, int] = (256, 256),
    *,
    count: int = 4,
    contrast: float = 27.0,
    noise: float = 0.0,
    gaps: float = 0.0,
    clutter: float = 0.0,
    seed: int = 0,
) -> Scene:
    """Smooth dark curves, one pixel wide, that wander and cross. The truth marks them, gaps included.

    Parameters
    ----------
    count : int
        From 0 to 1000.
    gaps : float
        The share of each curve that is missing from the picture, in pieces three pixels long.
    clutter : float
        The share of all pixels that are specks as dark as the curves. The truth leaves them out.

    Examples
    --------
    >>> image, truth = gv.data.curves()
    >>> np.unique(image[truth]), np.unique(image[~truth])
    (array([101.], dtype=float32), array([128.], dtype=float32))
    """
    shape, contrast, noise, rng = (
        checked_shape(shape),
        checked_contrast(contrast),
        checked_noise(noise),
        generator(seed),
    )
    count = checks.integer("count", count, 0, 1000)
    gaps, clutter = checks.number("gaps", gaps, 0, 1), checks.number("clutter", clutter, 0, 1)
    truth, dark = np.zeros(shape, bool), np.zeros(shape, bool)
    for _ in range(count):
        path = _wander(shape, rng)
        drawn = rng.random(len(path) // _GAP + 1).repeat(_GAP)[: len(path)] >= gaps
        truth[tuple(path.T)] = True
        dark[tuple(path[drawn].T)] = True
    dark |= rng.random(shape, np.float32) < clutter
    return Scene(with_noise(MIDDLE_GREY - contrast * dark, noise, rng), truth)
