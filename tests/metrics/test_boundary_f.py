import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

import gpuvision as gv

LINE = gv.data.step(200).truth


@pytest.mark.parametrize("seed", range(5))
def test_the_matching_is_as_large_as_a_dense_solver_finds(seed):
    edges, truth = np.random.default_rng(seed).random((2, 30, 40)) < 0.15
    near = cdist(np.argwhere(edges), np.argwhere(truth)) <= 2.5
    counts = gv.metrics.boundary_counts(edges, truth, tolerance=0.05)
    assert counts.correct == counts.recalled == near[linear_sum_assignment(near, maximize=True)].sum()


def test_a_double_line_is_matched_once_even_by_several_truths():
    counts = gv.metrics.boundary_counts(LINE | np.roll(LINE, 1, 1), [LINE] * 3)
    assert (counts.precision, counts.recall) == (0.5, 1)


def test_precision_takes_any_truth_and_recall_all():
    counts = gv.metrics.boundary_counts(LINE, np.array([LINE, np.roll(LINE, 50, 1)]))
    assert (counts.precision, counts.recall, counts.f) == (1, 0.5, pytest.approx(2 / 3))


def test_empty_maps():
    empty = np.zeros_like(LINE)
    scores = [gv.metrics.boundary_f(*pair) for pair in [(empty, LINE), (LINE, empty), (empty, empty)]]
    assert scores == [0, 0, 1]
    with pytest.raises(ValueError, match="truths"):
        gv.metrics.boundary_f(LINE, [])


def test_too_many_pairs_are_refused():
    full = np.ones((100, 100), bool)
    with pytest.raises(ValueError, match="lower the tolerance"):
        gv.metrics.boundary_f(full, full, tolerance=1)
