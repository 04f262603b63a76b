import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

import gpuvision as gv
from tests.strategies import images, modes


@given(
    images(), st.tuples(*[st.sampled_from([0, 0.7, 2, 5.5])] * 2), st.tuples(*[st.integers(0, 3)] * 2), modes
)
def test_equals_scipy(device, image, sigma, order, mode):
    expected = ndimage.gaussian_filter(image.astype(float), sigma, order, mode=mode, cval=7)
    result = gv.filters.gaussian(image, sigma, order=order, mode=mode, cval=7)
    assert result.dtype == np.float32
    np.testing.assert_allclose(result, expected, rtol=0, atol=1e-5 * 255)


@pytest.mark.parametrize(
    ("shape", "sigma"), [((300, 5000), 1), ((700, 300), 9), ((90, 400), 70), ((40, 50), 200)]
)
def test_strips_and_bands_leave_no_seams(device, rng, shape, sigma):
    image = rng.random(shape, np.float32)
    np.testing.assert_allclose(
        gv.filters.gaussian(image, sigma), ndimage.gaussian_filter(image, sigma), atol=1e-5
    )


def test_falling_uint8_step_gives_negative_derivative(device):
    step = np.repeat(np.uint8([[200, 10]]), 10, axis=1)
    assert gv.filters.gaussian(step, 1, order=(0, 1)).min() < -60


@pytest.mark.parametrize("options", [{"sigma": -1}, {"sigma": np.nan}, {"sigma": (1, 2, 3)}, {"order": 9}])
def test_bad_arguments_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        gv.filters.gaussian(np.ones((4, 4)), **{"sigma": 1, **options})
