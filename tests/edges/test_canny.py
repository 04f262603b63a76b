import numpy as np
import pytest
from scipy import ndimage
from skimage import data, feature

import gpuvision as gv
from tests.tiling import tiled


@pytest.mark.parametrize(("noise", "printed"), [(0, 0.9651), (3, 0.9498), (9, 0.5968), (18, 0.1708)])
def test_defaults_reach_parkers_table_2_6(device, noise, printed):
    for seed in range(3):
        image, truth = gv.data.step(noise=noise, seed=seed)
        assert gv.metrics.pratt(gv.edges.canny(image), truth) >= printed


def test_finds_the_contours_that_scikit_image_finds():
    image, sigma = data.camera().astype(float), 2
    step = np.repeat([[0.0, 1.0]], 20, axis=1)
    response = ndimage.sobel(ndimage.gaussian_filter(step, sigma)).max()
    theirs = feature.canny(image, sigma, 20 * response, 40 * response, mode="reflect")
    ours = gv.edges.canny(image, sigma, high=40, device="numpy")
    for one, other in ((ours, theirs), (theirs, ours)):
        assert ndimage.binary_dilation(other, np.ones((3, 3)))[one].mean() > 0.95


def test_a_weak_edge_is_kept_only_where_it_continues_a_strong_one(device):
    image = np.zeros((200, 60))
    image[:, 20:] = np.linspace(30, 0, 200)[:, None]
    image[:, 40:] += 15
    for low, end in ((None, 133), (16, 93), (4, 173)):
        edges = gv.edges.canny(image, low=low, high=20)
        assert np.argwhere(edges).tolist() == [[y, 19] for y in range(end)]


def test_a_low_above_the_automatic_high_raises_it(device):
    image, truth = gv.data.step(32)
    np.testing.assert_array_equal(gv.edges.canny(image, low=17), truth)
    assert not gv.edges.canny(image, low=19).any()


@pytest.mark.parametrize("sigma", [1, 1.4, 3])
def test_a_disk_gives_a_closed_thin_ring(device, sigma):
    image, truth = gv.data.disk(90)
    edges = gv.edges.canny(image, sigma)
    assert ndimage.label(~edges)[1] == 2
    assert edges.sum() < 1.1 * truth.sum()
    assert gv.metrics.pratt(edges, truth) > 0.95


def test_a_blurred_edge_is_marked_at_its_middle(device):
    image, truth = gv.data.step((8, 100))
    np.testing.assert_array_equal(gv.edges.canny(ndimage.gaussian_filter(image, 6)), truth)


def test_one_strong_spot_keeps_a_whole_spiral_across_tiles():
    y, x = np.indices((200, 200)) - 99.5
    radius = np.hypot(y, x)
    arm = (np.sin(np.arctan2(y, x) + radius / 4) > 0) & (radius > 10) & (radius < 90)
    image = ndimage.gaussian_filter(arm * (20 + 30 * np.exp(-radius / 15)), 0.5)
    edges = tiled(lambda a: gv.edges.canny(a, low=10, high=25), image, (60, 70))
    assert not gv.edges.canny(image, low=25, high=25)[radius > 40].any()
    assert edges[radius > 80].sum() > 200
    np.testing.assert_array_equal(edges, gv.edges.canny(image, low=10, high=25))
