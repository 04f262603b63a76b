import numpy as np
import pytest

import gpuvision as gv
from tests.restoration.scenes import scene
from tests.tiling import tiled


@pytest.mark.parametrize("sigma", [3, 20])
def test_finds_the_noise_on_a_scene(device, rng, sigma):
    found = gv.restoration.estimate_noise(scene((200, 300)) + rng.normal(0, sigma, (200, 300)))
    assert isinstance(found, float)
    assert found == pytest.approx(sigma, rel=0.07)


def test_each_image_of_a_batch_follows_its_gain_and_offset(device, rng):
    image = scene() + rng.normal(0, 5, scene().shape)
    found = gv.restoration.estimate_noise(np.stack([image, image / 255, 3 * image + 1000]))
    np.testing.assert_allclose(found, found[0] * np.array([1, 1 / 255, 3]), rtol=1e-4)


def test_clipped_areas_are_left_out(device, rng):
    image = np.minimum(np.repeat([[100, 400]], 60, axis=1) + rng.normal(0, 4, (120, 120)), 255)
    assert gv.restoration.estimate_noise(image) == pytest.approx(4, rel=0.07)


@pytest.mark.parametrize("image", [np.ones((1, 1)), np.full((9, 30), 7), np.pad(np.ones((30, 30)), 30)])
def test_flat_images_and_drawings_have_none(device, image):
    assert gv.restoration.estimate_noise(image) == 0


def test_tiles_give_the_same_value(rng):
    image = scene() + rng.normal(0, 5, scene().shape)
    assert tiled(gv.restoration.estimate_noise, image, (30, 41)) == pytest.approx(
        gv.restoration.estimate_noise(image), rel=1e-9
    )
