import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import gpuvision as gv
from gpuvision.relaxation import EdgeField, edge_field, reinforce_edges
from tests.relaxation import papers
from tests.strategies import modes

CLEAN, NOISY = (0.866, 0.124, 0.005, 0.005), (0.706, 0.176, 0.059, 0.059)


def arrows(field):
    return field[0] * np.exp(1j * np.radians(field[1]))


def random_field(rng, shape):
    return EdgeField(rng.uniform(0.01, 1, shape).astype("f4"), rng.uniform(-360, 360, shape).astype("f4"))


@given(st.integers(1, 9), st.integers(1, 19), modes, st.sampled_from([CLEAN, NOISY]), st.sampled_from([1, 3]))
@example(37, 3, "wrap", NOISY, 3)
@example(2, 37, "constant", CLEAN, 3)
def test_a_step_is_the_papers(device, height, width, mode, weights, inertia):
    field = random_field(np.random.default_rng(width), (height, width))
    result = reinforce_edges(field, 1, weights=weights, inertia=inertia, mode=mode)
    expected = papers.reinforcement_step(*field, weights, inertia, mode)
    np.testing.assert_allclose(result.probability, expected[0], atol=2e-5)
    np.testing.assert_allclose(arrows(result), arrows(expected), atol=1e-4)
    assert ((result.direction > -180) & (result.direction <= 180)).all()


def test_steps_from_an_image_are_steps_from_its_field(device):
    image = gv.data.disk(21, noise=5).image
    field = edge_field(image)
    for _ in range(3):
        field = reinforce_edges(tuple(field), 1)
    np.testing.assert_array_equal(reinforce_edges(image), field)
    np.testing.assert_array_equal(reinforce_edges(gv.edges.gradient(image)), field)


def test_strips_and_bands_leave_no_seams(device, rng):
    field = random_field(rng, (2, 70, 1100))
    expected = reinforce_edges(field, 1, device="numpy")
    np.testing.assert_allclose(arrows(reinforce_edges(field, 1)), arrows(expected), atol=1e-3)


@pytest.mark.parametrize("weights", [CLEAN, NOISY, (1, 0, 0, 0), (0, 1, 0, 0)])
def test_500_steps_stay_probabilities(device, rng, weights):
    probability, direction = random_field(rng, (8, 9))
    probability[:3], probability[-2:] = 1, 0
    result = reinforce_edges((probability, direction), 500, weights=weights, inertia=0)
    assert ((result.probability >= 0) & (result.probability <= 1)).all()
    assert np.isfinite(result.direction).all()


@pytest.mark.parametrize(("move", "turn"), [(np.rot90, lambda z: 1j * z), (np.flipud, np.conj)])
def test_turning_or_mirroring_the_image_does_so_to_the_result(device, move, turn):
    image = gv.data.disk((30, 41), noise=4).image
    image[:6, :9] = 119
    expected = turn(move(arrows(reinforce_edges(image))))
    np.testing.assert_allclose(arrows(reinforce_edges(move(image))), expected, atol=1e-3)


def test_directions_fall_into_line(device):
    probability, direction = np.zeros((2, 9, 5))
    probability[:, 2], direction[4, 2] = 0.8, 40
    angles = [reinforce_edges((probability, direction), n).direction[4, 2] for n in range(4)]
    assert angles[0] > angles[1] > angles[2] > angles[3] > 0
    assert reinforce_edges((probability, direction), inertia=1e4).direction[4, 2] > 39.9


def test_opposed_edges_weaken_each_other(device):
    probability, direction = np.zeros((2, 9, 5))
    probability[:, 2], direction[4, 2] = 0.8, 180
    result = reinforce_edges((probability, direction), 1).probability
    assert result[4, 2] < 0.5 < 0.8 < result[0, 2]


@pytest.mark.parametrize(
    "options",
    [
        {"iterations": -1},
        {"weights": (1, 2)},
        {"weights": (0,) * 4},
        {"weights": (1, 1, 1, -1)},
        {"inertia": -1},
    ],
)
def test_bad_arguments_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        reinforce_edges(np.ones((4, 4)), **options)


@pytest.mark.parametrize(
    ("probability", "direction", "message"),
    [
        ([[-0.5]], [[0]], "probability must not be negative"),
        ([[2]], [[0]], "probability must be at most 1"),
        ([[0.5]], [[1e9]], "direction must be in degrees"),
        ([[0.5]], [[np.nan]], "inpaint"),
        ([[0.5]], [[0, 0]], "direction must have the shape"),
    ],
)
def test_bad_fields_are_refused(device, probability, direction, message):
    with pytest.raises(ValueError, match=message):
        reinforce_edges(EdgeField(probability, direction))
