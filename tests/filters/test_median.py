import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

import gpuvision as gv
from gpuvision._core.borders import Border
from tests.strategies import images, modes
from tests.tiling import tiled


def by_sorting(image, size, mode="reflect", cval=0):
    padded = Border(mode, cval).pad(image, *((n // 2, (n - 1) // 2) for n in size))
    windows = np.sort(np.lib.stride_tricks.sliding_window_view(padded, size).reshape(*image.shape, -1))
    middle, last = windows[..., windows.shape[-1] // 2], windows[..., -1]
    return np.where(last != last, last, middle)


@given(images(), st.sampled_from([(1, 1), (3, 3), (5, 5), (2, 3), (7, 4), (9, 9)]), modes)
def test_any_image(device, image, size, mode):
    result = gv.filters.median(image, size, mode=mode, cval=100)
    assert result.dtype == image.dtype.newbyteorder("=")
    np.testing.assert_array_equal(result, by_sorting(image, size, mode, 100))


@pytest.mark.parametrize("dtype", ["u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f2", "f4", "f8"])
@pytest.mark.parametrize("size", [(3, 3), (5, 5), (4, 3)])
def test_every_bit_counts(device, rng, dtype, size):
    image = rng.integers(0, 256, (30, 40 * int(dtype[1])), np.uint8)
    image.reshape(30, 40, -1)[15:, :, 1:] = image[0, 1 : int(dtype[1])]  # values that differ in one byte
    image = image.view(dtype)
    with np.errstate(invalid="ignore"):
        np.testing.assert_array_equal(gv.filters.median(image, size), by_sorting(image, size), strict=True)


@pytest.mark.parametrize("size", [3, 4])
def test_nan_and_infinity(device, rng, size):
    image = rng.choice([-np.inf, -1, 0, 2, np.inf], (20, 30))
    image[7, 7] = -np.nan
    np.testing.assert_array_equal(gv.filters.median(image, size), by_sorting(image, (size, size)))


@pytest.mark.parametrize("shape", [(1100, 1000), (70, 130, 130)])
def test_bands_and_batches_equal_scipy(device, rng, shape):
    image = rng.random(shape) > 0.5
    np.testing.assert_array_equal(gv.filters.median(image), ndimage.median_filter(image, 3, axes=(-2, -1)))


def test_in_chunks(device, rng):
    image = rng.integers(0, 9, (30, 40), np.uint8)
    np.testing.assert_array_equal(
        tiled(lambda x: gv.filters.median(x, 4), image, 16), by_sorting(image, (4, 4))
    )


def test_constant_must_fit_the_dtype():
    with pytest.raises(ValueError, match="cval must be a whole number from 0 to 255"):
        gv.filters.median(np.ones((4, 4), np.uint8), mode="constant", cval=-1)
