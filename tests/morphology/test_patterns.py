import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import ndimage

from gpuvision import morphology
from tests.tiling import tiled

HIT, MISS = np.array([[0, 0, 0], [1, 1, 0], [0, 1, 0]]), np.array([[0, 1, 1], [0, 0, 1], [0, 0, 0]])


@pytest.mark.parametrize(
    ("hit", "miss"), [(HIT, MISS), (HIT, 0 * MISS), (0 * HIT, MISS), ([[0, 1]], [[1], [0]])]
)
def test_hit_or_miss_equals_scipy(device, rng, hit, miss):
    image = 3.5 * (rng.random((30, 70)) < 0.5)
    expected = ndimage.binary_hit_or_miss(image, hit, miss)
    assert expected.any()
    assert_array_equal(morphology.hit_or_miss(image, hit, miss, mode="constant"), expected, strict=True)


def test_the_outside_matches_both_footprints(device):
    assert_array_equal(morphology.hit_or_miss([[1]], HIT, MISS), [[True]])


def test_hit_or_miss_needs_something_to_match():
    with pytest.raises(ValueError, match="miss must have at least one"):
        morphology.hit_or_miss([[1]], [[0]], [[0]])


@pytest.mark.parametrize("connectivity", [4, 8])
@pytest.mark.parametrize("mode", [None, "constant"])
def test_boundary(device, rng, connectivity, mode):
    image, around = rng.random((30, 70)) < 0.9, ndimage.generate_binary_structure(2, connectivity // 4)
    expected = image & ~ndimage.binary_erosion(image, around, border_value=mode is None)
    assert_array_equal(morphology.boundary(image, connectivity=connectivity, mode=mode), expected)


def test_tiles_leave_no_seams(rng):
    image = rng.random((30, 40)) < 0.7
    for function in (morphology.boundary, lambda a: morphology.hit_or_miss(a, HIT, MISS, mode="wrap")):
        assert_array_equal(tiled(function, image, (11, 13)), function(image))
