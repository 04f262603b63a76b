import numpy as np
import pytest
from scipy import ndimage

import gpuvision as gv
from gpuvision.relaxation import reinforce_edges, thin_edges


@pytest.mark.parametrize("angle", [0, 90, 180, -90])
def test_the_darker_side_of_a_step_is_marked(device, angle):
    image, truth = gv.data.step(20, angle=angle)
    np.testing.assert_array_equal(thin_edges(reinforce_edges(image)), truth)


def test_a_square_gives_one_closed_contour(device):
    edges = thin_edges(reinforce_edges(np.pad(np.zeros((12, 12)), 8, constant_values=255)))
    assert (ndimage.label(edges, np.ones((3, 3)))[1], ndimage.label(~edges)[1]) == (1, 2)
    assert not ndimage.binary_erosion(edges, np.ones((2, 2))).any()


def test_a_noisy_rim_is_traced(device):
    image, truth = gv.data.disk(96, noise=9)
    assert gv.metrics.pratt(thin_edges(reinforce_edges(image, 6, weights="noisy")), truth) > 0.85


def test_weak_ridges_count_where_they_lead_to_strong_ones(device):
    probability = np.zeros((3, 7))
    probability[:, 1], probability[:, 5], probability[0, 1] = 0.3, 0.3, 0.6
    field = probability, np.zeros((3, 7))
    assert thin_edges(field).sum(0).tolist() == [0, 3, 0, 0, 0, 0, 0]
    assert thin_edges(field, low=0.4).sum() == 1


def test_bad_arguments_are_named():
    with pytest.raises(TypeError, match="field must be an EdgeField"):
        thin_edges(np.ones((2, 4, 4)))
    with pytest.raises(ValueError, match="low"):
        thin_edges((np.ones((4, 4)),) * 2, low=0.6)
