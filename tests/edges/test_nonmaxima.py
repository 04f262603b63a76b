import numpy as np
import pytest
from scipy import ndimage

import gpuvision as gv


def test_equals_interpolation_along_the_direction(device, rng):
    magnitude, direction = rng.random((30, 45)), rng.uniform(-400, 400, (30, 45))
    step = np.array([-np.sin(np.radians(direction)), np.cos(np.radians(direction))])
    step /= np.abs(step).max(0)
    sides = [
        ndimage.map_coordinates(magnitude, np.indices(magnitude.shape) + way, order=1, mode="nearest")
        for way in (step, -step)
    ]
    lead = magnitude - np.maximum(*sides)
    clear = np.abs(lead) > 0.01
    result = gv.edges.suppress_nonmaxima(magnitude, direction)
    np.testing.assert_allclose(result[clear], (magnitude * (lead > 0))[clear], rtol=1e-6)


@pytest.mark.parametrize("angle", [0, 90, 180, -90])
def test_of_two_equal_pixels_the_darker_stays(device, angle):
    image, truth = gv.data.step(40, angle=angle)
    thin = gv.edges.suppress_nonmaxima(*gv.edges.gradient(gv.filters.gaussian(image, 1.5)))
    np.testing.assert_array_equal(thin > 0.01, truth)


def test_nan_stays_missing(device):
    result = gv.edges.suppress_nonmaxima([[0, 2, 0, 1, np.nan]], np.zeros((1, 5)))
    np.testing.assert_array_equal(result, [[0, 2, 0, np.nan, np.nan]])


def test_shapes_must_match():
    with pytest.raises(ValueError, match="direction must have the shape"):
        gv.edges.suppress_nonmaxima(np.ones((3, 3)), np.ones((3, 4)))
