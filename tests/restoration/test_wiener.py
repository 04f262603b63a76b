import numpy as np
import pytest
from scipy import ndimage
from skimage import restoration

import gpuvision as gv
from gpuvision.restoration import _border
from tests.restoration.scenes import HOOK, photographed, psnr, scene


def test_periodic_with_a_balance_equals_scikit_image(device):
    image = scene((45, 50))
    expected = restoration.wiener(image, HOOK, 0.02, clip=False)
    np.testing.assert_allclose(
        gv.restoration.wiener(image, HOOK, balance=0.02, border="periodic"), expected, atol=1e-3
    )


def test_unknown_border_is_the_least_squares_solution(device):
    blurred, _ = photographed(scene((32, 32))[14:29, 8:24], HOOK, 1)
    frame = (24, 24)
    basis = np.eye(24 * 24).reshape(-1, *frame)
    blur = ndimage.convolve(basis, HOOK[None], mode="wrap")[:, :12, :12].reshape(len(basis), -1).T
    laplacian = np.reshape([ndimage.laplace(each, mode="wrap") for each in basis], (len(basis), -1))
    exact = np.linalg.solve(blur.T @ blur + 0.01 * laplacian.T @ laplacian, blur.T @ blurred.ravel())
    difference = gv.restoration.wiener(blurred, HOOK, balance=0.01) - exact.reshape(frame)[:12, :12]
    assert np.sqrt(np.mean(difference**2)) < 0.02 * np.std(blurred)


def test_unknown_border_beats_periodic_on_a_photograph():
    psf = gv.psf.motion(13, 20)
    blurred, truth = photographed(scene((120, 150)), psf, 1)
    unknown, periodic = (
        psnr(gv.restoration.wiener(blurred, psf, border=b), truth) for b in ("unknown", "periodic")
    )
    assert unknown > periodic + 2


def test_leaving_out_the_middle_of_a_large_image_changes_little(monkeypatch):
    blurred, truth = photographed(scene((400, 440)), HOOK, 1)
    short = gv.restoration.wiener(blurred, HOOK)
    monkeypatch.setattr(_border, "reach", lambda psf: (1000, 1000))
    whole = gv.restoration.wiener(blurred, HOOK)
    assert 0 < np.std(short - whole) < 0.05 * np.std(whole - truth)


def test_the_default_noise_is_the_estimate():
    blurred, _ = photographed(scene(), HOOK, 3)
    noise, default = gv.restoration.estimate_noise(blurred), gv.restoration.wiener(blurred, HOOK)
    np.testing.assert_array_equal(gv.restoration.wiener(blurred, HOOK, noise=noise), default)
    assert np.diff(gv.restoration.wiener(blurred, HOOK, noise=3 * noise)).std() < 0.9 * np.diff(default).std()


@pytest.mark.parametrize("options", [{"noise": -1}, {"balance": np.nan}, {"noise": 1, "balance": 1}])
def test_bad_strengths_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        gv.restoration.wiener(np.ones((9, 9)), HOOK, **options)
