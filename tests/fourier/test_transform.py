import numpy as np
import pytest
from hypothesis import given
from scipy import ndimage

import gpuvision as gv
from gpuvision.fourier import _spectrum
from gpuvision.fourier._transform import fast_length
from tests.strategies import images


def check_both_ways(image):
    expected = np.fft.rfft2(image.astype(float))
    spectrum = gv.fourier.rfft2(image, channel_axis=None)
    assert spectrum.dtype == np.complex64
    np.testing.assert_allclose(spectrum, expected, rtol=0, atol=2e-6 * np.abs(expected).max())
    back = gv.fourier.irfft2(expected, image.shape[-2:])
    np.testing.assert_allclose(back, image.astype(float), rtol=0, atol=3e-6 * np.abs(image).max())


@given(images())
def test_equals_numpy(device, image):
    check_both_ways(image)


@pytest.mark.parametrize(
    "shape",
    [(3, 45, 45), (2, 64, 128), (420, 6), (5, 2100), (33, 1031), (521, 34), (4, 3, 2), (2, 4096)],
    ids=str,
)
def test_every_radix_long_lines_and_large_primes(device, rng, shape):
    check_both_ways(rng.normal(size=shape).astype(np.float32))


def test_channels_keep_their_place(device, rng):
    image = rng.random((12, 15, 3), np.float32)
    spectrum = gv.fourier.rfft2(image)
    np.testing.assert_allclose(spectrum, np.fft.rfft2(image, axes=(0, 1)), atol=1e-4)
    np.testing.assert_allclose(gv.fourier.irfft2(spectrum, (12, 15)), image, atol=1e-5)


def test_inverse_leaves_a_resident_spectrum_alone(device, rng):
    spectrum = gv.fourier.rfft2(gv.asarray(rng.random((10, 12), np.float32)))
    before = spectrum.numpy()
    gv.fourier.irfft2(spectrum, (10, 12))
    np.testing.assert_array_equal(spectrum.numpy(), before)


@pytest.mark.parametrize(("adjoint", "oracle"), [(False, ndimage.convolve), (True, ndimage.correlate)])
def test_a_transfer_function_convolves(device, rng, adjoint, oracle):
    planes, kernel = rng.random((3, 22, 40), np.float32), rng.random((4, 7))
    transfer = _spectrum.transfer_function(device, kernel, (22, 40))
    result = _spectrum.filter_planes(device.upload(planes), transfer, adjoint).numpy()
    np.testing.assert_allclose(result, oracle(planes, kernel[None], mode="wrap"), atol=2e-5)


def test_fast_length_is_the_next_with_small_factors():
    smooth = [n for n in range(1, 1200) if 210**11 % n == 0]
    assert [fast_length(n) for n in range(1, 1100)] == [
        min(m for m in smooth if m >= n) for n in range(1, 1100)
    ]


@pytest.mark.parametrize("shape", [(8, 12), (9, 8), 8, (8, 8, 3), (0, 8)], ids=str)
def test_a_shape_that_does_not_fit_is_named(shape):
    with pytest.raises(ValueError, match="shape"):
        gv.fourier.irfft2(np.zeros((8, 5), complex), shape)


def test_too_large_an_image_is_refused_at_once():
    with pytest.raises(ValueError, match="too large"):
        gv.fourier.rfft2(np.broadcast_to(np.uint8(0), (40000, 40000)))
