import numpy as np
import pytest
import skimage.morphology
from numpy.testing import assert_array_equal

from gpuvision import morphology
from tests.tiling import tiled


def test_sums_the_openings(device, rng):
    batch = rng.integers(0, 256, (2, 30, 70), np.uint8)
    disks = [skimage.morphology.disk(radius) for radius in range(4)]
    expected = [[skimage.morphology.opening(a, disk, mode="ignore").sum() for disk in disks] for a in batch]
    assert_array_equal(morphology.granulometry(batch, range(4)), expected)
    assert_array_equal(tiled(lambda a: morphology.granulometry(a, range(4)), batch, (1, 16, 30)), expected)


def test_drops_by_each_disk_just_past_its_radius(device):
    small, large = np.pad(morphology.disk(3), 8), np.pad(morphology.disk(8), 3)
    left = morphology.granulometry(np.hstack([small, large]), [0, 8, 9])
    assert_array_equal(left, [small.sum() + large.sum(), large.sum(), 0])


def test_mistakes():
    with pytest.raises(TypeError, match="radii must be a sequence"):
        morphology.granulometry([[1]], 3)
    with pytest.raises(ValueError, match="radii must be"):
        morphology.granulometry([[1]], [-1])
    with pytest.raises(ValueError, match="inpaint"):
        morphology.granulometry([[np.nan]], [1])
