import numpy as np
from scipy import ndimage

import gpuvision as gv
from tests.restoration.scenes import scene


def test_undoes_a_periodic_blur_that_has_no_zeros(device):
    sharp, psf = scene((33, 40)), np.array([[1, 2], [1, 6]]) / 10
    result = gv.restoration.inverse(
        ndimage.convolve(sharp, psf, mode="wrap"), psf, cutoff=0, border="periodic"
    )
    np.testing.assert_allclose(result, sharp, atol=1e-3)


def test_drops_the_frequencies_below_the_cutoff(device):
    slow, fast = (np.cos(2 * np.pi * f * np.arange(24))[None] for f in (1 / 6, 1 / 3))
    # This PSF passes 3/4 of the slow wave and 1/4 of the fast one.
    result = gv.restoration.inverse(3 * slow + fast, [[1, 2, 1]], cutoff=0.3, border="periodic")
    np.testing.assert_allclose(result, 4 * slow, atol=1e-5)
