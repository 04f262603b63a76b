import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from scipy import ndimage

import gpuvision as gv
from gpuvision._selftest.case import difference
from tests.strategies import images
from tests.tiling import tiled

METHODS = ["uniform", "popularity", "median_cut"]


@pytest.fixture
def rgb(rng):
    smooth = ndimage.gaussian_filter(rng.normal(size=(40, 53, 3)), (3, 3, 0.6))
    return np.rint(255 * (smooth - smooth.min()) / np.ptp(smooth)).astype(np.uint8)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("colors", [1, 7, 256])
def test_each_pixel_gets_its_nearest_colour(device, rgb, method, colors):
    indices, palette = result = gv.color.quantize(rgb, colors, method)
    assert (indices.dtype, palette.dtype, palette.shape) == (np.int32, np.float32, (colors, 3))
    nearest = np.linalg.norm(rgb[..., None, :] - palette, axis=3).min(2)
    np.testing.assert_allclose(np.linalg.norm(rgb - palette[indices], axis=2), nearest, atol=0.03)
    assert (np.diff(palette @ [0.299, 0.587, 0.114]) > -1e-4).all()
    assert difference(result, gv.color.quantize(rgb, colors, method, device="numpy")) == 0


def test_uniform_takes_the_centres_of_equal_cells(device, rgb):
    indices, palette = gv.color.quantize(rgb, 8, "uniform")
    np.testing.assert_array_equal(palette[indices], np.where(rgb > 127, 191.25, 63.75))


def test_popularity_keeps_the_commonest(device):
    colours = np.array([[0, 0, 0], [255, 0, 0], [0, 255, 0], [255, 255, 255]])
    image = np.repeat(colours, [5, 1, 2, 9], 0)[None]
    np.testing.assert_array_equal(gv.color.quantize(image, 3, "popularity").palette, colours[[0, 2, 3]])


@pytest.mark.parametrize("method", ["popularity", "median_cut"])
def test_an_image_of_few_colours_comes_back(device, rng, method):
    image = (15 * rng.integers(0, 18, (6, 3)))[rng.choice(6, (30, 30), p=[0.9, *[0.02] * 5])]
    indices, palette = gv.color.quantize(image, 9, method)
    assert indices.max() == 5
    np.testing.assert_allclose(palette[indices], image, atol=0.01)


def test_median_cut_is_as_good_as_pillows(rgb):
    indices, palette = gv.color.quantize(rgb, 16)
    theirs = (
        Image.fromarray(rgb).quantize(16, Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE).convert("RGB")
    )
    assert np.mean((palette[indices] - rgb) ** 2) <= np.mean((np.asarray(theirs, float) - rgb) ** 2)


@given(images(max_side=30), st.sampled_from(METHODS[1:]))
def test_grey_images_of_any_shape(device, image, method):
    indices, palette = gv.color.quantize(image // 32, 8, method)
    np.testing.assert_allclose(palette[indices, 0], image // 32, atol=1e-3)


def test_batches_follow_gain_and_offset_and_ignore_alpha(device, rgb):
    batch = np.stack([rgb, rgb / 255, rgb * 257.0 - 900])
    indices, palette = gv.color.quantize(np.concatenate([batch, np.full((3, 40, 53, 1), 1e7)], 3), 12)
    assert (indices == gv.color.quantize(rgb, 12).indices).all()
    np.testing.assert_allclose(palette[1] * 255, palette[0], 1e-5)


@pytest.mark.parametrize("method", METHODS)
def test_missing_pixels_get_minus_one(device, rgb, method):
    image = rgb.astype(np.float32)
    image[30:, :, 1] = np.nan
    image[0, :2] = [[0], [255]]
    indices = gv.color.quantize(image, 5, method).indices
    assert (indices[30:] == -1).all()
    np.testing.assert_array_equal(indices[:30], gv.color.quantize(image[:30], 5, method).indices)
    assert (gv.color.quantize(image * np.nan, 5, method).indices == -1).all()


@pytest.mark.parametrize("function", [lambda a: gv.color.quantize(a, 9), gv.color.to_lab, gv.color.to_hsv])
def test_tiles_leave_no_seams(device, rgb, function):
    rgb[:20, :30] //= 255  # alone, this tile would have a white level of 1
    assert difference(tiled(function, rgb, (20, 30, 3)), function(rgb)) == 0


@pytest.mark.parametrize("options", [{"colors": 0}, {"colors": 257}, {"method": "octree"}])
def test_bad_arguments_are_named(rgb, options):
    with pytest.raises(ValueError, match=next(iter(options))):
        gv.color.quantize(rgb, **{"colors": 4, **options})
