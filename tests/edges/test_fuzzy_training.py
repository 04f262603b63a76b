import numpy as np
import pytest

import gpuvision as gv
from benchmarks.quality.fuzzy import best_accuracy, pictures, pooled_accuracy
from gpuvision.edges import FuzzyModel, fuzzy_strength, train_fuzzy
from gpuvision.edges._fuzzy_training import _Examples


def shortfall(images, truths, weight=1, **options):
    model = train_fuzzy(images, truths, weight=weight, **options)
    strength = fuzzy_strength(images, model)
    return best_accuracy(strength, truths, weight) - pooled_accuracy(
        strength >= model.threshold, truths, weight
    )


@pytest.mark.parametrize(
    ("method", "weight"),
    [
        ("linear", 1),
        ("linear", 4),
        ("quadratic", 1),
        ("interval", 2),
        (FuzzyModel("linear", 0.3, 0.65, threshold=50), 1),
        (FuzzyModel("quadratic", 0.2, 0.7, threshold=20), 4),
    ],
)
def test_training_comes_within_half_a_point_of_a_sweep(method, weight):
    images, darker, lighter = pictures(2)
    assert shortfall(images, darker | lighter, weight, method=method) < 0.005


@pytest.mark.parametrize(("noise", "gain"), [(0, 1), (9, 1 / 255), (18, 257)])
def test_so_it_does_on_one_small_step_at_any_gain(device, noise, gain):
    image, truth = gv.data.step(48, noise=noise)
    assert shortfall(gain * image[None], truth[None]) < 0.005


@pytest.mark.parametrize("power", [1, 0.5])
def test_a_row_follows_the_learning_rule(rng, power):
    strengths, truths = rng.random(128, np.float32), rng.permutation(128) < 64
    alpha_t, alpha_s, threshold = start = 0.25, 0.75, 0.3
    for strength, truth in zip(strengths.tolist(), truths.tolist(), strict=True):
        error = int(truth) - int((alpha_s - alpha_t) ** power * strength >= threshold)
        slope = strength if power == 1 else np.sqrt(8 * strength**2 / (2 * (alpha_s - alpha_t))) / 4
        alpha_s, alpha_t = alpha_s + 0.01 * error * slope, alpha_t - 0.01 * error * slope
        threshold -= 0.01 * error
    result = _Examples(strengths, truths, power, 1).after_rows(np.array(start), slice(1), 0.01)
    np.testing.assert_allclose(result[:, 0], [alpha_t, alpha_s, threshold], rtol=1e-5)


def test_images_may_differ_in_size_and_a_models_settings_are_kept():
    images, truths = zip(gv.data.disk(24), gv.data.step((9, 30)), strict=True)
    model = train_fuzzy(images, truths, method=FuzzyModel("quadratic", median=1, sigma=0.5))
    assert (model.method, model.median, model.sigma, type(model.threshold)) == ("quadratic", 1, 0.5, float)


@pytest.mark.parametrize(
    ("images", "truths", "message"),
    [
        ([], [], "images must hold at least one"),
        ([np.eye(9)] * 2, [np.eye(9)] * 3, "truths must hold a map for each"),
        (np.eye(9), np.eye(8), "truths must have their images' shape"),
        (np.eye(9), np.zeros((9, 9)), "0 of 81 are edges"),
        (np.eye(9), np.full((9, 9), np.nan), "NaN"),
        (np.zeros((9, 9)), np.eye(9), "images must vary"),
    ],
)
def test_unusable_examples_are_refused(images, truths, message):
    with pytest.raises(ValueError, match=message):
        train_fuzzy(images, truths)
