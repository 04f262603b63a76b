import numpy as np
import pytest
from hypothesis import given, settings

import gpuvision as gv
from tests.strategies import images

SCENE = gv.data.harbor((96, 120)).image
Y, X = np.indices(SCENE.shape)


def wave(fy, fx, amplitude=25):
    return amplitude * np.cos(2 * np.pi * (fy * Y + fx * X) + 0.7)


def loss(result, stripes):
    return 20 * np.log10(stripes.std() / np.std(result - SCENE))


@pytest.mark.parametrize(
    "peak", [(0.125, 0.25), (-0.173, 0.2219), (0, 0.3137), (0.3361, 0), (-0.5, 0), (0.01, 0.485)], ids=str
)
def test_stripes_are_found_and_lose_20_db(device, peak):
    stripes = wave(*peak)
    (found,) = gv.fourier.find_peaks(SCENE + stripes)
    np.testing.assert_allclose((found - peak + 0.5) % 1, 0.5, atol=5e-4)
    assert loss(gv.fourier.remove_periodic_noise(SCENE + stripes), stripes) > 20


def test_several_waves_come_strongest_first(device):
    stripes = wave(0.31, 0.113, 10) + wave(-0.2, 0.33, 40)
    peaks = gv.fourier.find_peaks(SCENE + stripes)
    np.testing.assert_allclose(peaks, [(-0.2, 0.33), (0.31, 0.113)], atol=5e-4)
    assert loss(gv.fourier.notch(SCENE + stripes, peaks), stripes) > 30


def test_stripes_that_fade_are_damped_too(device):
    stripes = wave(0.2, 0.3) * (0.7 + 0.6 * X / 120)
    assert loss(gv.fourier.remove_periodic_noise(SCENE + stripes), stripes) > 20


def test_notch_corrects_a_rough_frequency(device):
    stripes = wave(0.2043, 0.3037)
    assert loss(gv.fourier.notch(SCENE + stripes, (-0.2, -0.3)), stripes) > 20


def test_width_sets_a_gaussian_notch(device):
    beside = wave(0.25, 0.35)
    result = gv.fourier.notch(100 + beside, [(0.25, 0.25)], width=0.1)
    np.testing.assert_allclose(result, 100 + (1 - np.exp(-0.5)) * beside, atol=0.05)


def test_each_image_of_a_batch_has_its_own_peaks(device):
    batch = np.stack([SCENE, SCENE + wave(0.2, 0.3)])
    np.testing.assert_allclose(gv.fourier.find_peaks(batch), [[(np.nan, np.nan)], [(0.2, 0.3)]], atol=5e-4)
    result = gv.fourier.remove_periodic_noise(batch)
    np.testing.assert_array_equal(result[0], SCENE)
    assert np.std(result[1] - SCENE) < 1


@settings(max_examples=10)
@given(images(max_side=40))
def test_an_image_without_stripes_comes_back_unchanged(device, image):
    np.testing.assert_array_equal(gv.fourier.remove_periodic_noise(image), image.astype(np.float32))
    np.testing.assert_array_equal(gv.fourier.notch(image, []), image.astype(np.float32))
    assert np.isfinite(gv.fourier.notch(image, [(0.2, 0.3)])).all()


@pytest.mark.slow
def test_photographs_are_unharmed_and_lose_added_stripes(public_data):
    paths = sorted(public_data.glob("deblur/*.png"))
    y, x = np.indices((256, 256))
    stripes = 20 * np.sin(2 * np.pi * (0.071 * y + 0.113 * x))
    assert paths
    for photograph in map(gv.io.read, paths):
        np.testing.assert_array_equal(gv.fourier.remove_periodic_noise(photograph), photograph)
        assert (
            np.std(gv.fourier.remove_periodic_noise(photograph + stripes) - photograph) < stripes.std() / 10
        )


@pytest.mark.parametrize("peaks", [[(32, 32)], [(0.1, np.nan)], [0.1, 0.2, 0.3]], ids=str)
def test_bad_peaks_are_named(peaks):
    with pytest.raises(ValueError, match="peaks"):
        gv.fourier.notch(SCENE, peaks)
