import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

import gpuvision as gv
from gpuvision._core.borders import Border
from gpuvision.edges import FuzzyModel, fuzzy, fuzzy_strength
from gpuvision.edges._fuzzy_cleanup import thinned
from tests.tiling import tiled

each_method = pytest.mark.parametrize("method", ["linear", "quadratic", "interval"])


def chapter_4(strength, threshold, ratio, window, rounds):
    """Suppression, continuity and isolated pixels, step by step as the thesis lists them."""
    gx, gy = ndimage.sobel(strength, 1), ndimage.sobel(strength, 0)
    padded, strong = np.pad(strength, window, "symmetric"), np.zeros_like(strength)
    for y, x in np.ndindex(strength.shape):
        sector = round(math.degrees(math.atan2(gy[y, x], gx[y, x])) / 45) % 4
        dy, dx = [(0, 1), (1, 1), (1, 0), (1, -1)][sector]
        line = [
            padded[window + y + k * dy, window + x + k * dx] for k in range(-(window // 2), window // 2 + 1)
        ]
        strong[y, x] = strength[y, x] * (strength[y, x] >= max(threshold, ratio * max(line)))
    for _ in range(rounds):
        padded, marked = np.pad(strong, 1, "symmetric"), []
        for y, x in np.argwhere(strong == 0):
            around = [value for value in padded[y : y + 3, x : x + 3].flat if value]
            for step, contact in enumerate(range(8, 0, -1)):
                if len(around) == contact and strength[y, x] >= (0.8 + 0.02 * step) * np.mean(around):
                    marked.append((y, x))
        for place in marked:
            strong[place] = strength[place]
    near, far = (ndimage.correlate(1 * (strong > 0), np.ones((n, n))) - 1 for n in (3, 5))
    return strong > 0, (strong > 0) & (near > 0) & (far != 1)


def topology(edges):
    return ndimage.label(edges, np.ones((3, 3)))[1], ndimage.label(~np.pad(edges, 1))[1]


@given(
    st.integers(2, 20),
    st.integers(2, 40),
    st.sampled_from([0, 0.8, 1]),
    st.sampled_from([3, 5]),
    st.integers(0, 3),
)
def test_clean_up_is_the_thesiss(device, height, width, ratio, window, rounds):
    image = np.random.default_rng(width).random((height, width))
    model = FuzzyModel(threshold=0.22, median=1, sigma=0)
    expected = chapter_4(fuzzy_strength(image, model).astype(float), 0.22, ratio, window, rounds)
    options = {"suppression": ratio, "window": window, "continuity": rounds, "thin": False}
    np.testing.assert_array_equal(fuzzy(image, model, remove_isolated=False, **options), expected[0])
    np.testing.assert_array_equal(fuzzy(image, model, **options), expected[1])


@pytest.mark.parametrize("share", [0.3, 0.6])
def test_thinning_keeps_every_contour_and_hole(device, rng, share):
    edges, image = rng.random((1, 40, 50)) < share, rng.random((1, 40, 50), np.float32)
    result = thinned(device.upload(edges), device.upload(image), Border()).numpy()
    assert topology(result[0]) == topology(edges[0])
    assert (result <= edges).all()


@pytest.mark.parametrize("angle", [0, 90, 180, -90])
def test_the_darker_side_of_a_step_is_marked(device, angle):
    image, truth = gv.data.step(24, angle=angle)
    np.testing.assert_array_equal(fuzzy(image), truth)


@each_method
def test_a_square_gives_one_closed_thin_contour(device, method):
    image = np.pad(np.zeros((16, 16), np.uint8), 16, constant_values=255)
    edges = fuzzy(image, method)
    assert topology(edges) == (1, 2)
    assert not ndimage.binary_erosion(edges, np.ones((2, 2))).any()
    np.testing.assert_array_equal(edges, fuzzy(image, method, device="numpy"))


@each_method
def test_flat_images_have_no_edges(device, rng, method):
    flat = np.full((10, 10), 0.3, np.float32)
    rounded = np.where(rng.random((10, 10)) < 0.5, flat, np.nextafter(flat, 1))
    assert not fuzzy([flat, 0 * flat, rounded], method).any()
    assert not fuzzy([[5]], method).any()


@each_method
def test_noise_gives_almost_no_edges(rng, method):
    assert fuzzy(rng.normal(128, 9, (128, 128)), method).mean() < 0.002


def test_a_noisy_disk_is_traced_without_training():
    image, truth = gv.data.disk(128, noise=6)
    assert gv.metrics.pratt(fuzzy(image), truth) > 0.85


@each_method
@pytest.mark.parametrize(("square", "noise"), [(8, 0), (16, 3)])
def test_a_dense_pattern_is_not_taken_for_noise(method, square, noise):
    image, truth = gv.data.chessboard(64, square=square, noise=noise)
    assert gv.metrics.pratt(fuzzy(image, method), truth) > 0.8


def test_dtype_gain_and_offset_change_nothing(device):
    image = gv.data.harbor((48, 64)).image.astype(np.uint8)
    edges = fuzzy(image)
    assert edges.any()
    assert (fuzzy([image, image / 255, image * 257.0 - 999]) != edges).mean() <= 1e-3


@pytest.mark.parametrize("options", [{}, {"model": "interval", "mode": "wrap", "thin": False}])
def test_tiles_leave_no_seams(device, options):
    image = gv.data.harbor((40, 150)).image
    np.testing.assert_array_equal(
        tiled(lambda a: fuzzy(a, **options), image, (40, 50)), fuzzy(image, **options)
    )


@pytest.mark.parametrize("function", [fuzzy, fuzzy_strength])
def test_nan_points_to_inpaint(device, function):
    with pytest.raises(ValueError, match="inpaint"):
        function([[1, np.nan, 2]])


@pytest.mark.parametrize(
    "options", [{"model": "cubic"}, {"suppression": 2}, {"window": 4}, {"continuity": -1}]
)
def test_bad_arguments_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        fuzzy(np.ones((4, 4)), **options)
