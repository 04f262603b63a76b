"""What the two papers report, on generated scenes."""

import runpy
from pathlib import Path

import numpy as np
import pytest

import gpuvision as gv
from benchmarks.quality.relaxation import average_precision, noisy_disk
from gpuvision.relaxation import compatibilities, detect_lines, edge_field, reinforce_edges, relax


@pytest.fixture(scope="module")
def curves():
    image, truth = gv.data.curves(128, noise=6)
    return detect_lines(image, method="nonlinear"), truth


def as_in_the_paper(labels, coefficients):
    return relax(labels, coefficients, 12, gain=9, freeze=0.9)


def on_a_line(labels):
    return labels.argmax(0) < 8


def test_six_steps_bring_a_rim_out_of_the_noise(device):
    image, rim = noisy_disk(0)
    assert average_precision(edge_field(image).probability, rim) == pytest.approx(0.27, abs=0.03)
    assert average_precision(reinforce_edges(image, 6, weights="noisy").probability, rim) >= 0.8


def test_plain_correlation_collapses_to_no_line(curves):
    labels, truth = curves
    result = as_in_the_paper(labels, compatibilities(labels, method="correlation"))
    assert on_a_line(result)[truth].mean() < 0.1 < 0.4 < on_a_line(labels)[truth].mean()


@pytest.mark.parametrize("method", ["weighted_correlation", "mutual_information"])
def test_the_other_coefficients_enhance_curves(curves, method):
    labels, truth = curves
    result = as_in_the_paper(labels, compatibilities(labels, method=method))
    assert on_a_line(result)[truth].mean() > 0.9 > on_a_line(labels)[truth].mean()
    assert on_a_line(result)[~truth].mean() < 0.01
    assert result.max(0)[truth].mean() > 0.95 > 0.7 > labels.max(0)[truth].mean()


def test_self_support_makes_little_difference(curves):
    labels, truth = curves
    result = as_in_the_paper(
        labels, compatibilities(labels, method="weighted_correlation", self_support=False)
    )
    assert gv.metrics.edge_accuracy(on_a_line(result), truth) > 0.95


def test_coefficients_of_one_picture_work_on_another(curves):
    labels, truth = curves
    other = detect_lines(gv.data.ring(128, noise=6, seed=1).image, method="nonlinear")
    own, foreign = (on_a_line(as_in_the_paper(labels, compatibilities(each))) for each in (labels, other))
    assert gv.metrics.edge_accuracy(foreign, truth) > gv.metrics.edge_accuracy(own, truth) - 0.03


def test_the_example_cleans_a_class_map(capsys):
    runpy.run_path(str(Path(__file__).parents[2] / "examples" / "clean_class_map.py"), run_name="__main__")
    before, after = (float(line.split()[-1][:-1]) for line in capsys.readouterr().out.splitlines())
    assert before < 70 < 95 < after


def test_average_precision_counts_ties_against_a_score():
    truth = np.array([True, False, True, False])
    assert average_precision(np.array([3, 2, 1, 1]), truth) == (1 + 2 / 4) / 2
