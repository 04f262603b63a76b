import numpy as np
import pytest
from scipy import ndimage, special

import gpuvision as gv


@pytest.mark.parametrize(
    ("width", "coarse", "limit"),
    [(1, None, 90), (2, None, 26.47), (3, None, 15.14), (1, 1.4, 64.2), (2, 1.4, 18.87)],
)
def test_drons_limits_for_thin_lines(device, width, coarse, limit):
    line = np.zeros((3, 60))
    line[:, 30 : 30 + width] = limit
    above, below = (gv.edges.multiscale_veto(line * by, 10, coarse_threshold=coarse) for by in (1.002, 0.998))
    assert np.flatnonzero(above[1]).tolist() == [29, 30 + width]
    assert not below.any()


def test_both_sides_of_each_pair_that_passes_both_tests(device, rng):
    image, weights = rng.integers(0, 60, (25, 37)).astype(float), special.comb(6, np.arange(7)) / 64
    smooth, expected = ndimage.convolve(image, np.outer(weights, weights)), np.zeros(image.shape, bool)
    for first, second in ((np.s_[1:], np.s_[:-1]), (np.s_[:, 1:], np.s_[:, :-1])):
        between = (abs(image[first] - image[second]) >= 12) & (abs(smooth[first] - smooth[second]) >= 3.75)
        expected[first] |= between
        expected[second] |= between
    np.testing.assert_array_equal(gv.edges.multiscale_veto(image, 12, order=6, both_sides=True), expected)


def test_corners_stay_sharp(device):
    image, truth = gv.data.chessboard(64, square=16)
    np.testing.assert_array_equal(gv.edges.multiscale_veto(image, 2), truth)
