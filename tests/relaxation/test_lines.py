import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gpuvision as gv
from gpuvision._core.borders import Border
from gpuvision.relaxation import detect_lines
from gpuvision.relaxation._lines import _small_masks
from tests.relaxation import papers
from tests.strategies import images, modes

METHODS = ("oriented", "linear", "nonlinear")
each_method = pytest.mark.parametrize("method", METHODS)


@given(images(max_side=20), modes, st.booleans())
def test_small_masks_are_the_papers(device, image, mode, nonlinear):
    image = image.astype(np.float32)
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(image, 1, papers.PAD[mode]), (3, 3))
    responses = _small_masks(device.upload(image[None]), 1, nonlinear, Border(mode)).numpy()[:, 0]
    for label, turned in ((4, windows), (0, windows.swapaxes(2, 3))):
        expected = [[papers.vertical_response(window, nonlinear) for window in row] for row in turned]
        np.testing.assert_array_equal(responses[label], expected)


@given(images(max_side=40), modes, st.sampled_from(METHODS))
def test_labels_are_probabilities_on_every_device(device, image, mode, method):
    labels = detect_lines(image, method=method, mode=mode, cval=7)
    assert labels.min() >= 0
    np.testing.assert_allclose(labels.sum(0), 1, atol=1e-6)
    np.testing.assert_allclose(
        labels, detect_lines(image, method=method, mode=mode, cval=7, device="numpy"), atol=1e-3
    )


@each_method
@pytest.mark.parametrize("label", range(8))
def test_label_k_runs_along_k_times_22_5_degrees(device, method, label):
    down, right = np.indices((31, 31)) - 15
    sin, cos = np.sin(label * np.pi / 8), np.cos(label * np.pi / 8)
    distance = np.abs(right * sin + down * cos)
    line = distance < max(abs(sin), abs(cos)) / 2
    labels = detect_lines(~line, method=method)
    assert labels[:, line].mean(1).argmax() == label
    assert (labels[8, 8:-8, 8:-8][distance[8:-8, 8:-8] > 0.99] > 0.5).all()


@each_method
@pytest.mark.parametrize(
    ("move", "order"), [(np.rot90, [4, 5, 6, 7, 0, 1, 2, 3, 8]), (np.fliplr, [0, 7, 6, 5, 4, 3, 2, 1, 8])]
)
def test_turning_the_image_turns_the_labels(device, method, move, order):
    image = gv.data.curves((24, 37), noise=5).image.round()
    expected = [move(plane) for plane in detect_lines(image, method=method)[order]]
    np.testing.assert_allclose(detect_lines(move(image), method=method), expected, atol=1e-3)


@each_method
def test_gain_offset_and_polarity_change_nothing(device, method):
    image = gv.data.ring(24, noise=5).image.round()
    first, *others = detect_lines([image, image / 256, 257 * image + 999], method=method)
    others.append(detect_lines(255 - image, method=method, dark=False))
    np.testing.assert_allclose(others, [first] * 3, atol=1e-3)


@each_method
@pytest.mark.parametrize("value", [0, 0.3, 60000])
def test_a_flat_image_has_no_lines(device, method, value):
    assert (detect_lines(np.full((10, 10), value), method=method)[8] == 1).all()


def test_the_nonlinear_detector_ignores_steps(device):
    image = gv.data.step(12).image
    assert (detect_lines(image, method="nonlinear")[8] == 1).all()
    assert (detect_lines(image, method="linear")[8] < 0.5).any()


def test_nan_points_to_inpaint(device):
    with pytest.raises(ValueError, match=r"detect_lines.*inpaint"):
        detect_lines([[1, np.nan, 2]])


@pytest.mark.parametrize("options", [{"method": "sato"}, {"width": 0.5}, {"width": 2, "method": "linear"}])
def test_bad_arguments_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        detect_lines(np.ones((4, 4)), **options)
