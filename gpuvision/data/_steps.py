"""Flat regions with sharp edges between them, after chapter 2 of Parker (2011)."""

from __future__ import annotations

import math

import numpy as np

from .._core import checks
from ._scene import (
    MAX_SIDE,
    MIDDLE_GREY,
    Scene,
    centred_grid,
    checked_contrast,
    checked_noise,
    checked_shape,
    darker_side,
    generator,
    with_noise,
)


def _scene(levels: np.ndarray, top: int, contrast: float, noise: float, rng: np.random.Generator) -> Scene:
    """From each pixel's level, 0 to `top`, with `contrast` between one level and the next."""
    clean = MIDDLE_GREY + contrast * (levels - np.float32(top / 2))
    return Scene(with_noise(clean, noise, rng), darker_side(levels, levels))


def step(
    shape: int | tuple[int, int] = (256, 256),
    *,
    angle: float = 0.0,
    contrast: float = 18.0,
    noise: float = 0.0,
    stairs: int = 1,
    seed: int = 0,
) -> Scene:
    """A straight step through the centre. The truth marks its darker side.

    Parker's test pictures (Algorithms for Image Processing and Computer Vision, 2011, figure 2.8) are steps
    of 18 with `noise` of 0, 3, 9 and 18.

    Parameters
    ----------
    angle : float
        The direction of the lighter side, in degrees: 0 gives a vertical edge, 90 a horizontal one.
    contrast : float
        The height of the step.
    noise : float
        The standard deviation of the Gaussian noise.
    stairs : int
        Rise in this many equal steps one pixel apart, from 1 to 255. The truth marks the middle one.

    Examples
    --------
    >>> image, truth = gv.data.step((1, 4))
    >>> image
    array([[119., 119., 137., 137.]], dtype=float32)
    >>> truth
    array([[False,  True, False, False]])
    """
    shape, contrast, noise, rng = (
        checked_shape(shape),
        checked_contrast(contrast),
        checked_noise(noise),
        generator(seed),
    )
    radians, stairs = math.radians(checks.number("angle", angle)), checks.integer("stairs", stairs, 1, 255)
    y, x = centred_grid(shape)
    across = np.ceil(x * math.cos(radians) + y * math.sin(radians) - 1e-6)  # a pixel on the line is dark
    levels = (across + stairs // 2).clip(0, stairs).astype(np.uint8)
    image = _scene(levels, stairs, contrast / stairs, noise, rng).image
    return Scene(image, darker_side(across > 0, levels))


def chessboard(
    shape: int | tuple[int, int] = (256, 256),
    *,
    square: int = 32,
    contrast: float = 18.0,
    noise: float = 0.0,
    seed: int = 0,
) -> Scene:
    """Squares of `square` pixels a side, dark at the top left. The truth marks the rims of the dark ones.

    Examples
    --------
    >>> gv.data.chessboard((2, 6), square=2, contrast=100).image[0]
    array([ 78.,  78., 178., 178.,  78.,  78.], dtype=float32)
    """
    shape, contrast, noise, rng = (
        checked_shape(shape),
        checked_contrast(contrast),
        checked_noise(noise),
        generator(seed),
    )
    square = checks.integer("square", square, 1, MAX_SIDE)
    rows, columns = np.ogrid[: shape[0], : shape[1]]
    return _scene((rows // square % 2 == 1) ^ (columns // square % 2 == 1), 1, contrast, noise, rng)


def distance_outside_circle(shape: tuple[int, int], radius: float | None) -> np.ndarray:
    radius = 0.35 * min(shape) if radius is None else checks.number("radius", radius, above=0)
    return np.hypot(*centred_grid(shape)) - radius


def disk(
    shape: int | tuple[int, int] = (256, 256),
    *,
    radius: float | None = None,
    contrast: float = 18.0,
    noise: float = 0.0,
    seed: int = 0,
) -> Scene:
    """A light disk in the centre: a step in every direction. The truth marks the dark pixels around it.

    `radius` defaults to 0.35 of the shorter side.

    Examples
    --------
    >>> gv.data.disk(5, radius=1).truth.astype(int)
    array([[0, 0, 1, 0, 0],
           [0, 1, 0, 1, 0],
           [1, 0, 0, 0, 1],
           [0, 1, 0, 1, 0],
           [0, 0, 1, 0, 0]])
    """
    shape, contrast, noise, rng = (
        checked_shape(shape),
        checked_contrast(contrast),
        checked_noise(noise),
        generator(seed),
    )
    return _scene(distance_outside_circle(shape, radius) <= 0, 1, contrast, noise, rng)
