import numpy as np
import pytest
from scipy import ndimage

import gpuvision as gv
from benchmarks.quality.relaxation import average_precision, best_sato
from gpuvision.relaxation import detect_lines, enhance_curves


def test_no_steps_give_the_detectors_lines(device):
    images = [gv.data.ring(20, noise=5, seed=seed).image for seed in range(2)]
    np.testing.assert_allclose(enhance_curves(images, 0), 1 - detect_lines(images)[:, 8], atol=1e-6)


@pytest.mark.parametrize("move", [np.rot90, np.flipud])
def test_turning_the_image_turns_the_result(device, move):
    image = gv.data.curves((20, 27), noise=5).image
    np.testing.assert_allclose(enhance_curves(move(image), 3), move(enhance_curves(image, 3)), atol=1e-3)


def test_a_noisy_ring_is_found_at_least_as_well_as_by_sato():
    image, truth = gv.data.ring(contrast=27, noise=9)
    assert average_precision(enhance_curves(image), truth) >= max(best_sato(image, truth), 0.94)


@pytest.mark.parametrize(
    "options", [{"noise": 9, "gaps": 0.25}, {"noise": 5, "clutter": 0.08}, {"noise": 14}]
)
def test_relaxation_adds_to_the_detector(options):
    image, truth = gv.data.curves(160, **options)
    assert average_precision(enhance_curves(image), truth) > average_precision(
        enhance_curves(image, 0), truth
    )


def test_width_suits_wide_faint_curves(rng):
    truth = ndimage.binary_dilation(gv.data.ring(96).truth, iterations=2)
    image = rng.normal(0, 1, truth.shape) - truth
    narrow, wide = (average_precision(enhance_curves(image, width=width), truth) for width in (1, 4))
    assert wide > max(narrow, 0.85)


def test_noise_holds_few_curves(rng):
    assert (enhance_curves(rng.normal(size=(128, 128))) > 0.5).mean() < 0.01
