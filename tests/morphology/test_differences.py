import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import ndimage

from gpuvision import morphology
from tests.tiling import tiled

PEERS = {
    morphology.gradient: ndimage.morphological_gradient,
    morphology.top_hat: ndimage.white_tophat,
    morphology.black_hat: ndimage.black_tophat,
}


@pytest.mark.parametrize("dtype", ["u1", "i4", "f4"])
def test_equals_scipy(device, rng, dtype):
    image, footprint = (255 * rng.random((33, 70))).astype(dtype), morphology.disk(2)
    for ours, theirs in PEERS.items():
        assert_array_equal(
            ours(image, footprint, mode="reflect"), theirs(image, footprint=footprint), strict=True
        )


def test_bool_gives_the_difference_of_sets(device, rng):
    image, footprint = rng.random((20, 70)) < 0.8, morphology.diamond(1)
    expected = image & ~morphology.opening(image, footprint)
    assert_array_equal(morphology.top_hat(image, footprint), expected, strict=True)


@pytest.mark.parametrize("dtype", ["f2", "f8"])
@pytest.mark.slow
def test_floats_that_devices_lack_subtract_exactly(device, rng, dtype):
    patterns = rng.integers(0, 256, 3000 * np.dtype(dtype).itemsize, np.uint8).view(dtype)
    ordinary = (rng.normal(size=3000) * 10 ** rng.uniform(-7, 3, 3000)).astype(dtype)
    special = rng.choice([0.0, -0.0, 1, np.inf, -np.inf, np.nan], 300).astype(dtype)
    row = np.concatenate([patterns, ordinary, special])
    with np.errstate(all="ignore"):  # this footprint subtracts each pixel's left neighbour from its right one
        assert_array_equal(morphology.gradient(row[None], [[1, 0, 0]])[0, 1:-1], row[2:] - row[:-2])


def test_a_difference_never_wraps_around(device):
    assert_array_equal(morphology.gradient(np.int8([[-100, 27]]), [[1, 1, 1]]), [[127, 127]])
    with pytest.raises(ValueError, match="int8 cannot hold"):
        morphology.gradient(np.int8([[-100, 28]]), [[1, 1, 1]])
    with pytest.raises(ValueError, match="uint8 cannot hold"):
        morphology.gradient(np.uint8([[9, 5, 1]]), [[1, 0, 0]], mode="nearest")


@pytest.mark.parametrize("function", PEERS)
def test_tiles_leave_no_seams(rng, function):
    image, footprint = rng.integers(0, 256, (41, 50), np.uint8), morphology.disk(3)
    assert_array_equal(tiled(lambda a: function(a, footprint), image, (13, 17)), function(image, footprint))
