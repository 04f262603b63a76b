import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage, signal

import gpuvision as gv
from gpuvision._core.borders import Border
from tests.strategies import MODES, images, modes
from tests.tiling import tiled

ALGORITHMS = ["auto", "direct", "separable", "fft"]


def by_padding(image, kernel, mode="reflect", cval=0.0):
    padded = Border(mode, cval).pad(image.astype(float), *(((n - 1) // 2, n // 2) for n in kernel.shape))
    return signal.convolve(padded, kernel, "valid")


def assert_close(result, expected, image, kernel):
    assert result.dtype == np.float32
    largest = np.abs(image[np.isfinite(image)].astype(float)).max(initial=9)
    np.testing.assert_allclose(result, expected, rtol=0, atol=1e-5 * np.abs(kernel).sum() * largest)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@given(images(), st.tuples(*[st.integers(1, 12)] * 2), modes)
def test_any_image_and_kernel(device, algorithm, image, size, mode):
    rng = np.random.default_rng(size)
    kernel = rng.normal(size=size) * (rng.random(size) < 0.8)
    if algorithm == "separable":
        kernel = np.outer(kernel[:, 0], kernel[0])
    result = gv.filters.convolve(image, kernel, mode=mode, cval=9, algorithm=algorithm)
    assert_close(result, by_padding(image, kernel, mode, 9), image, kernel)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("size", [(4, 7), (5, 6)])
@pytest.mark.parametrize("name", ["convolve", "correlate"])
def test_flip_and_origin_are_scipys(device, rng, algorithm, size, name):
    image, kernel = rng.random((30, 41)), np.outer(rng.random(size[0]), rng.random(size[1]))
    result = getattr(gv.filters, name)(image, kernel, algorithm=algorithm)
    assert_close(result, getattr(ndimage, name)(image, kernel), image, kernel)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("shape", [(10, 3), (1, 7), (1, 1)])
@pytest.mark.parametrize("algorithm", ["direct", "fft"])
def test_borders_fold_as_often_as_needed(device, rng, mode, shape, algorithm):
    image, kernel = rng.random(shape), rng.random((10, 40))
    result = gv.filters.convolve(image, kernel, mode=mode, algorithm=algorithm)
    assert_close(result, by_padding(image, kernel, mode), image, kernel)


@pytest.mark.parametrize(
    ("shape", "size", "algorithm"),
    [((150, 5000), (5, 5), "direct"), ((200, 90), (40, 70), "direct"), ((900, 1100), (31, 45), "fft")],
)
def test_strips_and_tiles_leave_no_seams(device, rng, shape, size, algorithm):
    batch, kernel = rng.random((2, *shape), np.float32), rng.normal(size=size)
    result = gv.filters.convolve(batch, kernel, algorithm=algorithm)
    assert_close(result, [by_padding(image, kernel) for image in batch], batch, kernel)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("special", [[np.nan, np.nan], [np.inf, -np.inf], [np.nan, np.inf]])
@pytest.mark.parametrize("zeros", [False, True])
def test_nan_spreads_over_the_footprint_and_no_further(device, rng, algorithm, special, zeros):
    image, row = rng.random((60, 70), np.float32), rng.normal(size=14)
    image[[1, 6], [30, 35]], row[3] = special, 0 if zeros else 1
    kernel = np.outer(rng.normal(size=13), row)
    result = gv.filters.convolve(image, kernel, algorithm=algorithm)
    assert_close(result, ndimage.convolve(image, kernel), image, kernel)


def test_huge_nodata_value_does_not_overflow_a_transform(device, rng):
    image, kernel = rng.random((60, 70), np.float32), rng.random((15, 15)) / 225
    image[:5, :5] = np.finfo(np.float32).min
    result = gv.filters.convolve(image, kernel, algorithm="fft")
    np.testing.assert_allclose(result, ndimage.convolve(image, kernel), rtol=1e-5)


def test_many_equal_weights_keep_their_accuracy(device):
    result = gv.filters.convolve(np.full((40, 40), 0.7), np.full((66, 66), 1 / 66**2), algorithm="direct")
    np.testing.assert_allclose(result, 0.7, rtol=1e-5)


def test_tiny_and_zero_kernels(device):
    image = np.ones((5, 5), np.uint8)
    np.testing.assert_allclose(gv.filters.convolve(image, np.full((2, 2), 1e-20)), 4e-20, rtol=1e-6)
    assert not gv.filters.convolve(image, np.zeros((9, 9))).any()


def test_in_chunks(device, rng):
    image, kernel = rng.random((50, 60)), rng.random((6, 9))
    result = tiled(lambda x: gv.filters.convolve(x, kernel, mode="wrap"), image, 25)
    assert_close(result, by_padding(image, kernel, "wrap"), image, kernel)


@pytest.mark.parametrize(
    ("kernel", "options", "message"),
    [
        ([1, 2, 1], {}, r"kernel\[None, :\]"),
        ([[1, np.nan]], {}, "finite"),
        (np.empty((0, 3)), {}, "1 to 65535"),
        (np.eye(3), {"algorithm": "separable"}, "outer product"),
        (np.eye(3), {"algorithm": "fast"}, "algorithm must be one of"),
        (np.eye(3), {"mode": "edge"}, "mode must be one of"),
    ],
)
def test_bad_arguments(kernel, options, message):
    with pytest.raises(ValueError, match=message):
        gv.filters.convolve(np.ones((4, 4)), kernel, **options)
