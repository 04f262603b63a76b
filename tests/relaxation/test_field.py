import numpy as np
import pytest
from hypothesis import given
from scipy import ndimage

import gpuvision as gv
from gpuvision.relaxation import edge_field, reinforce_edges
from tests.strategies import images, modes


@given(images(), modes)
def test_probability_is_sobel_over_its_maximum(device, image, mode):
    sobel = np.outer([1, 2, 1], [-1, 0, 1])
    slope = np.hypot(
        *(ndimage.correlate(image.astype(float), k, mode=mode, cval=7) for k in (sobel, sobel.T))
    )
    field = edge_field(image, mode=mode, cval=7)
    np.testing.assert_allclose(field.probability, np.minimum(slope / (slope.max() or 1), 0.9), atol=1e-6)
    np.testing.assert_array_equal(field.direction, gv.edges.gradient(image, mode=mode, cval=7).direction)


def test_gain_and_offset_change_nothing_in_a_batch(device):
    image = gv.data.disk(20, noise=4).image.round()
    result = edge_field([image, image / 255, image * 257 - 9000]).probability
    np.testing.assert_allclose(result, [result[0]] * 3, atol=1e-5)


def test_colour_counts_by_its_luma(device, rng):
    image = rng.integers(0, 256, (9, 11, 3), np.uint8)
    expected = edge_field(image @ [0.299, 0.587, 0.114]).probability
    np.testing.assert_allclose(edge_field(image).probability, expected, atol=1e-5)


@pytest.mark.parametrize("function", [edge_field, reinforce_edges])
def test_rounding_error_is_no_edge(device, rng, function):
    flat = np.full((10, 10), 0.3, np.float32)
    assert not np.any(function(flat))
    assert not function(np.where(rng.random((10, 10)) < 0.5, flat, np.nextafter(flat, 1))).probability.any()


def test_nan_points_to_inpaint(device):
    with pytest.raises(ValueError, match=r"edge_field.*inpaint"):
        edge_field([[1, np.nan, 2]])
