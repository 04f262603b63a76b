import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.sparse.linalg import spsolve
from skimage import data

import gpuvision as gv
from gpuvision.filters import _multigrid
from tests.strategies import images


def direct(image, known):
    def path(n):
        difference = sparse.eye(n - 1, n, 1) - sparse.eye(n - 1, n) if n > 1 else sparse.csr_matrix((1, 1))
        return difference.T @ difference

    laplacian = sparse.kronsum(path(image.shape[1]), path(image.shape[0]), "csr")
    result, kept = image.astype(float).ravel(), known.ravel()
    if not kept.all():
        rows = laplacian[~kept]
        result[~kept] = spsolve(rows[:, ~kept].tocsc(), -rows[:, kept] @ result[kept])
    return result.reshape(image.shape)


def patterns(side):
    y, x = np.indices((side, side))
    return {
        "one large hole": np.hypot(y - side / 2, x - side / 2) > 0.45 * side,
        "two pixels": (y == x) & ((x == 3) | (x == side - 9)),
        "scattered": np.random.default_rng(1).random((side, side)) < 0.003,
        "one side": x == side - 1,
        "winding corridor": (y % 12 == 5) & (np.abs(x - side / 2 + 8 * (-1) ** (y // 12)) < side / 2 - 4),
    }


@given(images(max_side=50), st.sampled_from([0, 0.05, 0.5, 0.92, 1]))
def test_equals_a_direct_solve(device, image, share):
    known = np.random.default_rng(image.shape).random(image.shape) < share
    known[-1, 0] = True
    result = gv.restoration.inpaint(image, known)
    np.testing.assert_allclose(result, direct(image, known), rtol=0, atol=0.005)
    np.testing.assert_array_equal(result[known], image[known])


@pytest.mark.parametrize("pattern", patterns(1))
def test_hard_patterns_take_few_steps(device, monkeypatch, rng, pattern):
    monkeypatch.setattr(_multigrid, "_MAX_STEPS", 14)  # more would warn
    image, known = rng.uniform(0, 255, (129, 129)), patterns(129)[pattern]
    np.testing.assert_allclose(gv.restoration.inpaint(image, known), direct(image, known), rtol=0, atol=0.005)


def test_running_out_of_steps_warns(monkeypatch, rng):
    monkeypatch.setattr(_multigrid, "_MAX_STEPS", 2)
    with pytest.warns(RuntimeWarning, match="stopped with an error"):
        gv.restoration.inpaint(rng.random((40, 40)), patterns(40)["two pixels"], device="numpy")


@pytest.mark.slow
def test_a_large_hole_in_a_harmonic_surface_is_restored(device):
    y, x = np.indices((700, 900))
    saddle = 128 + (x - 400.0) ** 2 / 2500 - (y - 300.0) ** 2 / 2500
    holed = saddle.copy()
    holed[1:-1, 1:-1] = np.nan
    np.testing.assert_allclose(gv.restoration.inpaint(holed), saddle, rtol=0, atol=0.005)


def test_nan_infinity_and_masks_mean_unknown(device, rng):
    image, known = rng.random((9, 20), np.float32), rng.random((9, 20)) < 0.4
    expected = gv.restoration.inpaint(image, known)
    for holed in (
        np.where(known, image, np.nan),
        np.where(known, image, -np.inf),
        np.ma.array(image, mask=~known),
    ):
        np.testing.assert_array_equal(np.ma.filled(gv.restoration.inpaint(holed), np.nan), expected)


@pytest.mark.parametrize("shape", [(12, 17), (2, 12, 17), (2, 12, 17, 3)])
def test_each_image_and_channel_is_filled_alone(device, rng, shape):
    image, known = rng.random((2, 12, 17, 3)) * [1, 100, 1e4], rng.random(shape) < 0.2
    spread = np.broadcast_to(known if known.ndim == 4 else known[..., None], image.shape)
    result = gv.restoration.inpaint(image, known)
    for n, c in np.ndindex(2, 3):
        expected = direct(image[n, ..., c], spread[n, ..., c])
        np.testing.assert_allclose(result[n, ..., c], expected, rtol=0, atol=2e-5 * expected.max())


@pytest.mark.parametrize("scale", [1e-25, 3e38])
def test_any_scale_of_values(device, scale):
    result = gv.restoration.inpaint([[-scale, np.nan, np.nan, np.nan, scale]])
    np.testing.assert_allclose(result / np.float32(scale), [[-1, -0.5, 0, 0.5, 1]], atol=1e-5)


def test_nothing_known_is_an_error(device):
    with pytest.raises(ValueError, match="at least one known pixel"):
        gv.restoration.inpaint(np.ones((5, 6)), np.zeros((5, 6), bool))
    with pytest.raises(ValueError, match="at least one known pixel"):
        gv.restoration.inpaint(np.stack([np.ones((5, 6)), np.full((5, 6), np.nan)]))


def test_known_of_another_shape_is_named():
    with pytest.raises(ValueError, match=r"known must have the shape \(5, 6\)"):
        gv.restoration.inpaint(np.ones((5, 6)), np.ones((6, 5), bool))


def test_reconstruction_from_edges_is_exact_and_in_the_papers_range(device):
    image = data.camera().reshape(256, 2, 256, 2).mean((1, 3))
    known = gv.edges.multiscale_veto(image, 9, order=10, both_sides=True)
    result = gv.restoration.inpaint(image, known)
    np.testing.assert_allclose(result, direct(image, known), rtol=0, atol=0.01)
    assert 0.12 < known.mean() < 0.43
    assert np.sqrt(np.mean((result - image) ** 2)) < 11.5
