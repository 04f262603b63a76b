import pickle

import dask.array
import numpy as np
import pytest
import tifffile
import zarr

import gpuvision as gv
from tests.io.geotiff import geotags, write_geotiff


def same(found, expected):
    np.testing.assert_array_equal(np.asarray(found), expected, strict=True)


@pytest.fixture
def stack(rng):
    return rng.integers(0, 60000, (2, 45, 70, 3), np.uint16)


@pytest.mark.parametrize("orientation", [1, 2, 6, 7])
@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"byteorder": ">", "bigtiff": True},
        {"tile": (16, 32), "compression": "lzw", "predictor": True},
        {"rowsperstrip": 7, "compression": "zstd"},
        {"planarconfig": "separate"},
        {"planarconfig": "separate", "tile": (16, 16)},
    ],
)
def test_chunks_of_a_tiff_make_the_picture(tmp_path, stack, settings, orientation):
    stored = np.moveaxis(stack, -1, 1) if "planarconfig" in settings else stack
    tags = [(274, "H", 1, orientation, False)]
    tifffile.imwrite(path := tmp_path / "a.tif", stored, photometric="rgb", extratags=tags, **settings)
    turned = np.rot90(stack, -1, (1, 2))
    expected = {1: stack, 2: stack[:, :, ::-1], 6: turned, 7: turned[:, ::-1]}[orientation]
    same(gv.io.read(path), expected)
    same(gv.io.read_lazy(path, chunks=(20, 27)), expected)


@pytest.mark.parametrize("suffix", [".tif", ".npy", ".zarr", ".png"])
def test_slices_and_pickles(tmp_path, stack, suffix):
    gv.io.write(path := tmp_path / f"a{suffix}", stack[0])
    lazy = pickle.loads(pickle.dumps(gv.io.read_lazy(path, chunks=32)))
    assert lazy.chunksize == (32, 32, 3)
    for index in np.s_[..., 3, 40:5:-3, 5:5], np.s_[(..., 1), (slice(30, 40), -1), ([4, 1],)]:
        for each in index:
            same(lazy[each], stack[0][each])


def test_only_what_is_asked_for_is_read(tmp_path, stack):
    tifffile.imwrite(path := tmp_path / "a.tif", stack[0], tile=(16, 16), compression="zlib")
    path.write_bytes(path.read_bytes()[:-200])
    lazy = gv.io.read_lazy(path, chunks=16, max_bytes=2000)
    same(lazy[:32], stack[0, :32])
    with pytest.raises(ValueError, match=r"a\.tif is truncated"):
        lazy.compute()


def test_a_rewritten_file_is_read_anew(tmp_path):
    for size in (3, 5):
        gv.io.write(path := tmp_path / "a.tif", np.full((size, size), size))
        assert gv.io.read_lazy(path).sum().compute() == size**3


def test_zarr_groups(tmp_path, stack):
    group = zarr.create_group(path := tmp_path / "a.zarr", zarr_format=2)
    group["full"] = stack[0]
    same(gv.io.read_lazy(path), stack[0])
    group["half"] = stack[0, ::2, ::2]
    with pytest.raises(ValueError, match=r"group with the arrays \['full', 'half'\]"):
        gv.io.read_lazy(path)
    group.attrs["multiscales"] = [{"datasets": [{"path": "full"}, {"path": "half"}]}]
    same(gv.io.read_lazy(path), stack[0])


@pytest.mark.parametrize("suffix", [".tif", ".npy", ".zarr"])
@pytest.mark.parametrize(
    ("shape", "dtype"), [((600, 530), "?"), ((2, 300, 530, 3), "u2"), ((3, 600, 270), "f4")]
)
def test_each_chunk_is_computed_once_and_written(tmp_path, rng, suffix, shape, dtype):
    image, calls = rng.integers(0, 2 if dtype == "?" else 999, shape).astype(dtype), []
    lazy = dask.array.from_array(image, tuple(1 if n < 4 else 200 for n in shape))
    lazy = lazy.map_blocks(lambda block: calls.append(1) or block, meta=image)
    gv.io.write(path := tmp_path / f"a{suffix}", lazy)
    assert len(calls) == lazy.npartitions
    same({".tif": tifffile.imread, ".npy": np.load, ".zarr": zarr.load}[suffix](path), image)


def test_masks_and_georeferencing_stream_through(tmp_path, rng):
    image = rng.integers(0, 256, (300, 520), np.uint8)
    scene = write_geotiff(tmp_path / "scene.tif", image, nodata=0)
    lazy = gv.io.read_lazy(scene, masked=True, chunks=256)
    gv.io.write(copy := tmp_path / "copy.tif", lazy, like=scene)
    assert gv.io.read(copy, masked=True).tolist() == np.ma.masked_equal(image, 0).tolist()
    gv.io.write(path := tmp_path / "a.tif", {"once": lazy, "twice": 2.0 * lazy}, like=scene)
    assert geotags(path) == geotags(scene)
    expected = np.where(image == 0, np.nan, image)
    np.testing.assert_array_equal(gv.io.read(path), np.dstack([expected, 2 * expected]))
