"""PngSuite and samples from other projects, against Pillow and against each other."""

import numpy as np
import pytest
import tifffile
from PIL import Image, ImageOps

import gpuvision as gv


@pytest.fixture
def formats(public_data):
    return public_data / "formats"


def test_every_file_reads_quietly_as_its_header_says(formats, capfd, caplog):
    paths = [path for path in formats.glob("*/*") if path.suffix != ".txt"]
    assert len(paths) > 200
    for path in paths:
        page = 0 if path.name == "shapes_multi_size.tif" else None
        image, info = gv.io.read(path, page=page), gv.io.info(path)
        assert (image.shape, image.dtype) == (info.shape, info.dtype), path
        if info.format == "TIFF":
            pieces = gv.io.read_lazy(path, page=page, chunks=max(50, max(image.shape) // 3))
            np.testing.assert_array_equal(pieces, image, str(path))
    assert capfd.readouterr() == ("", "")
    assert not caplog.records


def test_pillow_sees_the_same_in_its_8_bits(formats):
    names = [
        "*/*.png",
        "*/*.jpg",
        "pnm/*8bit*",
        "pnm/*.pbm",
        "tiff/hopper*",
        "tiff/g4*",
        "tiff/c*",
        "tiff/*cmyk*",
    ]
    for path in (path for name in names for path in formats.glob(name)):
        ours = gv.io.read(path)
        with Image.open(path) as picture:
            shown = ImageOps.exif_transpose(picture)
        theirs = np.asarray(shown) >> 8 if shown.mode == "I;16" else np.asarray(shown.convert("RGBA"))
        ours = ours >> 8 if ours.dtype == np.uint16 else ours * np.uint8(255) if ours.dtype == bool else ours
        colors = 3 if ours.ndim == 3 and ours.shape[2] > 2 else 1
        np.testing.assert_array_equal(
            np.atleast_3d(ours)[..., :colors], np.atleast_3d(theirs)[..., :colors], str(path)
        )


def test_one_picture_in_many_encodings(formats):
    expected = gv.io.read(formats / "tiff/shapes_uncompressed.tif")
    for name in ("deflate", "lzw", "lzw_planar", "lzw_tiled", "zstd", "tiled_multi", "multi_size"):
        np.testing.assert_array_equal(gv.io.read(formats / f"tiff/shapes_{name}.tif", page=0), expected)


def test_a_turned_palette_of_16_bits(formats):
    with tifffile.TiffFile(path := formats / "tiff/poppies.tif") as tiff:
        np.testing.assert_array_equal(gv.io.read(path), np.rot90(tiff.pages[0].asrgb(), -1), strict=True)


def test_geotiffs(formats):
    assert gv.io.read(formats / "tiff/cogeo.tif").shape == (1024, 1024, 3)
    assert gv.io.read(formats / "tiff/all-nodata.tif", masked=True).mask.all()
    assert gv.io.read(formats / "tiff/float_raster_with_nodata.tif", masked=True).min() > -1e30
