import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage

from gpuvision import morphology
from tests.strategies import images
from tests.tiling import tiled


@given(image=images(max_side=40), level=st.sampled_from([0, 3, 100]))
def test_follows_the_definition(device, image, level):
    image = image > level
    gaps = np.argwhere(np.ones_like(image))[:, None] - np.argwhere(~image)
    expected = np.sqrt((gaps**2).sum(2).astype(float).min(1, initial=np.inf)).reshape(image.shape)
    assert_array_equal(morphology.distance_transform(image), expected.astype(np.float32), strict=True)


@pytest.mark.parametrize("shape", [(310, 530), (7, 1100), (700, 3)])
def test_near_and_far_background_in_a_batch(device, rng, shape):
    batch = np.ones((4, *shape), bool)
    for plane, zeros in zip(batch, (1, 6, 40, 3000), strict=True):
        plane.flat[rng.integers(plane.size, size=zeros)] = False
    expected = [ndimage.distance_transform_edt(plane) for plane in batch]
    assert_array_equal(morphology.distance_transform(batch, channel_axis=None), np.float32(expected))


@pytest.mark.slow
def test_squares_beyond_32_bits(device):
    image = np.ones((2, 100_000), bool)
    image[0, 5] = image[1, 20] = False
    for a in (image, image.T):
        assert_allclose(morphology.distance_transform(a), ndimage.distance_transform_edt(a), rtol=2e-7)


def test_says_that_it_cannot_be_tiled():
    with pytest.raises((TypeError, ValueError), match="distance_transform"):
        tiled(morphology.distance_transform, np.ones((8, 8)), 4)
