import numpy as np
from scipy import ndimage

import gpuvision as gv


def test_edges_lie_on_the_zero_crossings_of_both_scales(device, rng):
    image = ndimage.gaussian_filter(rng.normal(size=(70, 90)), 1.5)
    fine, coarse = (ndimage.laplace(ndimage.gaussian_filter(image, sigma)) < 0 for sigma in (1.2, 2.8))
    both = ndimage.binary_dilation(fine) & ~fine & (ndimage.morphological_gradient(coarse * 1, 5) > 0)
    edges = gv.edges.marr_hildreth(image, threshold=0)
    assert not (edges & ~both).any()
    assert edges.sum() > 0.7 * both.sum()


def test_the_flat_between_two_stairs_is_no_edge(device):
    stairs = np.repeat([[0, 50, 100]], [30, 8, 30], axis=1)
    assert np.flatnonzero(gv.edges.marr_hildreth(stairs, threshold=0)).tolist() == [29, 37]
