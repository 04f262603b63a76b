import numpy as np
import pytest

import gpuvision as gv


@pytest.mark.parametrize("shape", [(1, 1), (2, 7, 20), (8, 35)], ids=str)
@pytest.mark.parametrize("gain", [1e-9, 1, 1e25])
def test_equals_numpy(device, rng, shape, gain):
    image = gain * rng.random(shape)
    expected = np.log1p(np.abs(np.fft.fftshift(np.fft.fft2(image), (-2, -1))))
    np.testing.assert_allclose(gv.fourier.log_spectrum(image), expected, atol=1e-5 * expected.max())
