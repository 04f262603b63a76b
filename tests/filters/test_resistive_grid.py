import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import fft, ndimage

import gpuvision as gv
from tests.strategies import MODES, images, modes
from tests.tiling import tiled


def direct(image, length, mode, cval):
    units = np.eye(image.size).reshape(-1, *image.shape)
    laplacian = np.array([ndimage.laplace(unit, mode=mode).ravel() for unit in units]).T
    outside = ndimage.laplace(np.zeros(image.shape), mode=mode, cval=cval)
    matrix = np.eye(image.size) - length**2 * laplacian
    return np.linalg.solve(matrix, (image + length**2 * outside).ravel()).reshape(image.shape)


@given(images(max_side=21), st.sampled_from([0, 0.01, 0.6, 3, 40, 10000]), modes)
def test_equals_a_direct_solve(device, image, length, mode):
    result = gv.filters.resistive_grid(image, length, mode=mode, cval=300)
    np.testing.assert_allclose(result, direct(image.astype(float), length, mode, 300), rtol=0, atol=255e-5)


@pytest.mark.parametrize("length", [2, 300])
def test_equals_the_cosine_transforms_answer_on_a_wide_batch(device, rng, length):
    image = rng.random((2, 67, 530)) + np.linspace(0, 3, 530)
    down, across = (2 - 2 * np.cos(np.pi * np.arange(n) / n) for n in image.shape[1:])
    spectrum = fft.dctn(image, axes=(1, 2)) / (1 + length**2 * (down[:, None] + across))
    expected = fft.idctn(spectrum, axes=(1, 2))
    np.testing.assert_allclose(gv.filters.resistive_grid(image, length), expected, rtol=0, atol=4e-5)


@pytest.mark.parametrize("mode", ["reflect", "wrap", "constant"])
def test_tiles_leave_no_seams(device, rng, mode):
    def smooth(image):
        return gv.filters.resistive_grid(image, 1.2, mode=mode)

    image = rng.random((50, 90), np.float32)
    np.testing.assert_allclose(tiled(smooth, image, (25, 45)), smooth(image), rtol=0, atol=1e-5)


@pytest.mark.parametrize("mode", MODES)
def test_a_short_length_satisfies_the_equation_up_to_the_border(device, rng, mode):
    image = rng.random((61, 70))
    result = gv.filters.resistive_grid(image, 0.9, mode=mode).astype(float)
    np.testing.assert_allclose(result - 0.81 * ndimage.laplace(result, mode=mode), image, rtol=0, atol=1e-5)


def test_nan_points_to_inpaint(device):
    with pytest.raises(ValueError, match="inpaint"):
        gv.filters.resistive_grid([[1, np.nan]], 2)


@pytest.mark.parametrize("options", [{"length": -1}, {"length": 1e5}, {"cval": np.nan, "mode": "constant"}])
def test_bad_arguments_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        gv.filters.resistive_grid(np.ones((4, 4)), **{"length": 1, **options})
