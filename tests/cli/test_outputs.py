"""What happens to an image on its way in and out: alpha, bands, missing data, scaling and georeferencing."""

import json
import os

import numpy as np
import pytest
import tifffile

import gpuvision as gv
from tests.cli.running import run
from tests.io.geotiff import geotags, write_geotiff

same = np.testing.assert_array_equal


@pytest.mark.parametrize(("gain", "dtype"), [(1, np.uint8), (16, np.uint16)])
def test_a_smoothed_picture_keeps_its_values(photo, gain, dtype):
    gv.io.write("in.png", image := photo.astype(dtype) * gain)
    assert "rounded" in run("filter", "in.png", "-o", "a.png", "--sigma", "2").err
    same(gv.io.read("a.png"), np.rint(gv.filters.gaussian(image, 2)).astype(dtype), strict=True)


def test_a_derivative_is_scaled_and_says_so(photo):
    slope = gv.filters.gaussian(photo, 2, order=(0, 1))
    outcome = run("filter", "photo.png", "-o", "a.png", "--sigma", "2", "--order", "0,1")
    assert outcome == (0, "", f"a.png: scaled {slope.min():.6g}..{slope.max():.6g} to 0..255\n")
    np.testing.assert_allclose(gv.io.read("a.png"), 255 * (slope - slope.min()) / np.ptp(slope), atol=0.501)


def test_clipping_is_owned_up_to(photo):
    outcome = run("filter", "photo.png", "-o", "a.png", "--kernel", "1", "--stretch", "0,127.5")
    assert f"clipped {100 * np.mean(photo > 127):.2g}%" in outcome.err
    same(gv.io.read("a.png"), np.minimum(2 * photo.astype(int), 255))


def test_16_bits_are_scaled_for_jpeg(photo):
    gv.io.write("in.png", photo * np.uint16(16))
    assert "scaled" in run("morph", "in.png", "-o", "a.jpg", "--footprint", "disk:1").err
    assert np.ptp(gv.io.read("a.jpg")) > 240


@pytest.mark.parametrize("colors", [1, 3])
def test_alpha_is_dropped(photo, colors):
    gv.io.write("in.png", np.dstack([*[photo] * colors, photo[::-1]]))
    assert run("filter", "in.png", "-o", "a.tif", "--kernel", "1").status == 0
    same(gv.io.read("a.tif"), np.dstack([photo] * colors).squeeze())
    assert run("edges", "in.png", "-o", "a.png").status == 0


def test_many_bands(photo):
    bands = np.dstack([photo + n for n in range(7)])
    tifffile.imwrite("in.tif", bands, photometric="minisblack", planarconfig="contig")
    assert "--band" in run("edges", "in.tif", "-o", "a.png").err
    assert run("filter", "in.tif", "-o", "a.tif", "--kernel", "1").status == 0
    same(gv.io.read("a.tif"), bands)
    assert run("filter", "in.tif", "-o", "a.tif", "--kernel", "1", "--band", "5").status == 0
    same(gv.io.read("a.tif"), photo + 5)


def test_pages(photo):
    gv.io.write("in.tif", np.stack([photo, photo // 2]))
    outcome = run("threshold", "in.tif", "-o", "a.png")
    levels = json.loads(outcome.out.removeprefix("in.tif: "))
    same(gv.io.read("a_1.png"), photo // 2 > levels[1])
    tifffile.imwrite("in.tif", photo[:20], append=True)
    assert "--page" in run("edges", "in.tif", "-o", "a.png").err
    assert run("edges", "in.tif", "-o", "a.png", "--page", "2").status == 0
    same(gv.io.read("a.png"), gv.edges.canny(photo[:20]))


def test_a_picture_format_takes_the_first_of_a_pair(photo):
    assert "holds the magnitude" in run("edges", "photo.png", "-o", "a.png", "--method", "gradient").err
    assert sorted(os.listdir()) == ["a.png", "photo.png"]


def test_a_colour_picture_is_thresholded_by_its_luma(photo):
    gv.io.write("in.png", colors := np.dstack([photo, photo[::-1], ~photo]))
    level = gv.threshold.otsu(colors)
    assert run("threshold", "in.png") == (0, f"in.png: {level}\n", "")
    assert run("threshold", "in.png", "-o", "a.png").status == 0
    same(gv.io.read("a.png"), gv.color.to_gray(colors) > level)


@pytest.mark.parametrize("dtype", [bool, np.uint8])
def test_black_objects(photo, dtype):
    gv.io.write("page.png", (255 * (photo < 120)).astype(dtype))
    assert (
        run(
            "morph", "page.png", "-o", "a.png", "--method", "dilate", "--footprint", "disk:2", "--invert"
        ).status
        == 0
    )
    same(gv.io.read("a.png") == 0, gv.morphology.dilate(photo >= 120, gv.morphology.disk(2)))


@pytest.fixture
def scene(photo):
    holed = photo.copy()
    holed[:10, :20] = 0
    write_geotiff("scene.tif", holed, nodata=0)
    return np.where(holed == 0, np.nan, holed)


def test_no_data_stays_out_of_texture_and_the_map_in_its_place(scene):
    assert run("texture", "scene.tif", "-o", "a.tif", "--window", "5") == (0, "", "")
    maps = gv.texture.glcm_maps(scene, 5)
    same(gv.io.read("a.tif"), np.dstack(list(maps.values())))
    assert geotags("a.tif") == geotags("scene.tif")
    assert gv.io.info("a.tif").names == tuple(maps)
    assert np.isnan(gv.io.info("a.tif").nodata)


def test_no_data_makes_no_edges(scene):
    outcome = run("edges", "scene.tif", "-o", "a.tif")
    assert (outcome.status, "filled in" in outcome.err) == (0, True)
    assert gv.io.read("a.tif").any()
    assert not gv.io.read("a.tif")[:12, :21].any()
    assert run("edges", "scene.tif", "-o", "a.tif", "--ignore-nodata").status == 0
    assert gv.io.read("a.tif")[:12, :21].any()


def test_a_saved_field_goes_on_to_the_next_command(scene):
    assert run("relax", "scene.tif", "-o", "field.tif", "--ignore-nodata").status == 0
    assert run("relax", "field.tif", "-o", "a.tif", "--method", "thin_edges").status == 0
    same(gv.io.read("a.tif"), gv.relaxation.thin_edges(gv.relaxation.reinforce_edges(np.nan_to_num(scene))))
