import numpy as np
import pytest
from scipy import ndimage

import gpuvision as gv
from tests.tiling import tiled


def test_equals_its_definition(device, rng):
    image = rng.integers(1, 256, (30, 40)).astype(np.uint8)
    fog = 0.02 * image.mean()
    logs = np.log(image + fog)
    slow = ndimage.gaussian_filter(logs, 2, truncate=6)
    expected = np.exp(logs.mean() + 0.4 * (slow - logs.mean()) + 1.2 * (logs - slow)) - fog
    result = gv.fourier.homomorphic(image, 1 / (4 * np.pi), low_gain=0.4, high_gain=1.2)
    np.testing.assert_allclose(result, expected.clip(0), atol=0.02)


def test_defaults_even_out_the_light_at_any_gain(rng):
    texture = rng.uniform(100, 200, (96, 128))
    lit = texture * (1 + 0.6 * np.sin(np.arange(128) / 14))
    even = gv.fourier.homomorphic(lit)
    assert np.std(np.log(even / texture)) < 0.4 * np.std(np.log(lit / texture))
    np.testing.assert_allclose(255 * gv.fourier.homomorphic(lit / 255), even, rtol=1e-4)


@pytest.mark.parametrize("value", [0, 100, -5])
def test_a_constant_stays(device, value):
    np.testing.assert_allclose(gv.fourier.homomorphic(np.full((5, 6), value)), value, atol=1e-3)


def test_tiles_leave_no_seams():
    image = gv.data.harbor((150, 200)).image
    np.testing.assert_allclose(
        tiled(gv.fourier.homomorphic, image, (75, 70)), gv.fourier.homomorphic(image), atol=0.02
    )
