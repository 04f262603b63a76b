"""What all generated scenes share: the result type, the argument checks and the noise."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .._core import checks

MAX_SIDE = 8192
MIDDLE_GREY = 128


class Scene(NamedTuple):
    """A generated picture and what a perfect algorithm would find in it.

    Attributes
    ----------
    image : (H, W) float32
        On a scale from 0 to 255. Noise is neither rounded nor clipped, unless the scene says so.
    truth : (H, W) bool or int32
        Each scene says what it marks. It does not depend on the noise level.
    """

    image: np.ndarray
    truth: np.ndarray


def checked_shape(shape: Any, smallest: int = 1) -> tuple[int, int]:
    return checks.per_axis("shape", shape, lambda name, n: checks.integer(name, n, smallest, MAX_SIDE))


def checked_noise(noise: Any) -> float:
    return checks.number("noise", noise, 0, 1e6)


def checked_contrast(contrast: Any) -> float:
    return checks.number("contrast", contrast, high=1e6, above=0)


def generator(seed: Any) -> np.random.Generator:
    return np.random.default_rng(checks.integer("seed", seed, 0, 2**63 - 1))


def with_noise(clean: np.ndarray, noise: float, rng: np.random.Generator) -> np.ndarray:
    image = clean.astype(np.float32)
    if noise:
        image += np.float32(noise) * rng.standard_normal(image.shape, np.float32)
    return image


def centred_grid(shape: tuple[int, int]) -> tuple[np.ndarray, np.ndarray]:
    """A column of heights above the picture's centre, and a row of distances to its right."""
    rows, columns = np.ogrid[: shape[0], : shape[1]]
    return (shape[0] - 1) / 2 - rows, columns - (shape[1] - 1) / 2


def darker_side(regions: np.ndarray, brightness: np.ndarray) -> np.ndarray:
    """Of each two pixels side by side in different regions, the darker."""
    marked = np.zeros(regions.shape, bool)
    for first, second in ((np.s_[:-1], np.s_[1:]), (np.s_[:, :-1], np.s_[:, 1:])):
        differ, rises = regions[first] != regions[second], brightness[first] < brightness[second]
        marked[first] |= differ & rises
        marked[second] |= differ & ~rises
    return marked


def smooth_noise(
    shape: tuple[int, int], sigma: float | tuple[float, float], rng: np.random.Generator
) -> np.ndarray:
    """A random field of mean 0 and deviation 1, with features about `sigma` pixels across."""
    from scipy import ndimage

    # Broad features are made on a coarser grid, so that the cost does not grow with sigma.
    sigmas = np.broadcast_to(sigma, 2)
    zoom = np.maximum(sigmas // 3, 1).astype(int)
    field = ndimage.gaussian_filter(
        rng.standard_normal(np.array(shape) // zoom + 2, np.float32), sigmas / zoom
    )
    if zoom.max() > 1:
        field = ndimage.affine_transform(field, 1 / zoom[None] * np.eye(2), output_shape=shape, order=1)
    field = field[: shape[0], : shape[1]]
    return (field - field.mean()) / max(field.std(), 1e-12)
