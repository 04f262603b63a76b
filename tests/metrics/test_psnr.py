import numpy as np
import pytest
from skimage.metrics import peak_signal_noise_ratio

import gpuvision as gv


def test_equals_scikit_image_for_each_colour_image_of_a_batch(rng):
    images, truths = rng.integers(0, 256, (2, 4, 9, 11, 3), np.uint8)
    expected = [peak_signal_noise_ratio(*pair) for pair in zip(truths, images, strict=True)]
    np.testing.assert_allclose(gv.metrics.psnr(images, truths), expected)


@pytest.mark.parametrize("white", [1, 255, 65535])
def test_the_white_level_comes_from_the_truth(white):
    truth = np.array([[0.0, white]])
    assert gv.metrics.psnr(truth + white / 10, truth) == pytest.approx(20)
    assert gv.metrics.psnr(truth + white / 10, truth, data_range=10 * white) == pytest.approx(40)


def test_missing_pixels_are_left_out():
    assert gv.metrics.psnr([[0.1, np.nan]], [[0, 1]]) == pytest.approx(20)
    assert gv.metrics.psnr(np.ma.array([[1, 9]], mask=[[0, 1]]), [[1, 1]]) == np.inf
    assert np.isnan(gv.metrics.psnr([[np.nan]], [[1]]))


def test_a_truth_beyond_16_bits_needs_a_range():
    with pytest.raises(ValueError, match="data_range"):
        gv.metrics.psnr([[0]], [[1e6]])
