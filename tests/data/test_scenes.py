import numpy as np
import pytest
from scipy import ndimage

import gpuvision as gv

SCENES = [getattr(gv.data, name) for name in gv.data.__all__ if name != "Scene"]
each_scene = pytest.mark.parametrize("scene", SCENES, ids=lambda scene: scene.__name__)


@each_scene
@pytest.mark.parametrize("shape", [(48, 131), (150, 49)])
def test_seed_fixes_the_scene(scene, shape):
    image, truth = scene(shape, noise=3, seed=1)
    assert (image.shape, truth.shape, image.dtype) == (shape, shape, np.float32)
    assert np.isfinite(image).all()
    assert truth.min() < truth.max()
    np.testing.assert_array_equal(scene(shape, noise=3, seed=1).image, image)
    assert not np.array_equal(scene(shape, noise=3, seed=2).image, image)


@each_scene
def test_noise_has_its_deviation_and_leaves_the_truth(scene):
    clean, noisy = scene(128, noise=0), scene(128, noise=3)
    assert (noisy.image - clean.image).std() == pytest.approx(3, rel=0.03)
    np.testing.assert_array_equal(noisy.truth, clean.truth)


@each_scene
@pytest.mark.parametrize("options", [{"shape": (0, 64)}, {"shape": 10**6}, {"noise": -1}, {"seed": -1}])
def test_bad_arguments_are_named(scene, options):
    with pytest.raises(ValueError, match=next(iter(options))):
        scene(**options)


@pytest.mark.parametrize(
    "scene", [gv.data.step(33, angle=45), gv.data.step(angle=-110), gv.data.chessboard(), gv.data.disk()]
)
def test_truth_is_the_darker_side_of_a_step_of_18(scene):
    lightest = ndimage.maximum_filter(scene.image, footprint=ndimage.generate_binary_structure(2, 1))
    np.testing.assert_array_equal(lightest - scene.image, 18 * scene.truth)


def test_step_is_lighter_towards_its_angle():
    np.testing.assert_array_equal(gv.data.step(8, angle=90).image, np.rot90(gv.data.step(8).image))


def test_stairs_share_the_contrast():
    image, truth = gv.data.step((1, 6), stairs=3)
    assert image[0].tolist() == [119, 119, 125, 131, 137, 137]
    assert np.flatnonzero(truth).tolist() == [2]


def test_ring_is_closed_and_thin():
    truth = gv.data.ring(radius=50).truth
    assert ndimage.label(~truth)[1] == 2
    assert not ndimage.binary_erosion(truth, np.ones((2, 2))).any()
    # One ring's count varies with the lattice, but rings one apart fill an annulus without overlap.
    count = sum(gv.data.ring(radius=radius).truth.sum() for radius in range(40, 61))
    assert count == pytest.approx(21 * 2 * np.pi * 50, rel=0.005)


def test_gaps_and_clutter_change_the_picture_alone():
    image, truth = gv.data.curves(gaps=0.3, clutter=0.05)
    np.testing.assert_array_equal(truth, gv.data.curves().truth)
    assert (image[truth] == 128).mean() == pytest.approx(0.3, abs=0.06)
    assert (image[~truth] < 128).mean() == pytest.approx(0.05, abs=0.005)


def test_mosaic_regions_share_mean_and_deviation():
    image, truth = gv.data.texture_mosaic()
    np.testing.assert_allclose(ndimage.mean(image, truth, range(5)), 128, atol=0.01)
    np.testing.assert_allclose([image[truth == label].std() for label in range(5)], 30, atol=0.01)


def test_ink_is_darker_than_its_surroundings():
    image, ink = gv.data.page(noise=0)
    assert (image < ndimage.median_filter(image, 11))[ink].mean() > 0.97
