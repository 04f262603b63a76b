import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from skimage import color

import gpuvision as gv
from tests.strategies import images


@pytest.fixture
def rgb(rng):
    image = rng.integers(0, 256, (23, 37, 3)).astype(np.uint8)
    image[0, :8] = 255 * np.indices((2, 2, 2)).reshape(3, 8).T
    image[1] //= 20
    image[2] = image[2, :, :1]
    return image


def test_lab_equals_scikit_image(device, rgb):
    # scikit-image rounds the matrix and the white point separately, so its white has a b* of 0.005.
    np.testing.assert_allclose(gv.color.to_lab(rgb), color.rgb2lab(rgb), atol=0.01)


def test_hsv_equals_scikit_image(device, rgb):
    np.testing.assert_allclose(gv.color.to_hsv(rgb), color.rgb2hsv(rgb), atol=1e-6)


def test_gray_is_the_luma_in_the_images_own_values(device, rgb):
    np.testing.assert_allclose(gv.color.to_gray(rgb), rgb @ [0.299, 0.587, 0.114], atol=1e-4)


@given(images(max_side=40), st.sampled_from([gv.color.to_lab, gv.color.to_hsv]))
def test_grey_has_no_colour(device, image, convert):
    result = convert(image, data_range=255)
    np.testing.assert_array_equal(result, convert(np.dstack([image] * 3), data_range=255))
    assert not (result[..., 1:] if convert is gv.color.to_lab else result[..., :2]).any()


@pytest.mark.parametrize("convert", [gv.color.to_lab, gv.color.to_hsv])
def test_white_level_is_found_for_each_image(device, rgb, convert):
    batch = np.stack([rgb / 255, rgb, rgb * 257.0])
    with_alpha = np.concatenate([batch, np.full((*batch.shape[:-1], 1), 1e6)], -1)
    for result in convert(with_alpha):
        np.testing.assert_allclose(result, convert(rgb), atol=1e-3)
    np.testing.assert_allclose(convert(rgb * 4.0, data_range=1020), convert(rgb), atol=1e-3)
    with pytest.raises(ValueError, match="data_range"):
        convert(rgb * 1000.0)


@pytest.mark.parametrize("convert", [gv.color.to_lab, gv.color.to_hsv])
def test_a_missing_channel_spoils_its_pixel_alone(device, convert):
    image = np.where(np.eye(4, 3), np.nan, [0.2, 0.5, 0.7])[None]
    assert np.isnan(convert(image))[0].tolist() == [[True] * 3] * 3 + [[False] * 3]


def test_channels_stay_where_they_were(device, rgb):
    result = gv.color.to_lab(np.moveaxis(rgb, 2, 0), channel_axis=0)
    np.testing.assert_array_equal(np.moveaxis(result, 0, 2), gv.color.to_lab(rgb))


def test_bad_arguments_are_named():
    with pytest.raises(ValueError, match="2 channels"):
        gv.color.to_hsv(np.ones((5, 5, 2)))
    with pytest.raises(ValueError, match="data_range"):
        gv.color.to_lab(np.ones((5, 5, 3)), data_range=0)
