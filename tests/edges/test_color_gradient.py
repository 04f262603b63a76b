import numpy as np
import pytest
from scipy import ndimage

import gpuvision as gv
from tests.tiling import tiled

METHODS = ["vector", "mean", "chromaticity", "hue"]


def jacobian(image, sigma):
    """(H, W, channels, 2), to the right and upwards."""
    smooth = ndimage.gaussian_filter(image, (sigma, sigma, 0))
    slopes = [[ndimage.sobel(band, 1), -ndimage.sobel(band, 0)] for band in np.moveaxis(smooth, 2, 0)]
    return np.transpose(slopes, (2, 3, 0, 1)) / 8


@pytest.mark.parametrize("channels", [1, 2, 3, 6])
@pytest.mark.parametrize("sigma", [0, 1.5])
def test_vector_is_the_largest_singular_value(device, rng, channels, sigma):
    image = rng.random((19, 37, channels))
    slopes = jacobian(image, sigma)
    magnitude, direction = gv.edges.color_gradient(image, sigma, channel_axis=-1)
    np.testing.assert_allclose(magnitude, np.linalg.norm(slopes, 2, (2, 3)) / channels**0.5, atol=1e-6)
    along = slopes[..., 0] * np.cos(np.radians(direction))[..., None]
    along += slopes[..., 1] * np.sin(np.radians(direction))[..., None]
    np.testing.assert_allclose(np.sqrt(np.mean(along**2, 2)), magnitude, atol=1e-6)
    assert np.all(along @ ([0.299, 0.587, 0.114] if channels == 3 else np.ones(channels)) > -1e-6)


def test_mean_and_chromaticity_equal_their_definitions(device, rng):
    image = rng.random((19, 37, 3))
    mean, chromaticity = (
        gv.edges.color_gradient(image, method=m).magnitude for m in ("mean", "chromaticity")
    )
    np.testing.assert_allclose(mean, np.linalg.norm(jacobian(image, 1), axis=3).mean(2), atol=1e-6)
    shares = (image / image.sum(2, keepdims=True))[..., :2]
    np.testing.assert_allclose(chromaticity, np.linalg.norm(jacobian(shares, 1), 2, (2, 3)), atol=1e-6)


def test_hue_has_no_seam_at_red_and_ignores_shading(device, rng):
    hue, (chroma, grey) = np.arange(-90, 90, 3), rng.uniform(0.3, 1, (2, 9, 60, 1))
    image = 1 + grey + chroma * np.cos(np.radians(hue[:, None] - [0, 120, 240]))
    np.testing.assert_allclose(gv.edges.color_gradient(image, method="hue").magnitude[:, 6:-6], 3, rtol=0.003)


@pytest.mark.parametrize("scale", [1, 1e-25, 1e25])
def test_grey_in_any_layout_gives_the_plain_gradient(device, rng, scale):
    grey = rng.random((2, 15, 21), np.float32) * scale
    expected = gv.edges.gradient(grey)
    for image in (grey, np.stack([grey] * 3, -1), np.stack([grey] * 3 + [grey[::-1]], -1)):
        magnitude, direction = gv.edges.color_gradient(image, 0)
        np.testing.assert_allclose(magnitude, expected.magnitude, rtol=1e-5)
        np.testing.assert_allclose(np.exp(1j * np.radians(direction - expected.direction)), 1, atol=1e-5)


@pytest.mark.parametrize("method", METHODS)
def test_black_is_flat_and_nan_stays_near(device, method):
    image = np.zeros((9, 30, 3))
    image[4, 20, 1] = np.nan
    for result in gv.edges.color_gradient(image, 0, method=method):
        assert np.isnan(result).sum() == 8
        assert not np.nan_to_num(result).any()


def test_tiles_leave_no_seams(rng):
    image = rng.random((50, 60, 3))
    result = tiled(gv.edges.color_gradient, image, (20, 25, 3))
    np.testing.assert_allclose(result[0], gv.edges.color_gradient(image).magnitude, atol=1e-6)


def test_hue_needs_colour():
    with pytest.raises(ValueError, match="RGB"):
        gv.edges.color_gradient(np.ones((8, 8)), method="hue")
