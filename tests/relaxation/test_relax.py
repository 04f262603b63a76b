import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import gpuvision as gv
from gpuvision.relaxation import compatibilities, relax
from tests.relaxation import papers
from tests.strategies import modes

sides = st.integers(1, 9)


@given(st.integers(2, 32), st.sampled_from([1, 3, 5, 7]), sides, sides, modes, st.sampled_from([None, 0.5]))
@example(32, 7, 2, 70, "constant", None)
@example(2, 3, 35, 3, "wrap", 0.9)
def test_a_step_is_the_papers(device, labels, size, height, width, mode, freeze):
    rng = np.random.default_rng(labels)
    p = papers.random_probabilities(rng, labels, height, width)
    r = rng.uniform(-1, 1, (size, size, labels, labels))
    options = {"gain": size**2 / 2, "freeze": freeze, "mode": mode, "cval": 0.25}
    result = relax(p, r, 1, **options)
    assert result.dtype == np.float32
    np.testing.assert_allclose(result, papers.relaxation_step(p, r, **options), atol=1e-4)


def test_labels_with_zero_weights_are_skipped_safely(device, rng):
    p, r = papers.random_probabilities(rng, 32, 3, 5), np.tile(np.eye(32), (3, 3, 1, 1))
    r[0, 2, 1, 31] = -1
    np.testing.assert_allclose(relax(p, r, 1, gain=9), papers.relaxation_step(p, r, 9), atol=1e-6)


def test_strips_and_bands_leave_no_seams(device, rng):
    p, r = papers.random_probabilities(rng, 4, 40, 1100), rng.uniform(-1, 1, (5, 5, 4, 4))
    np.testing.assert_allclose(relax(p, r, 2, gain=9), relax(p, r, 2, gain=9, device="numpy"), atol=1e-5)


@pytest.mark.parametrize("gain", [1, 9, 1e6])
def test_500_steps_stay_probabilities(device, rng, gain):
    result = relax(
        papers.random_probabilities(rng, 5, 9, 11), rng.uniform(-1, 1, (3, 3, 5, 5)), 500, gain=gain
    )
    assert result.min() >= 0
    assert result.max() <= 1
    np.testing.assert_allclose(result.sum(0), 1, atol=1e-6)


def test_a_pixel_with_every_label_ruled_out_stays(device, rng):
    p = papers.random_probabilities(rng, 3, 4, 5)
    np.testing.assert_array_equal(relax(p, -np.ones((3, 3, 3, 3)), gain=2), p)


def test_a_frozen_label_never_changes_again(device):
    first = np.array([[0.95, 0.5, 0.5]])
    r = np.zeros((3, 3, 2, 2))
    r[1, 1, 0, 0], r[1, 2, 1, 1], r[1, 0, 1, 0] = (
        0.6,
        1,
        1,
    )  # the neighbour turns, and then outvotes the pixel
    options = {"iterations": 60, "gain": 9, "mode": "constant"}
    assert relax([first, 1 - first], r, **options)[0, 0, 0] < 0.5
    assert relax([first, 1 - first], r, freeze=0.9, **options)[0, 0, 0] == 1


@pytest.mark.parametrize("turn", [lambda a: np.rot90(a, axes=(-2, -1)), lambda a: a[..., ::-1]])
def test_turning_the_input_turns_the_result(device, rng, turn):
    p = papers.random_probabilities(rng, 3, 12, 19)
    np.testing.assert_allclose(relax(turn(p), gain=9), turn(relax(p, gain=9)), atol=1e-4)


def test_each_image_of_a_batch_learns_for_itself(device, rng):
    batch = np.stack([papers.random_probabilities(rng, 4, 7, 3) for _ in range(3)])
    result = relax(batch)
    np.testing.assert_array_equal(relax(batch, compatibilities(batch)), result)
    np.testing.assert_allclose(result, [relax(p) for p in batch], atol=1e-6)


def test_no_steps_give_a_copy(device, rng):
    p, out = papers.random_probabilities(rng, 2, 3, 4), np.empty((2, 3, 4), np.float32)
    assert not np.shares_memory(relax(p, iterations=0), p)
    assert relax(p, iterations=0, out=out) is out
    np.testing.assert_array_equal(out, p)


@pytest.mark.parametrize("function", [relax, compatibilities])
@pytest.mark.parametrize(
    ("pixel", "message"),
    [
        ((-0.25, 1.25), "negative, but one is -0.25"),
        ((0.5, 0.25), "sum to 0.75"),
        ((1, 1), "sum to 2"),
        ((np.nan, 0.5), "inpaint"),
        ((np.inf, -np.inf), "inpaint"),
    ],
)
def test_one_bad_pixel_is_refused(device, function, pixel, message):
    p = np.full((2, 19, 37), 0.5)
    p[:, -1, -1] = pixel
    with pytest.raises(ValueError, match=message):
        function(p)


@pytest.mark.parametrize(
    "shape", [(3, 3), (3, 3, 3, 3), (2, 2, 2, 2), (9, 9, 2, 2), (3, 5, 2, 2), (4, 3, 3, 2, 2)]
)
def test_compatibilities_of_the_wrong_shape_are_refused(shape):
    with pytest.raises(ValueError, match=r"compatibilities must have the shape \(k, k, 2, 2\)"):
        relax(np.full((2, 4, 4), 0.5), np.zeros(shape))


@pytest.mark.parametrize(
    "options",
    [
        {"probabilities": np.ones((1, 4, 4))},
        {"probabilities": np.ones((33, 4, 4)) / 33},
        {"probabilities": np.ones((4, 4))},
        {"compatibilities": np.full((3, 3, 2, 2), np.nan)},
        {"iterations": -1},
        {"gain": -1},
        {"freeze": 0.3},
        {"cval": 2},
    ],
)
def test_bad_arguments_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        gv.relaxation.relax(**{"probabilities": np.full((2, 4, 4), 0.5), **options})
