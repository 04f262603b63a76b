import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gpuvision as gv
from gpuvision._bench.timing import peak_memory
from tests.strategies import images

DIRECTIONS = ((0, 1), (-1, 1), (-1, 0), (-1, -1))


def window_features(image, y, x, window, *, offsets=DIRECTIONS, combine="mean", features=None, **options):
    """The definition: the features of `glcm` on one window."""
    r = window // 2
    part = image[max(y - r, 0) : y + r + 1, max(x - r, 0) : x + r + 1]
    counts = gv.texture.glcm(part, offsets, device="numpy", **options)
    found = gv.texture.glcm_features(counts.sum(0) if combine == "merge" else counts, features)
    if combine != "mean":
        return found
    held = counts.any((1, 2))
    return {
        name: values[held].astype(float).mean() if held.any() else np.nan for name, values in found.items()
    }


def check_windows(image, window, *, step=1, points=None, features=None, **options):
    maps = gv.texture.glcm_maps(image, window, features=features, step=step, **options)
    height, width = image[::step, ::step].shape
    assert {(m.shape[-2:], m.dtype) for m in maps.values()} == {((height, width), np.dtype("f4"))}
    if points is None:
        rng = np.random.default_rng(0)
        points = {(0, 0), (height - 1, width - 1), *map(tuple, rng.integers((height, width), size=(6, 2)))}
    for y, x in points:
        expected = window_features(image, y * step, x * step, window, features=features, **options)
        for name, value in expected.items():
            # An odd moment can cancel to nothing, so its error goes with the spread.
            spread = np.nan_to_num(expected.get("sum_variance", 0)).max() ** 1.5 if "shade" in name else 0
            slack = 3e-5 if name == "imc2" else 2e-6 + 1e-6 * spread
            found = maps[name][..., y, x]
            assert np.allclose(found, value, 1e-5, slack, equal_nan=True), (name, y, x, found, value)


def waves(rng, shape, missing=0.0):
    y, x = np.indices(shape)
    image = 128 + 90 * np.sin(x / 9) * np.cos(y / 5) + rng.normal(0, 1, shape) * (x % 40)
    return np.where(rng.random(shape) < missing, np.nan, image.clip(0, 255)).astype(np.float32)


@given(images(max_side=40), st.sampled_from([3, 5, 9, 17]), st.data())
def test_each_value_is_that_of_its_window(device, image, window, data):
    reach = st.integers(1 - window, window - 1)
    check_windows(
        image,
        window,
        offsets=data.draw(st.lists(st.tuples(reach, reach).filter(any), min_size=1, max_size=2)),
        levels=data.draw(st.sampled_from([2, 7, 32, 64])),
        range=(0, 256),
        symmetric=data.draw(st.booleans()),
        combine=data.draw(st.sampled_from(["mean", "merge", None])),
        step=data.draw(st.sampled_from([1, 1, 2, 7])),
    )


@pytest.mark.parametrize("combine", ["mean", "merge", None])
def test_beside_missing_pixels(device, rng, combine):
    image = waves(rng, (7, 19), missing=0.5)
    options = {"offsets": (*DIRECTIONS, (2, -1)), "levels": 8, "range": (0, 256), "combine": combine}
    check_windows(image, 3, points=[(y, x) for y in (0, 3, 6) for x in range(19)], **options)


@pytest.mark.parametrize("symmetric", [True, False])
def test_256_levels(device, rng, symmetric):
    options = {"offsets": [(1, -2)], "levels": 256, "range": (0, 256), "symmetric": symmetric}
    check_windows(waves(rng, (12, 41), missing=0.05), 11, **options)


def test_cluster_moments_do_not_cancel_among_high_levels(device, rng):
    image = 255 - (rng.random((40, 40)) < 0.02).astype(np.uint8)
    features = ["cluster_shade", "cluster_prominence", "sum_variance", "correlation"]
    check_windows(image, 31, features=features, levels=256, range=(0, 256))


def test_a_small_homogeneity_keeps_its_digits(device):
    stripes = np.tile([0, 249], (3, 3))
    maps = gv.texture.glcm_maps(stripes, 3, features="homogeneity", offsets=[(0, 1)], levels=250)
    np.testing.assert_allclose(maps["homogeneity"], 1 / (1 + 249**2), 1e-6)


def test_largest_window_with_the_largest_changes(device):
    image = np.zeros((206, 104), np.uint8)
    image[103:] = 255
    points = [(50, 50), (54, 52), (103, 51), (152, 52), (154, 52)]
    features = ["cluster_shade", "cluster_prominence", "sum_variance", "homogeneity", "contrast", "variance"]
    check_windows(image, 101, points=points, features=features, offsets=[(1, 0)], levels=256, range=(0, 256))


@pytest.mark.slow
def test_merged_counts_beyond_16_bits(device, rng):
    image = (rng.random((102, 102)) < 0.01).astype(np.uint8)
    options = {"offsets": DIRECTIONS * 2, "levels": 2, "range": (0, 2), "combine": "merge", "step": 25}
    check_windows(image, 101, points=[(2, 2), (0, 4), (3, 2)], **options)


@pytest.mark.slow
@pytest.mark.parametrize(("length", "turned"), [(50_000, False), (2_000, True)])
def test_nothing_drifts_along_a_long_image(device, rng, length, turned):
    image = waves(rng, (2, length))
    image[:, -6:] = 200
    ends = [(1, image.shape[1] - back) for back in (1, 5, 20)]
    features = ["entropy", "asm", "correlation", "homogeneity", "cluster_prominence"]
    options = {"features": features, "offsets": [(1, 1)], "range": (0, 256)}
    check_windows(
        image.T if turned else image, 5, points=[end[:: -1 if turned else 1] for end in ends], **options
    )


def test_tasks_leave_no_seams(device, rng):
    image = waves(rng, (270, 530), missing=0.02)
    points = [(y, x) for y in (63, 64, 255, 256) for x in (15, 16, 511, 512)]
    features = ["entropy", "max_probability", "correlation"]
    check_windows(image, 3, points=points, features=features, offsets=[(1, 1)], levels=8, range=(0, 256))


def test_a_feature_does_not_depend_on_the_others(device, rng):
    image, options = waves(rng, (6, 19)), {"offsets": [(1, 1)], "levels": 8, "symmetric": False}
    for name, expected in gv.texture.glcm_maps(image, 5, features=None, **options).items():
        (alone,) = gv.texture.glcm_maps(image, 5, features=name, **options).values()
        np.testing.assert_array_equal(alone, expected, name)


def test_each_image_of_a_batch_has_its_own_range_and_mask(device, rng):
    batch = waves(rng, (3 * 9, 21)).reshape(3, 1, 9, 21) * np.reshape([1, 0.01, 50], (3, 1, 1, 1))
    mask = rng.random(batch.shape) > 0.2
    maps = gv.texture.glcm_maps(batch, 5, mask=mask, combine=None, step=2)
    assert list(maps) == ["contrast", "homogeneity", "energy", "entropy", "correlation"]
    for n in range(3):
        for name, alone in gv.texture.glcm_maps(np.where(mask, batch, np.nan)[n, 0], 5, combine=None).items():
            np.testing.assert_allclose(maps[name][n, 0], alone[:, ::2, ::2], atol=1e-6)


def test_flat_windows_give_exact_values(device, rng):
    image = waves(rng, (30, 30))
    image[12:, 12:] = 201
    maps = gv.texture.glcm_maps(image, 7, features=None)
    for name in ("correlation", "homogeneity", "asm", "energy", "max_probability"):
        assert (maps[name][15:, 15:] == 1).all(), name
    for name in ("contrast", "entropy", "variance", "cluster_shade", "sum_entropy", "imc1", "imc2"):
        assert (maps[name][15:, 15:] == 0).all(), name
    assert all(np.isfinite(values).all() for values in maps.values())
    assert np.abs(maps["correlation"]).max() <= 1


@pytest.mark.parametrize("valid", [0, 1])
def test_no_pair_gives_nan(device, valid):
    image = np.full((5, 6), np.nan)
    image[2, 2 : 2 + valid] = 3
    assert np.isnan(list(gv.texture.glcm_maps(image, 3, features=None).values())).all()


@pytest.mark.slow
@pytest.mark.parametrize("levels", [32, 256])
def test_memory_is_the_maps_and_at_most_three_planes(device, levels):
    image = np.tile(np.float32([0, 9, 4]), (1024, 342))
    step = 1 if device.schedule == "cpu" and device.backend != "numpy" else 16  # for time
    options = {"features": ["entropy", "contrast"], "offsets": DIRECTIONS[:2], "levels": levels, "step": step}
    with peak_memory(device) as peak:
        maps = gv.texture.glcm_maps(image, 3, mask=image < 9, **options)
        assert peak() <= sum(values.nbytes for values in maps.values()) + 3 * image.nbytes


def test_unser_features_follow_their_histograms(device, rng):
    image = rng.integers(0, 6, (7, 20))
    maps = gv.texture.sum_difference(image, 5, offsets=[(1, 2)], levels=6, range=(0, 6))
    for y, x in np.ndindex(7, 20):
        part = image[max(y - 2, 0) : y + 3, max(x - 2, 0) : x + 3]
        sums, differences = part[:-1, :-2] + part[1:, 2:], part[:-1, :-2] - part[1:, 2:]
        s, d = (np.unique(values, return_counts=True)[1] / values.size for values in (sums, differences))
        expected = [sums.mean() / 2, (differences**2).mean(), (1 / (1 + differences**2)).mean()]
        expected += [-s @ np.log2(s) - d @ np.log2(d), (s @ s) * (d @ d)]
        np.testing.assert_allclose([values[y, x] for values in maps.values()], expected, 1e-5, 1e-6)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"window": 8}, "window must be an odd integer from 3 to 101, not 8"),
        ({"window": 103}, "window.*103"),
        ({"offsets": [(0, 1), (0, 0)]}, r"offsets holds \(0, 0\)"),
        ({"offsets": [(0, -5)], "window": 5}, r"offsets holds \(0, -5\).*window of 5"),
        ({"offsets": []}, "offsets must be pairs"),
        ({"offsets": [(1, 2), (3,)]}, "offsets"),
        ({"offsets": [(0.5, 1)]}, "offsets.*0.5"),
        ({"offsets": DIRECTIONS * 7, "window": 101, "combine": "merge"}, "merge.*262,144"),
        ({"levels": 257}, "levels must be an integer from 2 to 256, not 257"),
        ({"features": ["contrast", "ASM"]}, "features.*'asm'.*not 'ASM'"),
        ({"features": []}, "features is empty"),
        ({"combine": "sum"}, "combine.*'sum'"),
        ({"step": 0}, "step.*0"),
        ({"range": (3, 3)}, r"range.*\(3, 3\)"),
        ({"range": (0, np.inf)}, "range.*inf"),
        ({"range": 255}, "range.*255"),
        ({"mask": np.ones((3, 3), bool)}, "mask"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        gv.texture.glcm_maps(np.ones((9, 9)), **options)
