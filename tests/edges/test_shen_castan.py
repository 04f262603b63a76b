import numpy as np
import pytest
from scipy import ndimage

import gpuvision as gv


@pytest.mark.parametrize(("noise", "printed"), [(0, 0.9689), (3, 0.9285), (9, 0.7929), (18, 0.7036)])
def test_defaults_reach_parkers_table_2_6(device, noise, printed):
    for seed in range(3):
        image, truth = gv.data.step(noise=noise, seed=seed)
        assert gv.metrics.pratt(gv.edges.shen_castan(image), truth) >= printed


def adaptive_gradient(image, b, window):
    """The book's steps, a pixel at a time."""
    r, weights = window // 2, (1 - b) / (1 + b) * b ** np.abs(np.arange(-200, 201))
    image = np.pad(image, 200 + r, "symmetric")
    smooth = ndimage.convolve1d(ndimage.convolve1d(image, weights, 0), weights, 1)
    smooth, ones = smooth[200:-200, 200:-200], (smooth > image)[200:-200, 200:-200]
    strength = np.zeros(smooth.shape)
    for y, x in np.argwhere(ones[r:-r, r:-r]) + r:
        if any(
            not ones[y + dy, x + dx] and smooth[y + dy, x + dx] > smooth[y - dy, x - dx]
            for dy, dx in ((0, 1), (0, -1), (1, 0), (-1, 0))
        ):
            near = np.s_[y - r : y + r + 1, x - r : x + r + 1]
            strength[y, x] = smooth[near][~ones[near]].mean() - smooth[near][ones[near]].mean()
    return strength[r:-r, r:-r]


@pytest.mark.parametrize(("b", "window"), [(0.5, 3), (0.7, 7), (0.85, 13)])
def test_a_given_b_runs_the_books_algorithm(device, b, window):
    image = gv.data.disk((30, 41), contrast=40, noise=6).image.astype(float)
    unit = adaptive_gradient(np.repeat([[0.0, 1.0]], 70, axis=1), b, window).max()
    strength = adaptive_gradient(image, b, window) / unit
    labels = ndimage.label(strength >= 4, np.ones((3, 3)))[0]
    expected = np.isin(labels, labels[strength >= 8])
    assert expected.sum() > 40
    np.testing.assert_array_equal(gv.edges.shen_castan(image, b, window=window, high=8), expected)


@pytest.mark.parametrize("options", [{"b": 0.2}, {"b": 0.9}, {"window": 3}, {"window": 15}, {"window": 31}])
def test_pure_noise_has_almost_no_edges_at_any_setting(rng, options):
    assert gv.edges.shen_castan(rng.normal(size=(400, 400)), **options).mean() < 0.001
