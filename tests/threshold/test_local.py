import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage, optimize, stats
from skimage import filters

import gpuvision as gv
from tests.strategies import images, modes
from tests.tiling import tiled

SURFACES = ["sauvola", "moving_average", "chow_kaneko", "edge_level"]


def shaded(shape=(70, 150)):
    """Dark spots under a light that no single threshold can follow, and where the ground is."""
    y, x = np.indices(shape)
    ground = (y % 14 - 6.5) ** 2 + (x % 15 - 7) ** 2 > 14
    noise = np.random.default_rng(0).normal(0, 1.5, shape)
    return ((0.4 + 0.6 * ground) * np.linspace(70, 240, shape[1]) + noise).astype(np.uint8), ground


@given(images(max_side=40), st.sampled_from([3, 9, 51]), modes)
def test_window_methods_follow_their_formulas(device, image, window, mode):
    values = image.astype(float)
    mean, square = (ndimage.uniform_filter(values**k, window, mode=mode, cval=90**k) for k in (1, 2))
    deviation = np.sqrt(np.maximum(square - mean**2, 0))
    options = {"range": (-10, 290), "mode": mode, "cval": 90}
    expected = -10 + (mean + 10) * (1 + 0.3 * (deviation / 150 - 1))
    np.testing.assert_allclose(gv.threshold.sauvola(image, window, k=0.3, **options), expected, atol=0.03)
    found = gv.threshold.moving_average(image, window, percent=20, **options)
    np.testing.assert_allclose(found, -10 + 0.8 * (mean + 10), atol=0.003)


def test_sauvola_equals_scikit_image(device):
    image, _ = shaded()
    found = gv.threshold.sauvola(image, 15, range=(0, 255), mode="mirror")
    np.testing.assert_allclose(found, filters.threshold_sauvola(image, 15), atol=0.01)


def test_a_window_holds_only_valid_pixels(device, rng):
    image = np.where(rng.random((9, 21)) < 0.3, np.nan, rng.uniform(0, 200, (9, 21)))
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(image, 2, constant_values=50), (5, 5))
    mean, deviation = np.nanmean(windows, (2, 3)), np.nanstd(windows, (2, 3))
    found = gv.threshold.sauvola(image, 5, range=(0, 200), mode="constant", cval=50)
    np.testing.assert_allclose(found, 0 * image + mean * (0.8 + 0.2 * deviation / 100), atol=0.01)


def test_chow_kaneko_finds_where_two_normal_curves_cross(device, rng):
    light = rng.random((200, 200)) < 0.8
    image = np.where(light, rng.normal(160, 9, light.shape), rng.normal(80, 14, light.shape))
    crossing = optimize.brentq(
        lambda t: 0.8 * stats.norm.pdf(t, 160, 9) - 0.2 * stats.norm.pdf(t, 80, 14), 80, 160
    )
    np.testing.assert_allclose(gv.threshold.chow_kaneko(image, 200), crossing, atol=1.5)


def test_edge_level_lies_midway_up_the_edges(device):
    bars = np.tile(np.arange(210) % 21 < 10, (30, 1))
    image = np.where(bars, 200.0, 100.0)
    image[:, 10::21] = image[:, 20::21] = 150
    np.testing.assert_allclose(gv.threshold.edge_level(image), 150, atol=1)


@pytest.mark.parametrize("name", ["chow_kaneko", "edge_level"])
def test_the_surface_carries_across_a_large_object(device, rng, name):
    y, x = np.indices((150, 170))
    disc = np.hypot(y - 75, x - 80) < 55
    image = 50 + 60 * disc + x / 8 + rng.normal(0, 2, disc.shape)
    np.testing.assert_array_equal(image > getattr(gv.threshold, name)(image), disc)


@pytest.mark.parametrize("name", SURFACES)
class TestEverySurface:
    def test_follows_the_light(self, device, name):
        image, ground = shaded()
        assert np.mean((image > gv.threshold.otsu(image)) != ground) > 0.1
        assert np.mean((image > getattr(gv.threshold, name)(image)) != ground) < 0.002

    @pytest.mark.parametrize(("gain", "offset"), [(1 / 255, 0), (257, 0), (1e-20, 0), (1e25, -1e27)])
    def test_follows_gain_and_offset(self, device, name, gain, offset):
        method, (image, _) = getattr(gv.threshold, name), shaded()
        found = method(image * float(gain) + offset).astype(float)
        np.testing.assert_allclose((found - offset) / gain, method(image, device="numpy"), atol=0.05)

    @pytest.mark.parametrize("shape", [(1, 1), (3, 40), (33, 2)])
    def test_one_value_gives_that_value(self, device, name, shape):
        np.testing.assert_array_equal(getattr(gv.threshold, name)(np.full(shape, 37, np.uint8)), 37)

    def test_missing_pixels_are_left_out(self, device, name):
        method, (image, ground) = getattr(gv.threshold, name), shaded()
        valid = np.ones((2, *image.shape), bool)
        valid[0, 20:45, 40:70] = valid[1] = False
        batch = np.where(valid, image, 255).astype(np.uint8)
        found = method(batch, mask=valid)
        np.testing.assert_array_equal(np.isnan(found), ~valid)
        assert np.mean((image > found[0]) != ground, where=valid[0]) < 0.002

    def test_tiles_leave_no_seams(self, device, name):
        method, image = getattr(gv.threshold, name), shaded()[0]
        image[:, 60:] = image.max()  # so that whole tiles have nothing to go by
        np.testing.assert_allclose(tiled(method, image, (37, 50)), method(image), atol=0.03)


def test_relaxation_follows_the_papers_update(device, rng):
    image = rng.normal(100 + 40 * (np.indices((20, 37))[1] > 15), 16).round()
    split = image > gv.threshold.otsu(image)
    p = np.clip(
        0.25 + 0.5 * (image - image[~split].mean()) / (image[split].mean() - image[~split].mean()),
        0.005,
        0.995,
    )
    ring = np.array([[1, 1, 1], [1, 0, 1], [1, 1, 1]]) / 8
    for steps in range(4):
        np.testing.assert_array_equal(gv.threshold.relaxation(image, steps), p > 0.5)
        support = ndimage.correlate(p - (1 - p), ring, mode="constant")
        p = np.clip(p * (1 + support) / (p * (1 + support) + (1 - p) * (1 - support)), 0.005, 0.995)


def test_relaxation_removes_the_specks_that_a_threshold_leaves(device, rng):
    y, x = np.indices((80, 90))
    disc = np.hypot(y - 40, x - 45) < 28
    image = rng.normal(disc, 0.4)
    assert np.mean((image > gv.threshold.otsu(image)) != disc) > 0.08
    assert np.mean(gv.threshold.relaxation(image) != disc) < 0.01


@pytest.mark.parametrize("window", [None, 30])
def test_relaxation_tiles_and_leaves_out_missing_pixels(device, window):
    def relax(image):
        return gv.threshold.relaxation(image, 3, window=window)

    image, ground = shaded()
    image = image.astype(np.float32)
    image[10:20, 100:120], ground[10:20, 100:120] = np.nan, False
    found = relax(image)
    np.testing.assert_array_equal(tiled(relax, image, (37, 50)), found)
    assert not found[10:20, 100:120].any()
    assert (np.mean(found != ground) < 0.02) == (window is not None)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("sauvola", {"window": 4}),
        ("sauvola", {"k": 2}),
        ("sauvola", {"range": (5, 5)}),
        ("moving_average", {"percent": -1}),
        ("moving_average", {"range": (1, 2, 3)}),
        ("chow_kaneko", {"window": 7}),
        ("edge_level", {"sigma": -1}),
        ("relaxation", {"iterations": -1}),
    ],
)
def test_bad_arguments_are_named(name, options):
    with pytest.raises(ValueError, match=next(iter(options))):
        getattr(gv.threshold, name)(np.eye(9), **options)
