"""The descriptors that need no pairs, each against a loop over pixels."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import ndimage, stats

import gpuvision as gv
from gpuvision._selftest.case import difference
from tests.strategies import images

DESCRIPTORS = ["local_moments", "edge_density", "laws_energy", "vector_dispersion", "curvature", "hurst"]


@pytest.fixture
def image(rng):
    values = rng.normal(0, 1, (11, 38)).cumsum(1).astype(np.float32)
    values[4, 7] = values[9, 30] = np.nan
    return values


def over_windows(values, window, statistic=np.mean):
    """Of the finite values, with any further axes behind the rows and columns."""
    result, r = np.full(values.shape[:2], np.nan), window // 2
    for y, x in np.ndindex(result.shape):
        part = values[max(y - r, 0) : y + r + 1, max(x - r, 0) : x + r + 1].reshape(-1, *values.shape[2:])
        part = part[np.isfinite(part).reshape(len(part), -1).all(1)]
        if len(part):
            result[y, x] = statistic(part.astype(float))
    return result


def quadrics(image):
    """Least-squares coefficients of x², xy, y², x, y and 1 at each pixel."""
    y, x = np.mgrid[-1:2, -1:2].reshape(2, 9)
    patches = np.lib.stride_tricks.sliding_window_view(np.pad(image, 1, constant_values=np.nan), (3, 3))
    return patches.reshape(*image.shape, 9) @ np.linalg.pinv(np.stack([x * x, x * y, y * y, x, y, x**0], 1)).T


def test_moments(device, image):
    statistics = {
        "mean": np.mean,
        "std": np.std,
        "skewness": lambda v: np.mean(stats.zscore(v) ** 3),
        "kurtosis": lambda v: np.mean((v - v.mean()) ** 4) / v.var() ** 2,
    }
    for name, values in gv.texture.local_moments(image[:7, :20], 7).items():
        np.testing.assert_allclose(values, over_windows(image[:7, :20], 7, statistics[name]), atol=1e-5)


@pytest.mark.parametrize(("gain", "offset"), [(1, 65000), (2.0**-60, 0), (2.0**70, 0)])
def test_moments_keep_their_accuracy_at_any_gain_and_offset(device, rng, gain, offset):
    image = rng.integers(0, 3, (20, 30))
    plain, moved = gv.texture.local_moments(image, 9), gv.texture.local_moments(image * gain + offset, 9)
    np.testing.assert_allclose(moved["std"] / gain, plain["std"], 1e-5)
    np.testing.assert_allclose(moved["skewness"], plain["skewness"], atol=1e-5)
    np.testing.assert_allclose(moved["kurtosis"], plain["kurtosis"], 1e-5)


def test_an_outlier_leaves_no_trace_outside_its_windows(device):
    image = np.full((12, 40), 0.1, np.float32)
    image[0, 0] = 1e9
    maps = gv.texture.local_moments(image, 5)
    assert (maps["mean"][:, 3:] == image[:, 3:]).all()
    assert not any(maps[name][:, 3:].any() for name in ("std", "skewness", "kurtosis"))


def test_edge_density(device, image):
    image[np.isnan(image)] = 0
    options = {"mode": "constant", "cval": np.nan}
    slope = np.hypot(ndimage.sobel(image, 0, **options), ndimage.sobel(image, 1, **options)) / 8
    for threshold, used in ((0.7, 0.7), (None, 0.99 * np.nanmean(slope))):
        expected = over_windows(slope, 5, lambda v, used=used: np.mean(v > used))
        np.testing.assert_allclose(
            gv.texture.edge_density(image, 5, threshold=threshold), expected, atol=1e-6
        )


def test_edge_density_follows_gain_and_offset(device, image):
    expected = gv.texture.edge_density(image)
    np.testing.assert_allclose(gv.texture.edge_density(image * 300 + 9000), expected, atol=1e-6)
    assert not gv.texture.edge_density(np.full((9, 9), 5.1)).any()


def test_laws_energy(device, image):
    vectors = {
        "L5": [1, 4, 6, 4, 1],
        "E5": [-1, -2, 0, 2, 1],
        "R5": [1, -4, 6, -4, 1],
        "S5": [-1, 0, 2, 0, -1],
    }
    patches = np.lib.stride_tricks.sliding_window_view(np.pad(image, 2, constant_values=np.nan), (5, 5))
    for name, values in gv.texture.laws_energy(image, 5, features=["E5L5", "L5L5", "S5R5", "R5E5"]).items():
        response = (patches * np.outer(vectors[name[:2]], vectors[name[2:]])).sum((2, 3))
        np.testing.assert_allclose(values, over_windows(np.abs(response), 5), 1e-5, 1e-5)


@pytest.mark.parametrize("gain", [1e-3, 1, 100])
def test_vector_dispersion(device, image, gain):
    image *= gain
    normals = np.dstack([quadrics(image)[..., 3:5], -np.ones_like(image)])
    normals /= np.linalg.norm(normals, axis=2, keepdims=True)
    expected = over_windows(normals, 5, lambda n: (len(n) - np.linalg.norm(n.sum(0))) / (len(n) - 1))
    np.testing.assert_allclose(gv.texture.vector_dispersion(image, 5), expected, 1e-4)


def test_curvatures_are_the_eigenvalues_of_the_shape_operator(device, image):
    principal = np.full((*image.shape, 2), np.nan)
    for at, (xx, xy, yy, p, q, _) in zip(
        np.ndindex(image.shape), quadrics(image).reshape(-1, 6), strict=True
    ):
        if np.isfinite(xx):
            second = np.array([[2 * xx, xy], [xy, 2 * yy]]) / np.sqrt(1 + p * p + q * q)
            principal[at] = np.sort(
                np.linalg.eigvals(np.linalg.solve(np.eye(2) + np.outer([p, q], [p, q]), second))
            )
    k1, k2 = np.moveaxis(principal, 2, 0)
    expected = [k1, k2, k1 * k2, (k1 + k2) / 2, (k2 - k1) / 2, np.abs(principal).max(2)]
    expected += [kind + 0 * k1 for kind in (k1 * k2 > 0, k1 * k2 == 0, k1 * k2 < 0)]
    for values, each in zip(gv.texture.curvature(image, 3).values(), expected, strict=True):
        np.testing.assert_allclose(values, over_windows(each, 3), atol=1e-5)


def test_a_cylinder_is_parabolic(device):
    y, x = np.indices((7, 9))
    assert (gv.texture.curvature((x + 2 * y) ** 2, 3)["parabolic"] == 1).all()


def test_hurst_of_the_books_ranges(device):
    """Parker's example has the ranges below at its seven distances, and a slope of 1.145."""
    patch = np.full((7, 7), 60)
    ranges = {(0, 1): 30, (1, -1): 39, (-2, 0): 44, (2, 1): 50, (-2, -2): 51, (0, -3): 130, (3, 1): 138}
    for (dy, dx), rise in (ranges | {(3, 2): 190, (0, 0): 190}).items():  # the last two take no part
        patch[3 + dy, 3 + dx] += rise
    assert gv.texture.hurst(patch)[3, 3] == pytest.approx(1.145, abs=5e-4)


def test_hurst(device, image):
    result, (rows, columns) = gv.texture.hurst(image, 5), np.indices(image.shape)
    for y, x in np.ndindex(image.shape):
        distance = np.where(np.isnan(image), 0, np.hypot(rows - y, columns - x))
        rings = np.unique(distance[(distance > 0) & (distance < 2.5)])
        ranges = [np.ptp(image[(distance > 0) & (distance <= ring)]) for ring in rings]
        assert result[y, x] == pytest.approx(np.polyfit(np.log(rings), np.log(ranges), 1)[0], abs=1e-4)
    assert not gv.texture.hurst(np.ones((9, 9))).any()


@pytest.mark.parametrize("name", DESCRIPTORS)
@settings(max_examples=8)
@given(image=images(max_side=40), window=st.sampled_from([5, 7, 19]))
def test_any_shape_and_dtype_matches_the_reference(device, name, image, window):
    function = getattr(gv.texture, name)
    assert difference(function(image, window), function(image, window, device="numpy")) <= 1e-4


@pytest.mark.parametrize(("shape", "window"), [((2, 9, 1100), 5), ((110, 130), 101), ((700, 600), 7)])
def test_blocks_and_stretches_leave_no_seams(device, rng, shape, window):
    image, size = rng.random(shape, np.float32), (*[1] * (len(shape) - 2), window, window)
    total, count = (ndimage.uniform_filter(a, size, float, "constant") for a in (image, np.ones(shape)))
    np.testing.assert_allclose(
        gv.texture.local_moments(image, window, features="mean")["mean"], total / count, 1e-5
    )


@pytest.mark.parametrize("name", DESCRIPTORS)
def test_missing_pixels(device, image, name):
    function, valid = getattr(gv.texture, name), np.isfinite(image)
    expected = function(image, 5)
    assert difference(function(np.where(valid, image, 1e6), 5, mask=valid), expected) == 0
    assert difference(function(np.where(valid, image, np.inf), 5), expected) == 0
    nothing = function(np.full((6, 7), np.nan), 5)
    assert np.isnan(list(nothing.values()) if isinstance(nothing, dict) else nothing).all()


@pytest.mark.parametrize("name", [*DESCRIPTORS, "sum_difference"])
def test_an_even_window_is_named(name):
    with pytest.raises(ValueError, match=r"window must be an odd integer.*not 6"):
        getattr(gv.texture, name)(np.ones((9, 9)), 6)
