import numpy as np
from scipy import ndimage

import gpuvision as gv


def test_edges_are_the_true_crossings_of_the_fine_scale_near_those_of_the_coarse(device, rng):
    image = ndimage.gaussian_filter(rng.normal(size=(40, 50)), 1.5)
    smooth = [ndimage.gaussian_filter(image, sigma) for sigma in (1.2, 2.8)]
    fine, coarse = (np.pad(ndimage.laplace(each) < 0, 2, "symmetric") for each in smooth)
    down, right = (np.sign(ndimage.sobel(smooth[1], axis)).astype(int) for axis in (0, 1))
    y, x = np.indices(image.shape) + 2
    rises_into_light = ~fine[y, x] & (fine[y + down, x] | fine[y, x + right])
    around = np.array([coarse[y + dy, x + dx] for dy, dx in ((-2, 0), (2, 0), (0, -2), (0, 2))])
    expected = rises_into_light & (around != coarse[y, x]).any(0)
    assert expected.sum() > 100
    np.testing.assert_array_equal(gv.edges.marr_hildreth(image, threshold=0), expected)


def test_the_flat_between_two_stairs_is_no_edge(device):
    stairs = np.repeat([[0, 50, 100]], [30, 8, 30], axis=1)
    assert np.flatnonzero(gv.edges.marr_hildreth(stairs, threshold=0)).tolist() == [29, 37]
