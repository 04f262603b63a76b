"""What holds for every method of deconvolution."""

import functools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gpuvision as gv
from tests.restoration.scenes import HOOK, photographed, psnr, scene
from tests.strategies import images
from tests.tiling import tiled

NAMES = ("inverse", "wiener", "richardson_lucy", "total_variation")
TOLERANCE = dict(zip(NAMES, (1e-4, 1e-4, 1e-3, 1e-3), strict=True))


@pytest.fixture(params=NAMES)
def method(request):
    return getattr(gv.restoration, request.param)


def test_sharpens_uint8_without_a_shift_or_a_flip(device, method):
    blurred, truth = photographed(scene((48, 49)), HOOK, 2)
    image = blurred.round().clip(0, 255).astype(np.uint8)
    result = method(image, HOOK)
    assert (result.shape, result.dtype) == ((45, 45), np.float32)
    assert psnr(result, truth) > psnr(blurred, truth) + 3
    expected = method(image, HOOK, device="numpy")
    np.testing.assert_allclose(result, expected, rtol=0, atol=255 * TOLERANCE[method.__name__])


@pytest.mark.parametrize("value", [100, 0, -3])
def test_a_constant_stays_to_the_border(device, method, value):
    count = (50,) if method is gv.restoration.richardson_lucy and value == 100 else ()
    np.testing.assert_allclose(method(np.full((12, 13), value), np.ones((5, 5)), *count), value, atol=1e-3)


@settings(max_examples=6)
@given(images(max_side=20), st.integers(1, 4), st.integers(1, 4), st.sampled_from(["unknown", "periodic"]))
def test_any_shape_and_dtype_matches_the_reference(device, method, image, rows, columns, border):
    psf = (HOOK + 0.1)[: min(rows, image.shape[0]), : min(columns, image.shape[1])]
    expected = method(image, psf, border=border, device="numpy")
    assert np.isfinite(expected).all()
    scale = np.abs(expected).max() * TOLERANCE[method.__name__]
    np.testing.assert_allclose(method(image, psf, border=border), expected, rtol=0, atol=scale)


def test_each_channel_follows_its_own_gain_and_noise(device, method):
    quiet, loud = (photographed(scene((36, 40)) + 40, HOOK, noise)[0] for noise in (3, 9))
    result = method(np.dstack([quiet, 1e-20 * quiet, 1e20 * loud]), HOOK) / [1, 1e-20, 1e20]
    expected = np.dstack([method(image, HOOK, device="numpy") for image in (quiet, quiet, loud)])
    np.testing.assert_allclose(result, expected, rtol=0, atol=255 * TOLERANCE[method.__name__])


@pytest.mark.parametrize("name", ["inverse", "wiener", "total_variation"])
def test_follows_an_offset(name):
    method, (blurred, _) = getattr(gv.restoration, name), photographed(scene(), HOOK, 2)
    np.testing.assert_allclose(method(blurred + 5000, HOOK) - 5000, method(blurred, HOOK), atol=0.05)


@pytest.mark.parametrize(
    ("true", "given"),
    [
        (gv.psf.gaussian(1.5), gv.psf.gaussian(1.65)),
        (gv.psf.disk(4), gv.psf.disk(4.3)),
        (gv.psf.motion(11, 30), gv.psf.motion(12, 33)),
    ],
    ids=["gaussian", "disk", "motion"],
)
@pytest.mark.parametrize("noise", [0, 2])
def test_a_slightly_wrong_psf_does_no_harm(method, true, given, noise):
    blurred, truth = photographed(scene((160, 200)), true, noise)
    assert psnr(method(blurred, given), truth) > psnr(blurred, truth)


@pytest.mark.slow
@pytest.mark.parametrize("border", ["unknown", "periodic"])
def test_tiles_match_to_the_stated_tolerance(method, border):
    blurred = gv.filters.convolve(scene((260, 300)), HOOK, mode="wrap" if border == "periodic" else "reflect")
    blurred += np.random.default_rng(0).normal(0, 2, blurred.shape)
    restore = functools.partial(method, psf=HOOK, border=border)
    difference = tiled(restore, blurred, (130, 110)) - restore(blurred)
    assert np.sqrt(np.mean(difference**2)) < 255 * {"inverse": 0.02, "wiener": 0.01}.get(
        method.__name__, 0.005
    )


@pytest.mark.parametrize("missing", [np.nan, np.inf])
def test_missing_pixels_point_to_inpaint(device, method, missing):
    image = np.ones((9, 9))
    image[4, 4] = missing
    with pytest.raises(ValueError, match="inpaint"):
        method(image, HOOK)


@pytest.mark.parametrize(
    ("psf", "words"),
    [
        (np.zeros((3, 3)), "all zeros"),
        ([[1, np.nan]], "finite"),
        ([[1, np.inf]], "finite"),
        (np.ones((3, 10)), "larger than the image"),
        ([[1, -1]], "positive sum"),
        ([1, 2, 1], "2-D"),
    ],
)
def test_a_bad_psf_is_named(method, psf, words):
    with pytest.raises(ValueError, match=f"psf.*{words}"):
        method(np.ones((9, 9, 3)), psf)


def test_a_bad_border_is_named(method):
    with pytest.raises(ValueError, match="border"):
        method(np.ones((9, 9)), HOOK, border="wrap")


@pytest.mark.parametrize("name", ["richardson_lucy", "total_variation"])
def test_iterations_report_each_step(name):
    calls = []
    getattr(gv.restoration, name)(scene((32, 32)), HOOK, noise=8, callback=lambda *call: calls.append(call))
    assert len(calls) > 1
    assert calls == [(done + 1, len(calls)) for done in range(len(calls))]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "least"), [("wiener", 28.0), ("richardson_lucy", 26.0), ("total_variation", 30.2)]
)
def test_defaults_on_real_camera_shake(public_data, name, least):
    sharp = [gv.io.read(path).astype(float) for path in sorted(public_data.glob("deblur/*.png"))]
    scores = []
    for psf in map(np.load, sorted(public_data.glob("deblur/*.npy"))):
        blurred, truths = zip(*(photographed(each, psf, 2.55) for each in sharp), strict=True)
        scores += map(psnr, getattr(gv.restoration, name)(np.stack(blurred), psf), truths)
    assert len(scores) == 56
    assert np.mean(scores) >= least
