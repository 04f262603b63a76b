import numpy as np
import pytest
from hypothesis import given, settings
from scipy import ndimage
from skimage import data, feature

import gpuvision as gv
from benchmarks.quality import bsds
from tests.strategies import images
from tests.tiling import tiled


@pytest.fixture(scope="module")
def photograph():
    return data.astronaut()[:300:2, 80:400:2]


def assert_agree(result, expected):
    assert np.count_nonzero(np.abs(result - expected) > 1e-3) <= 0.001 * np.count_nonzero(expected)


def test_strength_is_thin_bounded_and_the_same_on_every_device(device, photograph):
    strength = gv.edges.boundary_strength(photograph)
    assert strength.dtype == np.float32
    assert 0 == strength.min() < 0.8 < strength.max() <= 1
    assert ndimage.binary_erosion(strength, np.ones((2, 2))).sum() < 0.002 * np.count_nonzero(strength)
    assert_agree(strength, gv.edges.boundary_strength(photograph, device="numpy"))
    np.testing.assert_array_equal(gv.edges.boundaries(photograph, 0.3), strength >= 0.3)
    np.testing.assert_array_equal(gv.edges.boundaries(photograph, 0), strength > 0)


@settings(max_examples=10)
@given(images(max_side=40))
def test_any_shape_and_layout(device, image):
    assert_agree(gv.edges.boundary_strength(image), gv.edges.boundary_strength(image, device="numpy"))


@pytest.mark.slow
def test_gain_offset_alpha_and_batches_change_nothing(device, photograph):
    expected, values = gv.edges.boundary_strength(photograph), photograph.astype(np.float32)
    for result in gv.edges.boundary_strength(np.array([values / 255, values * 257, values + 5000])):
        assert_agree(result, expected)
    assert_agree(gv.edges.boundary_strength(np.dstack([photograph, photograph[::-1, :, 0]])), expected)
    grey = photograph[..., 1]
    assert_agree(gv.edges.boundary_strength(grey), gv.edges.boundary_strength(np.dstack([grey] * 3)))


def test_a_black_square_gives_one_closed_contour(device):
    image = np.full((70, 70), 255, np.uint8)
    image[20:50, 20:50] = 0
    edges = gv.edges.boundaries(image)
    assert (ndimage.label(edges, np.ones((3, 3)))[1], ndimage.label(~edges)[1]) == (1, 2)
    assert not image[edges].any()


def test_equally_light_colours_have_an_outline(device):
    image, truth = gv.data.disk(96)
    colours = np.where(image[..., None] > 128, [158.7, 70.1, 100], [100, 100, 100])
    assert not gv.edges.canny(colours).any()
    assert gv.metrics.pratt(gv.edges.boundaries(colours), truth) > 0.85


def test_an_outline_outranks_stronger_edges_inside_a_texture(rng):
    image = np.full((160, 240), 100.0)
    image[:, 60:] += 30
    image[:, 120:] += 40 * np.sign(ndimage.gaussian_filter(rng.normal(size=(160, 120)), 1.5))
    strength = gv.edges.boundary_strength(image)
    inside = strength[:, 130:][strength[:, 130:] > 0]
    assert strength[:, 59].min() > np.quantile(inside, 0.99)
    assert np.median(inside) < 0.5


@pytest.mark.parametrize("shape", [(120, 120), (120, 120, 3)])
def test_flat_images_and_noise_have_almost_none(device, rng, shape):
    assert not gv.edges.boundary_strength(np.full(shape, 0.1)).any()
    assert gv.edges.boundaries(rng.normal(size=shape)).mean() < 0.002


@pytest.mark.slow
def test_tiles_leave_no_seams():
    image = data.astronaut()[:400, :400]
    assert_agree(tiled(gv.edges.boundary_strength, image, (210, 190, 3)), gv.edges.boundary_strength(image))


def test_bad_input_is_refused(device):
    with pytest.raises(ValueError, match=r"restoration\.inpaint"):
        gv.edges.boundaries([[1, np.nan]])
    with pytest.raises(ValueError, match="2 channels"):
        gv.edges.boundaries(np.ones((9, 9, 2)))
    with pytest.raises(ValueError, match="min_strength"):
        gv.edges.boundaries(np.ones((9, 9)), 50)


@pytest.mark.slow
def test_scores_on_photographs_beside_scikit_images_best_canny(public_data):
    photographs = bsds.load("val", public_data)[::4]

    def score(detect):
        return bsds.score((detect(image) for image, _ in photographs), photographs).f

    peer = score(lambda image: feature.canny(gv.color.to_gray(image), 3, 0.8, 0.9, use_quantiles=True))
    assert score(gv.edges.canny) > peer - 0.02
    assert score(gv.edges.shen_castan) > peer - 0.02
    assert score(gv.edges.boundaries) > peer + 0.1
