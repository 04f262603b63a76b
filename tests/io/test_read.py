import io
import struct
import zlib

import imagecodecs
import numpy as np
import pytest
import tifffile
from PIL import Image, ImageOps

import gpuvision as gv


def same(found, expected):
    np.testing.assert_array_equal(found, expected, strict=True)


@pytest.fixture
def colors(rng):
    return rng.integers(0, 256, (13, 21, 3), np.uint8)


@pytest.mark.parametrize("format", ["PNG", "TIFF", "PPM", "BMP", "WEBP"])
def test_the_content_tells_the_format(tmp_path, colors, format):
    Image.fromarray(colors).save(path := tmp_path / "picture.jpg", format, lossless=True)
    found = gv.io.read(path)
    same(found, colors)
    assert found.flags.writeable
    assert found.flags.c_contiguous
    assert gv.io.info(path).format.upper() == format.replace("PPM", "PNM")


@pytest.mark.parametrize("channels", [2, 3, 4])
def test_png_keeps_16_bits(tmp_path, channels):
    image = np.full((3, 5, channels), 1000, np.uint16)
    (path := tmp_path / "deep.png").write_bytes(imagecodecs.png_encode(image))
    same(gv.io.read(path), image)
    assert gv.io.info(path).alpha == (channels != 3)


@pytest.mark.parametrize("format", ["PNG", "JPEG", "TIFF", "WEBP"])
@pytest.mark.parametrize("tag", range(1, 9))
def test_orientation_is_applied(tmp_path, colors, format, tag):
    exif = Image.Exif()
    exif[274] = tag
    Image.fromarray(colors).save(plain := tmp_path / "plain", format)
    Image.fromarray(colors).save(path := tmp_path / "turned", format, exif=exif)
    stored = Image.fromarray(gv.io.read(plain))
    stored.getexif()[274] = tag
    expected = np.asarray(ImageOps.exif_transpose(stored))
    same(gv.io.read(path), expected)
    assert gv.io.info(path).shape == expected.shape


@pytest.mark.parametrize(
    ("mode", "format"), [("P", "PNG"), ("P", "BMP"), ("P", "TIFF"), ("CMYK", "TIFF"), ("CMYK", "JPEG")]
)
def test_palettes_and_inks_become_rgb(tmp_path, colors, mode, format):
    Image.fromarray(colors).convert(mode).save(path := tmp_path / "picture", format)
    with Image.open(path) as picture:
        same(gv.io.read(path), np.asarray(picture.convert("RGB")))


@pytest.mark.parametrize("format", ["PNG", "BMP", "PPM", "TIFF"])
def test_bilevel_is_true_on_white(tmp_path, colors, format):
    white = colors[..., 0] > 127
    Image.fromarray(white).save(path := tmp_path / "page", format)
    same(gv.io.read(path).view(np.uint8), white.view(np.uint8))


@pytest.mark.parametrize(
    ("stored", "settings", "shown"),
    [
        (np.uint16([[0, 1000]]), {"photometric": "miniswhite"}, [[65535, 64535]]),
        (np.array([[True, False]]), {"photometric": "miniswhite"}, [[False, True]]),
        (np.uint8([[[255, 0, 51, 51]]]), {"photometric": "separated"}, [[[0, 204, 163]]]),
        (np.uint8([[[76, 85, 255]]]), {"photometric": "ycbcr", "subsampling": (1, 1)}, [[[254, 0, 0]]]),
        (np.uint8([[[10, 20, 0, 51]]]), {"photometric": "rgb", "extrasamples": [1]}, [[[50, 100, 0, 51]]]),
    ],
)
def test_tiff_colour_models(tmp_path, stored, settings, shown):
    tifffile.imwrite(path := tmp_path / "a.tif", stored, **settings)
    same(gv.io.read(path), np.array(shown, stored.dtype))


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (b"P1\n# note\n3 1\n1 01", np.array([[False, True, False]])),
        (b"P2 2 1 # note\r\n1023\r\n7 # note\r\n1000\r\n", np.uint16([[7, 1000]])),
        (b"P5\n2 1\n255\n\n ", np.uint8([[10, 32]])),
        (b"P6 1 1 65535 \x03\xe8\0\1\1\0", np.uint16([[[1000, 1, 256]]])),
        (b"Pf\n1 2\n1.0\n" + struct.pack(">2f", 1.5, -2), np.float32([[-2], [1.5]])),
    ],
)
def test_pnm(tmp_path, content, expected):
    (path := tmp_path / "a").write_bytes(content)
    same(gv.io.read(path), expected)


def test_npy_in_any_order(tmp_path, colors):
    np.save(path := tmp_path / "a.npy", np.asfortranarray(colors.astype(">i4")))
    same(gv.io.read(path), colors.astype(np.int32))


def test_pages_stack_or_ask(tmp_path, colors):
    with tifffile.TiffWriter(path := tmp_path / "a.tif") as tiff:
        tiff.write(colors, metadata=None)
        tiff.write(colors[::2, ::2], subfiletype=1, metadata=None)
        tiff.write(~colors, metadata=None, compression="lzw")
    same(gv.io.read(path), np.stack([colors, ~colors]))
    same(gv.io.read(path, page=1), ~colors)
    tifffile.imwrite(path, colors[:5], append=True, metadata=None)
    with pytest.raises(ValueError, match=r"a.tif has 3 pages.*\(5, 21, 3\).*page="):
        gv.io.read(path)
    same(gv.io.read(path, page=2), colors[:5])
    assert gv.io.info(path).pages == 3
    with pytest.raises(ValueError, match="no page 3: its pages are 0 to 2"):
        gv.io.read(path, page=3)


def test_an_imagej_stack_with_one_header(tmp_path, rng):
    stack = rng.integers(0, 999, (5, 6, 7), np.uint16)
    tifffile.imwrite(path := tmp_path / "a.tif", stack, imagej=True, truncate=True)
    same(gv.io.read(path), stack)


@pytest.mark.parametrize(
    ("values", "nodata"),
    [
        (np.int16([[-9999, 3]]), "-9999"),
        (np.float32([[np.nan, 0]]), "nan"),
        (np.float32([[np.finfo("f4").min, 0]]), "-3.40282e+38"),
        (np.uint64([[2**64 - 1, 2**64 - 2]]), str(2**64 - 1)),
    ],
)
def test_nodata_becomes_a_mask(tmp_path, values, nodata):
    tifffile.imwrite(path := tmp_path / "a.tif", values, extratags=[(42113, "s", 0, nodata)])
    same(gv.io.read(path), values)
    assert gv.io.read(path, masked=True).mask.tolist() == [[True, False]]


def test_a_mask_page_masks_and_is_no_page(tmp_path, colors):
    valid = colors[..., 0] > 50
    with tifffile.TiffWriter(path := tmp_path / "a.tif") as tiff:
        for _ in range(2):
            tiff.write(colors, metadata=None)
            tiff.write(valid, photometric="mask", subfiletype=4, metadata=None)
    found = gv.io.read(path, masked=True)
    same(found.data, np.stack([colors] * 2))
    same(found.mask, np.broadcast_to(~valid[..., None], found.shape))


def encoded(image, format):
    file = io.BytesIO()
    if format == "NPY":
        np.save(file, image)
    elif format == "pages":
        tifffile.imwrite(file, np.stack([image] * 3))
    elif format == "tiles":
        tifffile.imwrite(file, image, tile=(16, 16), compression="zlib")
    else:
        Image.fromarray(image).save(file, format)
    return file.getvalue()


@pytest.mark.parametrize("format", ["PNG", "JPEG", "TIFF", "pages", "tiles", "PPM", "BMP", "WEBP", "NPY"])
def test_a_cut_file_is_named_with_the_cause(tmp_path, colors, format, capfd, caplog):
    data = encoded(colors, format)
    for length in range(20, len(data) - 30, 37):
        (path := tmp_path / "cut.img").write_bytes(data[:length])
        with pytest.raises(ValueError, match=r"cut\.img is .*truncated"):
            gv.io.read(path)
    assert capfd.readouterr() == ("", "")
    assert not caplog.records


def test_a_tiff_that_has_lost_only_a_tag_is_truncated_too(tmp_path, colors):
    tifffile.imwrite(path := tmp_path / "a.tif", colors, extratags=[(42113, "s", 0, "0")])
    with tifffile.TiffFile(path, mode="r+") as tiff:
        tiff.pages[0].tags[42113].overwrite("255.000000")  # moves to the end of the file
    path.write_bytes(path.read_bytes()[:-6])
    with pytest.raises(ValueError, match="is truncated"):
        gv.io.read(path)


def test_what_is_no_image(tmp_path):
    (tmp_path / "empty.png").touch()
    (tmp_path / "text.png").write_text("BMW and other makes of car")
    np.save(tmp_path / "objects.npy", np.array([[None]]))
    for name, cause in [
        ("empty.png", "empty"),
        ("text.png", "none of PNG"),
        ("objects.npy", "object"),
        ("", "folder"),
    ]:
        with pytest.raises(ValueError, match=f"{name} is not an image: .*{cause}"):
            gv.io.read(tmp_path / name)
    with pytest.raises(FileNotFoundError, match="absent"):
        gv.io.read(tmp_path / "absent")


def claiming(format, side):
    data = bytearray(encoded(np.zeros((8, 8), np.uint8), format))
    if format == "PNG":
        data[16:24] = struct.pack(">II", side, side)
        data[29:33] = struct.pack(">I", zlib.crc32(data[12:29]))
    elif format == "JPEG":
        at = data.index(b"\xff\xc0") + 5
        data[at : at + 4] = struct.pack(">HH", side, side)
    elif format == "BMP":
        data[18:26] = struct.pack("<II", side, side)
    elif format == "TIFF":
        data[18:22] = data[30:34] = struct.pack("<I", side)
    else:
        return data.replace(b"8 8", b"%d %d" % (side, side))
    return data


@pytest.mark.parametrize("format", ["PNG", "JPEG", "BMP", "TIFF", "PPM"])
def test_a_huge_claim_is_refused_on_the_header(tmp_path, format):
    (path := tmp_path / "huge").write_bytes(claiming(format, 60_000))
    assert gv.io.info(path).shape == (60_000, 60_000)
    with pytest.raises(ValueError, match=r"huge claims 60000 x 60000.*2,147,483,648.*read_lazy"):
        gv.io.read(path)


def test_the_limit_is_adjustable(tmp_path, colors):
    gv.io.write(path := tmp_path / "a.png", colors)
    with pytest.raises(ValueError, match="max_bytes"):
        gv.io.read(path, max_bytes=colors.nbytes - 1)
    for limit in (colors.nbytes, None):
        same(gv.io.read(path, max_bytes=limit), colors)
