import numpy as np
import pytest

import gpuvision as gv
from tests.restoration.scenes import photographed, psnr, scene


@pytest.mark.parametrize(
    "psf", [gv.psf.disk(3), gv.psf.motion(9, 60), np.ones((1, 1))], ids=["disk", "motion", "none"]
)
def test_beats_wiener_on_flat_shapes(psf):
    y, x = np.indices((80, 80))
    blurred, truth = photographed(
        60.0 + 80 * ((abs(y - 35) < 15) & (abs(x - 40) < 22)) + 50 * (x > 50), psf, 4
    )
    assert (
        psnr(gv.restoration.total_variation(blurred, psf), truth)
        > psnr(gv.restoration.wiener(blurred, psf), truth) + 3
    )


@pytest.mark.parametrize("noise", [0.5, 8])
def test_the_default_is_near_the_best_strength(noise):
    psf = gv.psf.disk(2.5)
    blurred, truth = photographed(scene(), psf, noise)
    best = max(
        psnr(gv.restoration.total_variation(blurred, psf, noise=noise * k), truth) for k in (0.5, 0.7, 1.4, 2)
    )
    assert psnr(gv.restoration.total_variation(blurred, psf), truth) > best - 0.7
