import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

import gpuvision as gv
from tests.strategies import images, modes
from tests.tiling import tiled

ACROSS = {"central": [0, 1, 0], "sobel": [1, 2, 1], "prewitt": [1, 1, 1], "scharr": [3, 10, 3]}
MASKS = {name: np.outer(weights, [-1, 0, 1]) / (2 * sum(weights)) for name, weights in ACROSS.items()}
OPERATORS = [*MASKS, "difference", "kirsch"]


@given(images(), st.sampled_from(sorted(MASKS)), modes)
def test_equals_correlation_with_the_masks(device, image, operator, mode):
    gx, gy = (
        ndimage.correlate(image.astype(float), mask, mode=mode, cval=7)
        for mask in (MASKS[operator], -MASKS[operator].T)
    )
    magnitude, direction = gv.edges.gradient(image, operator, mode=mode, cval=7)
    np.testing.assert_allclose(magnitude * np.exp(1j * np.radians(direction)), gx + 1j * gy, atol=2e-4)
    assert np.all((direction > -180) & (direction <= 180))


@given(images(), modes)
def test_kirsch_is_the_strongest_of_eight_masks(device, image, mode):
    masks = np.zeros((8, 3, 3))
    for k, mask in enumerate(masks):
        mask[[1, 0, 0, 0, 1, 2, 2, 2], [2, 2, 1, 0, 0, 0, 1, 2]] = np.roll([5, 5, -3, -3, -3, -3, -3, 5], k)
    responses = np.array([ndimage.correlate(image.astype(float), mask, mode=mode) for mask in masks])
    magnitude, direction = gv.edges.gradient(image, "kirsch", mode=mode)
    np.testing.assert_allclose(magnitude, responses.max(0) / 24, rtol=1e-6)
    np.testing.assert_array_equal(direction % 360, 45 * responses.argmax(0))


@pytest.mark.parametrize("operator", OPERATORS)
@pytest.mark.parametrize("angle", [0, 90, 180, -90])
def test_a_ramp_gives_its_slope_and_points_to_the_lighter_side(device, operator, angle):
    ramp = np.rot90(np.tile(np.arange(40, dtype=np.uint8), (40, 1)), angle // 90)
    magnitude, direction = gv.edges.gradient(ramp, operator)
    np.testing.assert_allclose(magnitude[1:-1, 1:-1], 1, rtol=1e-6)
    np.testing.assert_allclose(direction[1:-1, 1:-1], angle, atol=1e-5)


@pytest.mark.parametrize("operator", OPERATORS)
def test_flat_gives_zeros(device, operator):
    assert not np.any(gv.edges.gradient(np.full((5, 20), 0.1), operator))


def test_difference_looks_back(device):
    assert gv.edges.gradient([[0, 0, 5, 5]], "difference").magnitude.tolist() == [[0, 0, 5, 0]]


@pytest.mark.parametrize("scale", [1e-30, 1e30])
def test_extreme_values_neither_vanish_nor_overflow(device, scale):
    np.testing.assert_allclose(
        gv.edges.gradient(scale * np.arange(5.0)[None]).magnitude[0, 2], scale, rtol=1e-6
    )


@pytest.mark.parametrize(
    ("operator", "count"), [("sobel", 8), ("central", 4), ("difference", 3), ("kirsch", 9)]
)
def test_nan_spreads_to_the_pixels_that_read_it(device, operator, count):
    image = np.ones((7, 40))
    image[3, 20] = np.nan
    assert [np.isnan(each).sum() for each in gv.edges.gradient(image, operator)] == [count, count]


def test_tiles_leave_no_seams(device, rng):
    image = rng.random((50, 60), np.float32)
    result = tiled(lambda a: gv.edges.gradient(a, mode="wrap").magnitude, image, (17, 23))
    np.testing.assert_allclose(result, gv.edges.gradient(image, mode="wrap").magnitude, atol=1e-6)


def test_unknown_operator_is_named():
    with pytest.raises(ValueError, match=r"operator.*'sobel'.*'roberts'"):
        gv.edges.gradient(np.ones((3, 3)), "roberts")
