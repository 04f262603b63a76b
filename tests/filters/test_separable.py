"""`convolve_separable`, and the filters that are made from it."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

import gpuvision as gv
from tests.filters.test_convolve import assert_close, by_padding
from tests.strategies import images, modes

lengths = st.sampled_from([1, 2, 3, 6, 33, 34, 50])


@given(images(), lengths, lengths, modes)
def test_equals_convolution_with_the_outer_product(device, image, ny, nx, mode):
    ky, kx = np.split(np.random.default_rng(ny).normal(size=ny + nx), [ny])
    result = gv.filters.convolve_separable(image, ky, kx, mode=mode, cval=9)
    assert_close(result, by_padding(image, np.outer(ky, kx), mode, 9), image, np.outer(ky, kx))


@given(images(), st.tuples(lengths, lengths), modes)
def test_box_equals_scipy(device, image, size, mode):
    expected = ndimage.uniform_filter(image.astype(float), size, mode=mode, cval=9)
    assert_close(gv.filters.box(image, size, mode=mode, cval=9), expected, image, np.ones(1))


@pytest.mark.parametrize("mode", ["reflect", "mirror", "nearest", "wrap", "constant"])
@pytest.mark.parametrize("size", [(34, 1), (1, 34), (5, 64), (47, 255), (256, 50), (601, 601), (602, 3)])
def test_long_box_equals_scipy(device, rng, size, mode):
    image = rng.random((2, 70, 1100))
    expected = ndimage.uniform_filter(image, (1, *size), mode=mode, cval=0.75)
    assert_close(gv.filters.box(image, size, mode=mode, cval=0.75), expected, image, np.ones(1))


@pytest.mark.parametrize("size", [3, 7, 41])
def test_box_of_integer_ones_is_exactly_one(device, size):
    assert np.all(gv.filters.box(np.ones((20, 30), np.int64), size) == 1)


@pytest.mark.parametrize("size", [(3, 5), (35, 43)])
def test_box_spreads_nan_over_its_rectangle(device, size):
    image = np.ones((90, 100))
    image[40, 42] = np.nan
    expected = ndimage.maximum_filter(np.isnan(image), size)
    np.testing.assert_array_equal(np.isnan(gv.filters.box(image, size)), expected)


@pytest.mark.parametrize("order", [0, 1, 2, 16])
def test_binomial_is_repeated_averaging(device, rng, order):
    image, row = rng.random((20, 30)), np.ones(1)
    for _ in range(order):
        row = np.convolve(row, [0.5, 0.5])
    assert_close(gv.filters.binomial(image, order), by_padding(image, np.outer(row, row)), image, row)


@given(images(), st.sampled_from([0.6, 2, (1, 3)]), modes)
def test_laplacian_of_gaussian_equals_scipy(device, image, sigma, mode):
    expected = ndimage.gaussian_laplace(image.astype(float), sigma, mode=mode, cval=9)
    result = gv.filters.laplacian_of_gaussian(image, sigma, mode=mode, cval=9)
    assert_close(result, expected, image, np.full(1, 0.3))
