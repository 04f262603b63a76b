from functools import partial

import numpy as np
import pytest

import gpuvision as gv
from gpuvision._selftest.case import difference
from tests.tiling import tiled

CALLS = {
    "quantize": (gv.texture.quantize, 0),
    "glcm": (partial(gv.texture.glcm, offsets=[(3, -2), (0, 1)]), 0),
    "glcm_features": (lambda image: gv.texture.glcm_features(gv.texture.glcm(image)), 0),
    "glcm_maps": (partial(gv.texture.glcm_maps, window=5, offsets=[(1, 1)], levels=8), 1e-6),
    "coarse maps": (partial(gv.texture.glcm_maps, window=7, step=3, combine=None, features="contrast"), 1e-6),
    "sum_difference": (partial(gv.texture.sum_difference, window=3, offsets=[(1, 0)]), 1e-6),
    "local_moments": (gv.texture.local_moments, 1e-5),
    "edge_density": (gv.texture.edge_density, 1e-6),
    "laws_energy": (partial(gv.texture.laws_energy, window=5, features="E5R5"), 1e-5),
    "vector_dispersion": (gv.texture.vector_dispersion, 1e-5),
    "curvature": (partial(gv.texture.curvature, window=3, features="spread"), 1e-5),
    "hurst": (gv.texture.hurst, 1e-5),
}


@pytest.mark.parametrize("name", CALLS)
def test_tiles_leave_no_seams(device, rng, name):
    image = rng.random((37, 45), np.float32) * np.arange(45, dtype=np.float32)  # no tile has the whole range
    image[19, 23] = np.nan
    function, tolerance = CALLS[name]
    assert difference(tiled(function, image, (20, 23)), function(image)) <= tolerance
