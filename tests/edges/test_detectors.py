"""What holds for every detector that takes step heights."""

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import ndimage

import gpuvision as gv
from tests.strategies import MODES, images, modes
from tests.tiling import tiled

# The name of the threshold, and settings from little smoothing to much.
DETECTORS = {
    gv.edges.canny: ("high", [{"sigma": s} for s in (0, 0.5, 1.4, 4, 12)]),
    gv.edges.shen_castan: (
        "high",
        [{}, {"b": 0.01}, {"b": 0.3, "window": 3}, {"b": 0.9, "window": 31}, {"b": 0.97}],
    ),
    gv.edges.marr_hildreth: ("threshold", [{"sigma": s} for s in (0.5, 2, 8, 20)]),
    gv.edges.multiscale_veto: ("threshold", [{"order": n} for n in (0, 16, 200)]),
}


@pytest.fixture(params=DETECTORS, ids=lambda function: function.__name__)
def detect(request):
    return request.param


@pytest.fixture(scope="module")
def scene():
    """Whole numbers from 0 to 255, with edges of every strength and direction."""
    rng = np.random.default_rng(1)
    regions = ndimage.gaussian_filter(rng.normal(size=(150, 170)), 6) * 25
    levels = rng.uniform(40, 215, 20)[regions.astype(int)]
    return np.rint(ndimage.gaussian_filter(levels, 0.7) + rng.normal(0, 3, levels.shape)).astype(np.uint8)


def assert_agree(result, expected):
    assert result.dtype == bool
    assert np.count_nonzero(result != expected) <= 0.001 * expected.sum()


@pytest.mark.parametrize("angle", [0, -90])
def test_the_threshold_is_the_height_of_a_step_at_any_smoothing(device, detect, angle):
    image, truth = gv.data.step((5, 400) if angle == 0 else (400, 5), angle=angle, contrast=18)
    name, smoothings = DETECTORS[detect]
    for options in smoothings:
        for height in (17, 18):
            np.testing.assert_array_equal(detect(image, **{name: height}, **options), truth, str(options))
        assert not detect(image, **{name: 19}, **options).any(), options


@pytest.mark.parametrize("angle", [0, 45, 90, 135, 180, -45, -90])
def test_the_darker_pixel_is_marked(device, detect, angle):
    image, truth = gv.data.step(64, angle=angle)
    np.testing.assert_array_equal(detect(image)[12:-12, 12:-12], truth[12:-12, 12:-12])


@pytest.mark.parametrize("value", [0, 0.1, 255, -1e6])
def test_flat_images_have_no_edges(device, detect, rng, value):
    flat = np.full((10, 10), value, np.float32)
    assert not detect(flat).any()
    assert not detect(flat, **{DETECTORS[detect][0]: 0}).any()
    if value:
        for rounded_up in (rng.random(flat.shape) < 0.5, np.arange(10) < 5):
            assert not detect(np.where(rounded_up, np.nextafter(flat, np.inf), flat)).any()


@pytest.mark.parametrize("dtype", [np.float32, np.uint8])
def test_a_gentle_shading_has_no_edges(device, detect, dtype):
    assert not detect(np.tile(np.linspace(20, 90, 300), (40, 1)).astype(dtype)).any()


def test_pure_noise_has_almost_no_edges(device, detect, rng):
    assert detect(rng.normal(100, 10, (300, 300))).mean() < 0.001


def test_a_black_square_gives_one_closed_thin_contour(device, detect):
    image = np.full((60, 60), 255, np.uint8)
    image[15:45, 15:45] = 0
    edges = detect(image)
    assert ndimage.label(edges, np.ones((3, 3)))[1] == 1
    assert ndimage.label(~edges)[1] == 2
    assert not ndimage.binary_erosion(edges, np.ones((2, 2))).any()
    assert not image[edges].any()
    np.testing.assert_array_equal(edges, detect(image, device="numpy"))


@pytest.mark.parametrize("square", [8, 16, 32])
def test_a_dense_pattern_is_not_taken_for_clutter(detect, square):
    image, truth = gv.data.chessboard(128, square=square, contrast=60, noise=2)
    options = (
        {"sigma": square / 8} if detect is gv.edges.marr_hildreth else {}
    )  # its coarse scale must see the squares
    edges, middles = detect(image, **options), np.s_[square // 2 :: square]
    np.testing.assert_array_equal(edges[middles][truth[middles]], True)
    assert truth[edges].mean() > 0.8


def test_a_faint_edge_is_found_beside_a_strong_one_and_a_hot_pixel(detect, rng):
    image = np.repeat([100.0, 300, 320], 100) + rng.normal(0, 1, (200, 300))
    image[20, 20] = 20000
    assert detect(image)[:, [99, 199]].mean() > 0.95


def test_dtype_gain_and_offset_change_nothing(device, detect, scene):
    expected, values = detect(scene), scene.astype(np.float64)
    assert expected.sum() > 500
    for same in (values, scene.astype(np.float32), scene.astype(np.int16)):
        np.testing.assert_array_equal(detect(same), expected)
    for similar in (
        values / 255,
        scene * np.uint16(257),
        values + 60000,
        values - 128,
        values * 1e-20,
        values * 1e25,
    ):
        assert_agree(detect(similar), expected)


@pytest.mark.parametrize("mode", MODES)
def test_devices_agree(device, detect, scene, mode):
    assert_agree(detect(scene, mode=mode, cval=9), detect(scene, mode=mode, cval=9, device="numpy"))


@pytest.mark.slow
def test_strips_and_bands_leave_no_seams(device, detect, scene):
    wide = np.tile(scene, (1, 7))
    assert_agree(detect(wide), detect(wide, device="numpy"))


@settings(max_examples=12)
@given(images(), modes)
def test_any_shape_and_layout(device, detect, image, mode):
    options = {DETECTORS[detect][0]: 41.3, "mode": mode}
    assert_agree(detect(image, **options), detect(np.array(image, float), **options, device="numpy"))


def test_each_image_of_a_batch_gets_its_own_settings(device, detect, scene, rng):
    batch = np.array([scene, scene / 50 + 900, scene + rng.normal(0, 40, scene.shape), 0 * scene], np.float32)
    for result, image in zip(detect(batch), batch, strict=True):
        assert_agree(result, detect(image))


def test_colour_is_reduced_to_luma_and_out_is_filled(detect, scene):
    out = np.empty(scene.shape, bool)
    assert detect(np.dstack([scene] * 3), out=out) is out
    np.testing.assert_array_equal(out, detect(scene))


@pytest.mark.parametrize("mode", ["reflect", "wrap"])
def test_tiles_leave_no_seams(detect, scene, mode):
    large = np.tile(scene, (3, 3))
    assert_agree(tiled(lambda a: detect(a, mode=mode), large, (230, 190)), detect(large, mode=mode))


@pytest.mark.parametrize("bad", [np.nan, np.inf])
@pytest.mark.parametrize("height", [None, 5])
def test_missing_pixels_are_refused(device, detect, bad, height):
    image = np.ones((20, 20))
    image[7, 7] = bad
    with pytest.raises(ValueError, match=r"restoration\.inpaint"):
        detect(image, **{DETECTORS[detect][0]: height})


@pytest.mark.parametrize(
    ("function", "options"),
    [
        (gv.edges.canny, {"sigma": -1}),
        (gv.edges.canny, {"low": 5, "high": 4}),
        (gv.edges.canny, {"high": np.nan}),
        (gv.edges.shen_castan, {"b": 1}),
        (gv.edges.shen_castan, {"window": 4}),
        (gv.edges.marr_hildreth, {"threshold": -1}),
        (gv.edges.multiscale_veto, {"order": 3}),
        (gv.edges.multiscale_veto, {"mode": "zero"}),
    ],
)
def test_bad_arguments_are_named(function, options):
    with pytest.raises(ValueError, match=next(iter(options))):
        function(np.ones((4, 4)), **options)
