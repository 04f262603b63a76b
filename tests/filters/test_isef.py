import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gpuvision as gv
from gpuvision._core.borders import MODES as PAD_MODES
from tests.strategies import MODES, images, modes


def by_convolution(image, b, mode, cval=0.0):
    """The definition: pad as far as the kernel matters, and convolve."""
    from scipy.signal import fftconvolve

    reach = int(np.log(1e-10) / np.log(b)) + 1 if b else 0
    kernel = (1 - b) / (1 + b) * b ** np.abs(np.arange(-reach, reach + 1.0))
    options = {"constant_values": cval} if mode == "constant" else {}
    result = image.astype(float)
    for _ in range(2):
        padded = np.pad(result, [(0, 0), (reach, reach)], PAD_MODES[mode], **options)
        result = fftconvolve(padded, kernel[None], "valid", axes=1).reshape(result.shape).T
    return result


@given(images(), st.sampled_from([0, 1e-3, 0.3, 0.9, 0.995]), modes)
def test_equals_convolution(device, image, b, mode):
    result = gv.filters.isef(image, b, mode=mode, cval=40)
    np.testing.assert_allclose(result, by_convolution(image, b, mode, 40), rtol=0, atol=1e-5 * 255)


@pytest.mark.parametrize("mode", MODES)
def test_batches_of_many_chunks(device, rng, mode):
    batch = rng.random((2, 161, 290), np.float32)
    expected = [by_convolution(image, 0.97, mode) for image in batch]
    np.testing.assert_allclose(gv.filters.isef(batch, 0.97, mode=mode), expected, rtol=0, atol=1e-5)


@pytest.mark.parametrize("turn", [np.asarray, np.transpose])
def test_slow_decay_stays_accurate_along_a_long_line(device, turn):
    b, distance = 0.999, np.arange(1, 25_001)
    tail = b**distance / (1 + b)
    expected = 1.01 * np.concatenate([tail[::-1], 1 - tail])[None]
    step = np.repeat(np.float32([[0, 1.01]]), len(distance), axis=1)
    np.testing.assert_allclose(turn(gv.filters.isef(turn(step), b)), expected, rtol=0, atol=1e-5)


@pytest.mark.parametrize("bad", [np.nan, np.inf])
@pytest.mark.parametrize("b", [0, 0.9])
def test_missing_pixel_is_refused_wherever_it_is(device, bad, b):
    batch = np.ones((2, 100, 200), np.float32)
    batch[1, -1, -1] = bad
    with pytest.raises(ValueError, match="inpaint"):
        gv.filters.isef(batch, b, mode="constant")


@pytest.mark.parametrize("b", [1, -0.1, np.nan])
def test_decay_is_checked(b):
    with pytest.raises(ValueError, match="b must be"):
        gv.filters.isef(np.ones((4, 4)), b)
