import numpy as np
import pytest
from scipy import ndimage

import gpuvision as gv
from tests.restoration.scenes import HOOK, photographed, psnr, scene


def test_periodic_equals_the_textbook_loop(device):
    image = scene((33, 40))
    estimate = np.ones_like(image)
    for _ in range(8):
        estimate *= ndimage.correlate(
            image / ndimage.convolve(estimate, HOOK, mode="wrap"), HOOK, mode="wrap"
        )
    np.testing.assert_allclose(
        gv.restoration.richardson_lucy(image, HOOK, 8, border="periodic"), estimate, atol=0.01
    )


def test_stars_on_black_keep_their_light_and_stay_positive(device):
    stars = np.zeros((30, 36))
    stars[[8, 15, 20], [9, 25, 12]] = 60000, 900, 5000
    result = gv.restoration.richardson_lucy(ndimage.convolve(stars, HOOK), HOOK, 25)
    assert result.min() >= 0
    np.testing.assert_allclose(result[stars > 0], stars[stars > 0], rtol=0.02)


@pytest.mark.parametrize("noise", [1, 8])
def test_stops_near_the_best_count(noise):
    blurred, truth = photographed(scene(), HOOK, noise)
    best = max(psnr(gv.restoration.richardson_lucy(blurred, HOOK, 2**k), truth) for k in range(1, 8))
    assert psnr(gv.restoration.richardson_lucy(blurred, HOOK), truth) > best - 0.7


def test_signed_values_are_not_clipped():
    blurred, truth = photographed(scene() - 150, HOOK, 1)
    assert psnr(gv.restoration.richardson_lucy(blurred, HOOK), truth) > psnr(blurred, truth) + 3


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"iterations": 0}, ValueError),
        ({"iterations": 2.5}, TypeError),
        ({"callback": 1}, TypeError),
        ({"psf": [[-1, 5]]}, ValueError),
    ],
)
def test_bad_arguments_are_named(options, error):
    with pytest.raises(error, match=next(iter(options))):
        gv.restoration.richardson_lucy(np.ones((9, 9)), **{"psf": HOOK, **options})
