import errno
import os

import numpy as np
import pytest
import tifffile
from PIL import Image

import gpuvision as gv

_GREY, _RGB, _RGBA = (9, 14), (9, 14, 3), (9, 14, 4)
_LOSSLESS = [
    *((".png", shape, dtype) for shape in (_GREY, (9, 14, 2), _RGB, _RGBA) for dtype in ("u1", "u2")),
    *((suffix, _GREY, "?") for suffix in (".png", ".pbm", ".bmp", ".tif", ".npy", ".zarr")),
    (".pgm", _GREY, "u2"),
    (".ppm", _RGB, "u1"),
    (".pfm", _RGB, "f4"),
    (".bmp", _RGB, "u1"),
    (".webp", _RGBA, "u1"),
    *((suffix, (2, 3, *_RGB), "f8") for suffix in (".tif", ".npy", ".zarr")),
    *((".tif", shape, "i2") for shape in [(3, 9, 14), (1, 9, 14), _RGBA, (9, 14, 2), (2100, 2100)]),
    (".tif", (2050, 2051), "?"),
    (".TIFF", _GREY, "c8"),
]


@pytest.mark.parametrize(("suffix", "shape", "dtype"), _LOSSLESS)
def test_round_trip(tmp_path, rng, suffix, shape, dtype):
    image = (rng.integers(0, 2 if dtype == "?" else 30000, shape) * 1.1).astype(dtype)
    gv.io.write(path := tmp_path / f"a{suffix}", image[..., ::-1])
    np.testing.assert_array_equal(gv.io.read(path), image[..., ::-1], strict=True)
    assert os.listdir(tmp_path) == [path.name]
    if suffix == ".tif":
        np.testing.assert_array_equal(tifffile.imread(path), image[..., ::-1])


def test_jpeg_is_close_and_true_is_white(tmp_path):
    square = np.pad(np.ones((8, 8), bool), 8)
    gv.io.write(path := tmp_path / "a.jpg", square)
    np.testing.assert_allclose(gv.io.read(path), 255 * square, atol=2)


def test_whole_numbers_are_narrowed_exactly(tmp_path):
    gv.io.write(path := tmp_path / "a.png", gv.asarray(np.float32([[0, 300]]), "numpy"))
    np.testing.assert_array_equal(gv.io.read(path), np.uint16([[0, 300]]), strict=True)


@pytest.mark.parametrize(
    ("name", "image", "cause"),
    [
        ("a.png", [[0.25, 1]], "0.25 to 1 .*without loss"),
        ("a.png", [[-1, 5]], "-1 to 5"),
        ("a.png", [[0, 70000]], "70000"),
        ("a.png", [[np.nan, 1]], "missing"),
        ("a.png", np.ma.MaskedArray(np.uint8([[1, 2]]), [[0, 1]]), "missing"),
        ("a.jpg", np.uint16([[0, 256]]), "holds uint8;"),
        ("a.pbm", [[0, 2]], "holds bool"),
        ("a.jpg", np.zeros(_RGBA, np.uint8), "1 or 3 channels, not 4"),
        ("a.png", np.zeros((2, 9, 14), np.uint8), "not a stack"),
        ("a.gif", [[0]], "use one of .png"),
        ("a.tif", [0], "rows and columns"),
    ],
)
def test_loss_is_refused(tmp_path, name, image, cause):
    with pytest.raises(ValueError, match=cause):
        gv.io.write(tmp_path / name, image)
    assert not os.listdir(tmp_path)


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError(errno.ENOSPC, "No space left")])
@pytest.mark.parametrize("suffix", [".tif", ".npy", ".zarr", ".png"])
def test_a_failure_leaves_the_old_file(tmp_path, suffix, failure):
    import dask.array

    def fail_late(block, block_id):
        if block_id == (1, 1):
            raise failure
        return block

    old = np.full(_GREY, 7, np.uint8)
    gv.io.write(path := tmp_path / f"a{suffix}", old)
    with pytest.raises(type(failure)):
        gv.io.write(path, dask.array.ones((512, 512), "u1", chunks=256).map_blocks(fail_late, meta=old))
    assert os.listdir(tmp_path) == [path.name]
    np.testing.assert_array_equal(gv.io.read(path), old)


def test_replacing_keeps_links_and_permissions(tmp_path):
    gv.io.write(real := tmp_path / "real.png", [[1]])
    real.chmod(0o640)
    (link := tmp_path / "link.png").symlink_to(real)
    gv.io.write(link, [[2]])
    assert (gv.io.read(real).item(), real.stat().st_mode & 0o777) == (2, 0o640)


def test_only_a_zarr_folder_is_replaced(tmp_path):
    for value in (1, 2):
        gv.io.write(tmp_path / "a.zarr", [[value]])
    assert gv.io.read(tmp_path / "a.zarr").item() == 2
    (tmp_path / "b.zarr").mkdir()
    (letter := tmp_path / "b.zarr/letter.txt").touch()
    with pytest.raises(IsADirectoryError, match=r"b\.zarr"):
        gv.io.write(tmp_path / "b.zarr", [[1]])
    assert letter.exists()
    with pytest.raises(FileNotFoundError, match=r"folder does not exist.*absent/a\.png"):
        gv.io.write(tmp_path / "absent/a.png", [[1]])


@pytest.mark.parametrize(
    "values",
    [np.uint8([0, 255, 9]), np.int16([0, 1, 9]), np.float32([0, 1, 9]), np.array([True, False, True])],
)
def test_a_mask_survives_tiff(tmp_path, values):
    gv.io.write(path := tmp_path / "a.tif", np.ma.MaskedArray([values], [[0, 0, 1]]))
    assert gv.io.read(path, masked=True).tolist() == [[*values[:2], None]]


@pytest.mark.parametrize("suffix", [".tif", ".zarr"])
def test_maps_keep_their_names(tmp_path, rng, suffix):
    maps = {name: rng.random(_GREY) for name in ("contrast", "a much longer name", "é")}
    gv.io.write(path := tmp_path / f"a{suffix}", maps)
    assert gv.io.info(path).names == tuple(maps)
    np.testing.assert_array_equal(gv.io.read(path), list(maps.values()))
    gv.io.write(path, {"alone": maps["contrast"]})
    assert (gv.io.info(path).names, gv.io.info(path).shape) == (("alone",), _GREY)


@pytest.mark.parametrize("suffix", [".tif", ".png", ".jpg", ".bmp"])
def test_like_keeps_the_resolution(tmp_path, suffix):
    Image.new("L", (14, 9)).save(scan := tmp_path / "scan.tif", dpi=(200, 100))
    gv.io.write(path := tmp_path / f"a{suffix}", np.ones(_GREY, bool), like=scan)
    with Image.open(path) as picture:
        assert picture.info["dpi"] == pytest.approx((200, 100), abs=0.1)
    assert gv.io.info(path).dpi == pytest.approx((100, 200), abs=0.1)
