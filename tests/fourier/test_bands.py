import functools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import ndimage

import gpuvision as gv
from gpuvision._core.borders import Border
from tests.strategies import MODES, images
from tests.tiling import tiled

GAINS = {
    "butterworth": lambda t: 1 / (1 + t**6),
    "gaussian": lambda t: np.exp(-(t**2) / 2),
    "ideal": lambda t: t <= 1,
}


def by_definition(image, low, high, method):
    f = np.hypot(*np.meshgrid(*map(np.fft.fftfreq, image.shape), indexing="ij")) + 1e-15
    return np.fft.ifft2(np.fft.fft2(image) * GAINS[method](abs(f * f - low * high) / (f * (high - low)))).real


@settings(max_examples=12)
@given(images(max_side=40), st.sampled_from(list(GAINS)), st.sampled_from(["wrap", "reflect", "mirror"]))
def test_each_filter_equals_its_definition(device, image, method, mode):
    values, (height, width) = image.astype(float), image.shape
    more = {"wrap": lambda n: 0, "reflect": lambda n: n, "mirror": lambda n: max(n - 2, 0)}[mode]
    period = Border(mode).pad(values, (0, more(height)), (0, more(width)))
    low, band = (
        by_definition(period, *edges, method)[:height, :width] for edges in ((0, 0.1731), (0.1213, 0.3117))
    )
    options = {"method": method, "order": 3, "mode": mode}
    check = functools.partial(np.testing.assert_allclose, rtol=0, atol=255e-5)
    check(gv.fourier.lowpass(image, 0.1731, **options), low)
    check(gv.fourier.highpass(image, 0.1731, **options), values - low)
    check(gv.fourier.bandpass(image, 0.1213, 0.3117, **options), band)
    check(gv.fourier.bandstop(image, 0.1213, 0.3117, **options), values - band)


@pytest.mark.parametrize("mode", MODES)
def test_a_gaussian_lowpass_is_scipys_gaussian_in_every_mode(device, rng, mode):
    image = rng.random((20, 70))
    expected = ndimage.gaussian_filter(image, 2, mode=mode, cval=3, truncate=6)
    result = gv.fourier.lowpass(image, 1 / (4 * np.pi), method="gaussian", mode=mode, cval=3)
    np.testing.assert_allclose(result, expected, atol=1e-5)


def test_an_ideal_filter_keeps_a_wave_on_its_cutoff(device):
    wave = np.cos(2 * np.pi * 0.1 * np.arange(30))[None]
    np.testing.assert_allclose(gv.fourier.lowpass(wave, 0.1, method="ideal", mode="wrap"), wave, atol=1e-5)


@pytest.mark.parametrize("mode", ["reflect", "wrap"])
def test_tiles_leave_no_seams(mode):
    image, lowpass = (
        gv.data.harbor((150, 200)).image,
        functools.partial(gv.fourier.lowpass, cutoff=0.1, mode=mode),
    )
    np.testing.assert_allclose(tiled(lowpass, image, (75, 70)), lowpass(image), atol=255e-5)


def test_a_missing_pixel_points_to_inpaint(device):
    with pytest.raises(ValueError, match="inpaint"):
        gv.fourier.lowpass([[1, np.nan]], 0.1)


@pytest.mark.parametrize(
    "options", [{"low": 0.4}, {"high": 30}, {"method": "box"}, {"order": 0}, {"mode": "edge"}]
)
def test_bad_arguments_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        gv.fourier.bandpass(np.ones((4, 4)), **{"low": 0.1, "high": 0.3, **options})
