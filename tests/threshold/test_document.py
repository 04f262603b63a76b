import numpy as np
import pytest
from hypothesis import given, settings
from scipy import ndimage

import gpuvision as gv
from gpuvision._core.operation import Tile
from gpuvision.threshold._stroke_width import survey_stroke_widths
from tests.strategies import images
from tests.tiling import tiled

PAGE, INK = gv.data.page((110, 180))


def f_measure(found, truth):
    return 200 * np.sum(found & truth) / (found.sum() + truth.sum())


@pytest.mark.parametrize("width", [2, 5, 12, 30])
def test_stroke_width_is_found_beside_noise_and_a_dark_border(device, rng, width):
    image = rng.normal(0, 0.05, (24, 400)) + (np.arange(400) % (4 * width) >= width)
    image[:, 330:] -= 2
    planes = device.upload(np.stack([image] * 2).astype(np.float32))
    found = survey_stroke_widths(Tile.whole(planes, 1), planes, np.ones(2, np.float32))
    assert found == pytest.approx([width] * 2, rel=0.3)


@pytest.mark.parametrize("zoom", [1, 3])
def test_reads_a_page_that_no_threshold_can_at_any_resolution(device, zoom):
    page, ink = ndimage.zoom(PAGE, zoom), ndimage.zoom(INK * 1.0, zoom, order=1) > 0.5
    assert f_measure(page <= gv.threshold.otsu(page), ink) < 60
    assert f_measure(gv.threshold.document(page), ink) > 92


@pytest.mark.parametrize(("gain", "offset"), [(1, 0), (257, 0), (1 / 255, 0), (0.04, 1000), (1e25, -1e27)])
def test_follows_gain_and_offset(device, gain, offset):
    page = PAGE.round().astype(np.uint8)
    expected = gv.threshold.document(page, device="numpy")
    assert np.sum(gv.threshold.document(page * float(gain) + offset) != expected) <= 0.001 * expected.sum()


def test_a_clean_bilevel_page_comes_back_as_it_is(device):
    np.testing.assert_array_equal(gv.threshold.document(~INK), INK)


def test_blank_pages_have_no_ink(device, rng):
    noise, light = rng.normal(size=(120, 150)), np.linspace(0.3, 1, 150)
    blanks = [
        0 * noise + 200,
        1 + 1e-7 * noise,
        200 + 6 * noise,
        (200 + 0.2 * noise).round(),
        (200 + 0 * noise) * light,
        ((200 + 4 * noise) * light).round(),
        200 + 30 * ndimage.gaussian_filter(noise, 2),
        np.where(light > 0.4, 200, 10) + 3 * noise,
        np.nan * noise,
    ]
    assert gv.threshold.document(np.stack(blanks)).sum((1, 2)).tolist() == [0] * len(blanks)


@pytest.mark.parametrize("grain", ["noise", "weave"])
def test_writing_is_found_under_heavy_grain(device, rng, grain):
    ink = ndimage.zoom(INK[:60, :90] * 1.0, 3, order=1) > 0.5
    y, x = np.indices(ink.shape)
    paper = rng.normal(0, 22, ink.shape) if grain == "noise" else 60 * np.sin(1.6 * x) * np.sin(1.5 * y)
    page = 180 - 70 * ndimage.gaussian_filter(ink * 1.0, 1) + paper + rng.normal(0, 3, ink.shape)
    assert f_measure(gv.threshold.document(page), ink) > 90


def test_a_dark_border_is_not_ink(device):
    frame = ((6, 0), (40, 3))
    found = gv.threshold.document(np.pad(PAGE, frame, constant_values=8))
    assert f_measure(found, np.pad(INK, frame)) > 92


def test_missing_pixels_are_not_ink_and_make_none(device, rng):
    valid = rng.random(PAGE.shape) > 0.002
    valid[30:50, 40:70] = valid[:, 150:] = False
    found = gv.threshold.document(PAGE * valid, mask=valid)
    assert not found[~valid].any()
    assert f_measure(found, INK & valid) > 92


def test_each_page_of_a_batch_has_its_own_scale(device):
    batch = np.stack([PAGE, 9 * ndimage.zoom(PAGE, 2)[:110, :180]])
    np.testing.assert_array_equal(
        gv.threshold.document(batch), [gv.threshold.document(page) for page in batch]
    )


@settings(max_examples=10)
@given(images(max_side=20))
def test_any_shape_and_dtype(device, image):
    expected = gv.threshold.document(image.astype(np.uint8), device="numpy")
    np.testing.assert_array_equal(gv.threshold.document(image), expected, strict=True)


@pytest.mark.slow
def test_tiles_leave_no_seams(device):
    page = gv.data.page((60, 1100)).image
    page[:, 700:] = page[0, 700:]
    page[20:30, 540:560] = np.nan
    np.testing.assert_array_equal(tiled(gv.threshold.document, page, (60, 550)), gv.threshold.document(page))


@pytest.mark.slow
def test_dibco_2009(public_data):
    scores = []
    for path in sorted((public_data / "dibco2009/images").iterdir()):
        page, truth = gv.io.read(path), gv.io.read(path.parent.parent / "gt" / path.name) == 0
        page = gv.color.to_gray(page) if page.ndim == 3 else page
        scores.append(
            [
                f_measure(found, truth)
                for found in (page <= gv.threshold.otsu(page), gv.threshold.document(page))
            ]
        )
    otsu, document = np.mean(scores, 0)
    assert otsu == pytest.approx(78.6, abs=0.1)
    assert document >= 90
