import numpy as np
import pytest
import tifffile

import gpuvision as gv
from tests.io.geotiff import geotags, write_geotiff


def on_the_ground(path, row, column, centre):
    with tifffile.TiffFile(path) as tiff:
        tags = tiff.pages[0].tags
        x, y = column + centre, row + centre
        if 34264 in tags:
            return (np.reshape(tags[34264].value, (4, 4)) @ (x, y, 0, 1))[:2].tolist()
        (width, height, _), (*_, east, north, _) = tags[33550].value, tags[33922].value
        return [east + x * width, north - y * height]


def test_the_tags_are_kept(tmp_path):
    scene = write_geotiff(tmp_path / "scene.tif", np.ones((9, 14), np.uint8), nodata=0)
    gv.io.write(path := tmp_path / "a.tif", np.zeros((9, 14), np.uint8), like=scene)
    assert geotags(path) == geotags(scene) != {}
    assert not gv.io.read(path, masked=True).mask.any()  # a result's zeros are data


def test_a_masked_image_keeps_the_nodata_value(tmp_path):
    scene = write_geotiff(tmp_path / "scene.tif", np.int16([[-9999, 4]]), nodata=-9999)
    gv.io.write(scene, gv.io.read(scene, masked=True), like=scene)
    assert gv.io.info(scene).nodata == -9999
    assert gv.io.read(scene).tolist() == [[-9999, 4]]


@pytest.mark.parametrize("point", [False, True])
@pytest.mark.parametrize("step", [1, 4])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_each_pixel_stays_in_its_place(tmp_path, orientation, step, point):
    numbers = np.arange(9 * 14, dtype=np.uint8).reshape(9, 14)
    scene = write_geotiff(tmp_path / "scene.tif", numbers, point=point, tags=[(274, "H", 1, orientation)])
    result = gv.io.read(scene)[::step, ::step]
    gv.io.write(path := tmp_path / "a.tif", result, like=scene, step=step)
    centre = 0 if point else 0.5
    for place in [(0, 0), (1, 2), (2, 0)]:
        stored = divmod(int(result[place]), 14)
        assert on_the_ground(path, *place, centre) == on_the_ground(scene, *stored, centre)


def test_maps_become_named_bands(tmp_path, rng):
    scene = write_geotiff(tmp_path / "scene.tif", np.ones((9, 14), np.uint8))
    maps = {name: rng.random((9, 14)) for name in ("a<b", "c", "d", "e")}
    gv.io.write(path := tmp_path / "a.tif", maps, like=scene)
    info = gv.io.info(path)
    assert (info.pages, info.names, info.alpha) == (1, tuple(maps), False)
    np.testing.assert_array_equal(gv.io.read(path), np.dstack(list(maps.values())))


@pytest.mark.parametrize("bands", [4, 7])
def test_bands_stay_bands(tmp_path, bands):
    image = np.ones((9, 14, bands), np.uint8)
    scene = write_geotiff(tmp_path / "scene.tif", image, photometric="minisblack", planarconfig="contig")
    gv.io.write(path := tmp_path / "a.tif", image, like=scene)
    assert gv.io.info(path) == gv.io.info(scene)


def test_it_is_never_dropped_or_misplaced_silently(tmp_path):
    scene = write_geotiff(tmp_path / "scene.tif", np.ones((9, 14), np.uint8))
    with pytest.raises(ValueError, match=r"fits an image of size \(9, 14\), not \(5, 7\)"):
        gv.io.write(tmp_path / "a.tif", np.ones((5, 7)), like=scene)
    with pytest.warns(UserWarning, match="does not keep the georeferencing"):
        gv.io.write(tmp_path / "a.png", np.ones((9, 14)), like=scene)
