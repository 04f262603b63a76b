import dataclasses
import functools
import json
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

import gpuvision as gv
from gpuvision.edges import FuzzyModel, fuzzy_strength
from tests.strategies import images, modes

T_NORMS = {
    "minimum": min,
    "product": lambda x, y: x * y,
    "lukasiewicz": lambda x, y: max(x + y - 1, 0),
    "nilpotent": lambda x, y: min(x, y) if x + y > 1 else 0,
}
T_CONORMS = {
    "maximum": max,
    "probabilistic_sum": lambda x, y: x + y - x * y,
    "lukasiewicz": lambda x, y: min(x + y, 1),
    "nilpotent": lambda x, y: max(x, y) if x + y < 1 else 1,
}


@given(images(max_side=20), modes, st.sampled_from([1, 2]))
def test_weighted_means_are_the_thesiss(device, image, mode, power):
    def interval(window):
        others = np.delete(window, 4)
        a, b = np.maximum(others, window[4]) ** power, np.minimum(others, window[4]) ** power
        lower, upper = (np.mean(alpha * a + (1 - alpha) * b) for alpha in (0.125, 0.75))
        return (upper - lower) ** (1 / power)

    model = FuzzyModel("linear" if power == 1 else "quadratic", 0.125, 0.75, median=1, sigma=0)
    expected = ndimage.generic_filter(image.astype(float), interval, 3, mode=mode, cval=7)
    np.testing.assert_allclose(
        fuzzy_strength(image, model, mode=mode, cval=7), expected, rtol=1e-5, atol=1e-4
    )


@pytest.mark.parametrize("outer", range(4))
@pytest.mark.parametrize("inner", range(4))
def test_intervals_are_the_thesiss(device, rng, outer, inner):
    t_norm, t_conorm = ((list(names)[outer], list(names)[inner]) for names in (T_NORMS, T_CONORMS))

    def width(window):
        values = [Fraction(int(value), 255) for value in window]
        lower, upper = (
            functools.reduce(table[first], [table[second](value, values[7]) for value in values])
            for table, (first, second) in ((T_NORMS, t_norm), (T_CONORMS, t_conorm))
        )
        return float(upper - lower)

    # Dark, middling and light, since most norms saturate on all but one of them.
    image = np.hstack([rng.integers(low, low + 12, (3, 7), np.uint8) for low in (0, 122, 244)])
    model = FuzzyModel("interval", median=1, sigma=0, t_norm=t_norm, t_conorm=t_conorm, size=(3, 5))
    expected = ndimage.generic_filter(image.astype(float), width, (3, 5))
    np.testing.assert_allclose(fuzzy_strength(image, model), expected, atol=1e-5)


@pytest.mark.parametrize("mode", ["reflect", "constant"])
def test_the_median_and_the_gaussian_come_first(device, rng, mode):
    image, border = rng.integers(0, 256, (12, 19), np.uint8), {"mode": mode, "cval": 0.5}
    filtered = ndimage.gaussian_filter(ndimage.median_filter(image.astype(float), 3, **border), 1.2, **border)
    expected = fuzzy_strength(filtered, FuzzyModel(median=1, sigma=0), **border)
    np.testing.assert_allclose(fuzzy_strength(image, **border), expected, atol=1e-4)


def test_each_image_of_a_batch_has_its_own_white(device):
    image = gv.data.disk(12).image
    first, *others = fuzzy_strength([image, image / 255, image * 257], "interval")
    np.testing.assert_allclose(others, [first] * 2, atol=1e-5)


def test_a_model_survives_json():
    model = FuzzyModel("interval", threshold=np.float32(0.25), t_norm=("product", "minimum"), size=(3, 5))
    assert FuzzyModel(**json.loads(json.dumps(dataclasses.asdict(model)))) == model


@pytest.mark.parametrize(
    "options",
    [
        {"method": "cubic"},
        {"alpha_t": 0.6},
        {"alpha_s": 0.5, "alpha_t": 0.5},
        {"threshold": -1},
        {"median": 2},
        {"sigma": np.nan},
        {"t_norm": "maximum"},
        {"t_conorm": ("maximum",)},
        {"size": (3, 4)},
        {"data_range": 0},
    ],
)
def test_bad_parameters_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        FuzzyModel(**options)
