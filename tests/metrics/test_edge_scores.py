import numpy as np
import pytest
from scipy import ndimage

import gpuvision as gv

LINE = gv.data.step(40).truth


def test_pratt_equals_its_formula(rng):
    edges, truth = rng.random((2, 30, 40)) < [[[0.1]], [[0.03]]]
    distances = ndimage.distance_transform_edt(~truth)[edges]
    assert gv.metrics.pratt(edges, truth) == pytest.approx(np.mean(1 / (1 + distances**2 / 9)))


def test_pratt_charges_for_missing_pixels():
    half = LINE & (np.arange(40)[:, None] < 20)
    batch = np.array([LINE, half, LINE & False])
    assert gv.metrics.pratt(batch, [LINE] * 3).tolist() == [1, 0.5, 0]
    assert gv.metrics.pratt(batch, np.zeros_like(batch)).tolist() == [0, 0, 1]


@pytest.mark.parametrize("angle", [0, 90, 180, -90, 45, -135])
def test_a_thin_straight_line_is_coherent_but_for_its_ends(angle):
    line = gv.data.step(41, angle=angle).truth
    assert gv.metrics.kitchen_rosenfeld(line, np.full(line.shape, angle)) == pytest.approx(1 - 0.8 / 41)


def test_a_double_line_gets_the_figure_in_parkers_table_2_2():
    double = np.ones((2000, 2), bool)
    assert gv.metrics.kitchen_rosenfeld(double, np.zeros(double.shape)) == pytest.approx(0.8992, abs=1e-3)


def test_coherence_compares_angles_across_180_degrees():
    near = np.where(np.arange(40)[:, None] % 2, 179.9, -179.9) * np.ones(40)
    assert gv.metrics.kitchen_rosenfeld(LINE, near) == pytest.approx(0.98, abs=2e-3)


def test_accuracy_of_the_example_in_shens_thesis():
    truth, edges = [[1] * 5 + [0] * 20], [[1] * 4 + [0] + [1] * 2 + [0] * 18]
    assert gv.metrics.edge_accuracy(edges, truth) == pytest.approx(0.85)
    assert gv.metrics.edge_accuracy(edges, truth, weight=3) == pytest.approx(0.875)
    assert gv.metrics.edge_accuracy(edges, np.zeros((1, 25))) == pytest.approx(19 / 25)


@pytest.mark.parametrize("metric", [gv.metrics.pratt, gv.metrics.edge_accuracy, gv.metrics.boundary_f])
def test_maps_are_checked(metric, rng):
    assert metric(255 * LINE.astype(np.uint8), LINE) == 1
    with pytest.raises(ValueError, match="threshold"):
        metric(rng.random(LINE.shape), LINE)
    with pytest.raises(ValueError, match="shape"):
        metric(LINE, LINE[1:])
