import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gpuvision as gv
from tests.strategies import images


@given(images(), st.sampled_from([2, 3, 32, 255, 4096]), st.sampled_from([None, (0, 256), (10.5, 99)]))
def test_follows_the_formula(device, image, levels, limits):
    values = image.astype(float)
    low, high = limits or (values.min(), values.max())
    expected = np.floor((values - low) / ((high - low) or 1) * levels).clip(0, levels - 1)
    np.testing.assert_array_equal(gv.texture.quantize(image, levels, range=limits), expected)


@pytest.mark.parametrize("limits", [(0, 1), (1000, 1010)])
def test_narrow_ranges_spread_over_all_levels(device, limits):
    levels = gv.texture.quantize(np.linspace(*limits, 320).reshape(10, 32))
    assert np.bincount(levels.ravel()).tolist() == [10] * 32


@pytest.mark.parametrize("levels", [7, 49, 100, 255])
@pytest.mark.parametrize("dtype", [np.uint8, np.float32])
def test_ready_made_levels_stay_as_they_are(device, levels, dtype):
    image = np.tile(np.arange(levels, dtype=dtype), (40, 1))
    np.testing.assert_array_equal(gv.texture.quantize(image, levels, range=(0, levels)), image)


@pytest.mark.parametrize("dtype", ["u1", "i1", "f2", "f4"])
def test_the_range_may_be_the_images_own_scalars(dtype):
    image = np.array([[0, 50, 100]], dtype)
    assert gv.texture.quantize(image, 4, range=(image.min(), image.max())).tolist() == [[0, 2, 3]]


def test_missing_and_infinite_pixels_stay_out_of_the_range(device):
    image, mask = [[np.nan, -np.inf, 2, 3, np.inf, 900]], [[True] * 5 + [False]]
    assert gv.texture.quantize(image, 4, mask=mask).tolist() == [[-1, 0, 0, 3, 3, -1]]
