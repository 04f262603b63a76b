import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gpuvision.relaxation import sharpen_histogram
from gpuvision.relaxation._sharpen import sharpened
from tests.strategies import images


def test_a_sweep_moves_the_papers_share():
    # The peak's neighbours average 30, so it pulls 0.7 of each: 40 - 28 + 14 and 20 - 14. Then the 26 pulls
    # 23/26 of the 6, which is all of it in whole pixels.
    assert sharpened([100, 40, 20], radius=2, iterations=1) == [128, 32, 0]


@given(st.lists(st.integers(0, 1000), min_size=2, max_size=40), st.integers(1, 6))
def test_no_pixel_is_lost(counts, radius):
    result = sharpened(counts, radius, 5)
    assert (sum(result), min(result) >= 0) == (sum(counts), True)


@given(images(), st.sampled_from([1, None]))
def test_order_is_kept_and_each_level_is_the_mean_of_its_pixels(device, image, iterations):
    result = sharpen_histogram(image, iterations=iterations)
    assert (np.diff(result.ravel()[np.argsort(image, None)]) >= 0).all()
    for level in np.unique(result):
        assert image[result == level].mean(dtype=float) == pytest.approx(level, abs=1e-3)


def test_each_peak_becomes_one_level(device, rng):
    clean = rng.choice([50, 120, 200], (128, 128))
    result = sharpen_histogram(clean + rng.normal(0, 8, clean.shape))
    assert (np.abs(result - clean) < 1).mean() > 0.995


def test_a_shoulder_gets_a_level(rng):
    clean = rng.choice([100, 130], (256, 256), p=[0.85, 0.15])
    result = sharpen_histogram(clean + rng.normal(0, 10, clean.shape), radius=8)
    assert abs(np.median(result[clean == 130]) - 130) < 6
    assert abs(np.median(result[clean == 100]) - 100) < 3


@pytest.mark.parametrize(
    "values", [[7], [0, 255], [0, 0.3, 1], [-5, np.nan, 5], [np.nan], [1, 2, np.inf, -np.inf]]
)
def test_distinct_levels_and_missing_pixels_stay(device, values):
    image = np.tile(np.float32(values), (5, 7))
    np.testing.assert_allclose(sharpen_histogram(image), image, atol=1e-4)


def test_the_result_follows_gain_and_offset_in_a_batch(device, rng):
    image = rng.normal(rng.choice([60, 170], (40, 50)), 15).round()
    first, second, third, flat = sharpen_histogram([image, image / 255, 257 * image - 99, 0 * image])
    np.testing.assert_allclose([255 * second, (third + 99) / 257, flat + first], [first] * 3, atol=1e-3)


@pytest.mark.parametrize("options", [{"levels": 1}, {"radius": 0}, {"iterations": 0}])
def test_bad_arguments_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        sharpen_histogram(np.ones((4, 4)), **options)
