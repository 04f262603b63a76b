import numpy as np
import pytest
import skimage.morphology
from numpy.testing import assert_array_equal

from gpuvision import morphology


@pytest.mark.parametrize("radius", [0, 1, 5, 12])
def test_disk_and_diamond_equal_scikit_image(radius):
    assert_array_equal(morphology.disk(radius), skimage.morphology.disk(radius, bool), strict=True)
    assert_array_equal(morphology.diamond(radius), skimage.morphology.diamond(radius, bool), strict=True)


def test_a_radius_need_not_be_whole():
    assert morphology.disk(1.5).all()
    assert morphology.disk(13**0.5)[0, 1]


@pytest.mark.parametrize("length", [1, 2, 7, 30])
@pytest.mark.parametrize("angle", [0, 10, 45, 60, 90, 135, 170, -30, 400])
def test_line_is_connected_and_follows_its_angle(length, angle):
    mask = morphology.line(length, angle)
    y, x = (np.argwhere(mask) - np.array(mask.shape) // 2).T
    assert len(x) == length
    assert mask[mask.shape[0] // 2, mask.shape[1] // 2]
    assert skimage.measure.label(mask).max() == 1
    assert np.abs(x * np.sin(np.radians(angle)) + y * np.cos(np.radians(angle))).max() <= 0.5


def test_level_and_upright_lines_are_rectangles():
    assert_array_equal(morphology.line(4, 0), morphology.rectangle(1, 4))
    assert_array_equal(morphology.line(4, 90), morphology.rectangle(4, 1))


def test_sizes_are_limited():
    for call in (
        lambda: morphology.disk(1e9),
        lambda: morphology.rectangle(0, 3),
        lambda: morphology.line(10**9, 0),
    ):
        with pytest.raises(ValueError, match="must be"):
            call()
