"""Cases for `gv.texture`."""

import numpy as np

from .. import texture
from .case import Case, picture


def _holed(*shape: int) -> np.ndarray:
    return np.where(picture(*shape).astype(int) % 23 == 0, np.float32(np.nan), picture(*shape))


CASES = [
    Case("texture.quantize", lambda: texture.quantize(_holed(2, 5, 19), 7)),
    Case("glcm", lambda: texture.glcm(_holed(7, 21), [(1, -2), (0, 1)], levels=6)),
    Case("glcm, many levels", lambda: texture.glcm(picture(5, 19, dtype=np.uint8), [(-1, 1)], levels=70)),
    Case(
        "glcm_maps",
        lambda: texture.glcm_maps(_holed(4, 19), 3, features=None, offsets=[(0, 1), (-1, 1)], levels=6),
        1e-4,
    ),
    Case(
        "glcm_maps, many levels",
        lambda: texture.glcm_maps(picture(5, 7), 5, offsets=[(1, -2)], levels=77, symmetric=False, step=2),
        1e-4,
    ),
    Case("sum_difference", lambda: texture.sum_difference(picture(3, 7), 3, levels=5, combine="merge"), 1e-4),
    Case("local_moments", lambda: texture.local_moments(_holed(7, 19), 5), 1e-4),
    Case("edge_density", lambda: texture.edge_density(picture(5, 19), 3), 1e-4),
    Case("laws_energy", lambda: texture.laws_energy(picture(6, 37), 5, features=["L5E5", "R5S5"]), 1e-4),
    Case("vector_dispersion", lambda: texture.vector_dispersion(picture(5, 19), 3), 1e-4),
    Case("curvature", lambda: texture.curvature(picture(4, 11), 3), 1e-4),
    Case("hurst", lambda: texture.hurst(_holed(7, 37), 5), 1e-4),
]
