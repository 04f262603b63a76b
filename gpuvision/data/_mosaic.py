"""Regions that differ in texture alone."""

from __future__ import annotations

import numpy as np

from ._scene import (
    MIDDLE_GREY,
    Scene,
    centred_grid,
    checked_noise,
    checked_shape,
    generator,
    smooth_noise,
    with_noise,
)

_DEVIATION = 30


def texture_mosaic(shape: int | tuple[int, int] = (256, 256), *, noise: float = 0.0, seed: int = 0) -> Scene:
    """Five textures of mean 128 and standard deviation 30. The truth is each pixel's number, as int32.

    They are fine grain (0) and soft blobs (1) at the top, horizontal fibres (2) and a weave (3) at the
    bottom, and sharp patches (4) in a central disk. Each side is at least 8 pixels.

    Examples
    --------
    >>> image, truth = gv.data.texture_mosaic()
    >>> [round(float(image[truth == label].mean())) for label in range(5)]
    [128, 128, 128, 128, 128]
    """
    shape, noise, rng = checked_shape(shape, 8), checked_noise(noise), generator(seed)
    y, x = centred_grid(shape)
    truth = np.where(np.hypot(y, x) < min(shape) / 4, 4, 2 * (y < 0) + (x > 0)).astype(np.int32)
    textures = (
        lambda: smooth_noise(shape, 0.4, rng),
        lambda: smooth_noise(shape, 2.5, rng),
        lambda: smooth_noise(shape, (0.7, 5), rng),
        lambda: np.sin((x + y) * 0.7) * np.sin((x - y) * 0.7) + 0.2 * smooth_noise(shape, 1, rng),
        lambda: np.tanh(6 * smooth_noise(shape, 1.8, rng)),
    )
    clean = np.empty(shape, np.float32)
    for label, texture in enumerate(textures):
        values = texture()[truth == label]
        clean[truth == label] = MIDDLE_GREY + _DEVIATION * (values - values.mean()) / max(values.std(), 1e-12)
    return Scene(with_noise(clean, noise, rng), truth)
