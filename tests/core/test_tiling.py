import dataclasses
import functools
import weakref

import dask
import dask.array as da
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gpuvision as gv
from gpuvision._backends.host import NUMPY, NumpyDevice
from gpuvision._core.dispatch import apply
from gpuvision._core.operation import Operation, Output
from gpuvision._core.statistics import survey_summary
from tests.strategies import modes
from tests.tiling import tiled


def _stretch_planes(tile, planes):
    """Two surveys, the second of which needs the first, and three kinds of result."""
    low = survey_summary(tile, planes).low
    shifted = NUMPY.upload(np.float32(planes.numpy() - low[:, None, None]))
    high = survey_summary(tile, shifted).high
    values = np.float32(shifted.numpy() / high[:, None, None])
    return NUMPY.upload(values), NUMPY.upload(np.stack([values, -values], 1)[..., ::3, ::3]), high


def stretch(image, device="numpy", halo=(1, 2), surveys=2, **options):
    outputs = (Output(), Output(lead=(2,), step=3), Output(np.float64, per_image=True))
    operation = Operation("stretch", _stretch_planes, halo, outputs, surveys=surveys, channels="grey")
    return apply(operation, image, device=device, channel_axis="auto", **options)


def assert_same(results, expected):
    for result, wanted in zip(results, expected, strict=True):
        np.testing.assert_array_equal(result, wanted, strict=True)


class SmallHost(NumpyDevice):
    memory = 40_000


@pytest.fixture
def small_buffers(device, monkeypatch):
    monkeypatch.setattr(device, "limits", dataclasses.replace(device.limits, largest_buffer=12_000))


@given(st.tuples(*[st.integers(1, 30)] * 2), st.tuples(*[st.integers(3, 20)] * 2), st.integers(1, 25), modes)
def test_filter_in_chunks_has_no_seams(shape, chunks, size, mode):
    image = np.random.default_rng(0).random(shape, np.float32)
    box = functools.partial(gv.filters.box, size=size, mode=mode, cval=2, device="numpy")
    np.testing.assert_allclose(tiled(box, image, chunks), box(image), atol=1e-6)


@pytest.mark.parametrize("mode", ["reflect", "wrap", "constant"])
def test_long_box_rounds_alike_in_every_chunk(device, rng, mode):
    image, box = rng.random((150, 130), np.float32), functools.partial(gv.filters.box, size=37, mode=mode)
    np.testing.assert_allclose(tiled(box, image, 50), box(image), atol=1e-6 * (device is NUMPY), rtol=0)


@pytest.mark.parametrize("mode", ["reflect", "wrap"])
def test_isef_halo_follows_its_decay(device, rng, mode):
    image, isef = rng.random((150, 130), np.float32), functools.partial(gv.filters.isef, b=0.7, mode=mode)
    np.testing.assert_allclose(tiled(isef, image, 60), isef(image), atol=1e-5)


@pytest.mark.parametrize("channel_axis", [0, 1, 2, 3, None])
def test_chunks_along_every_axis(rng, channel_axis):
    image = rng.random((3, 7, 8, 9), np.float32)
    box = functools.partial(gv.filters.box, size=3, channel_axis=channel_axis, device="numpy")
    np.testing.assert_allclose(tiled(box, image, (2, 4, 5, 5)), box(image), atol=1e-6)


@pytest.mark.parametrize(
    ("shape", "chunks"), [((20, 31), 8), ((3, 20, 31), (2, 7, 16)), ((20, 31, 3), (9, 9, 1))]
)
@pytest.mark.parametrize("surveys", [2, 4])
def test_whole_image_values_are_found_once(rng, shape, chunks, surveys):
    image, mask = rng.random(shape, np.float32), rng.random((20, 31)) > 0.2
    function = functools.partial(stretch, mask=mask, surveys=surveys)
    assert_same(tiled(function, image, chunks), function(image))


def test_chained_surveys_over_sliced_and_masked_arrays(rng):
    image = np.ma.masked_less(rng.random((40, 31), np.float32), 0.1)

    def twice(x):
        return stretch(stretch(x[3:, ::-1] * 2)[0][5:] + 1)[0]

    result, expected = tiled(twice, image, 12), twice(image)
    np.testing.assert_array_equal(result.mask, expected.mask)
    np.testing.assert_array_equal(result.filled(-1), expected.filled(-1))


def test_nothing_is_read_early_and_chunks_are_not_kept_between_passes():
    alive, most = weakref.WeakValueDictionary(), []

    def read(block_id=None):
        chunk = alive[len(most)] = np.full((9, 9), sum(block_id), np.float32)
        most.append(len(alive))
        return chunk

    image = da.map_blocks(read, chunks=((9,) * 12,) * 2, meta=np.empty((0, 0), np.float32))
    result = stretch(image)[0].max()
    assert not most
    assert result.compute(scheduler="synchronous") == 1
    assert max(most) <= 144 / 3


@pytest.mark.slow
def test_persisted_array_on_a_cluster(rng):
    from distributed import Client

    image = rng.random((30, 40), np.float32)
    with Client(processes=False, n_workers=2, dashboard_address=None, protocol="tcp", host="127.0.0.1"):
        results = dask.compute(*stretch(da.from_array(image, 16).persist() + 1))
    assert_same(results, stretch(image + 1))


def test_what_cannot_tile_says_so_and_still_takes_a_batch(rng):
    batch = rng.random((3, 10, 12), np.float32)
    with pytest.raises(ValueError, match=r"stretch cannot run in tiles.*rechunk\(\{1: -1, 2: -1\}\)"):
        stretch(da.from_array(batch, 6), halo=None)
    assert_same(tiled(functools.partial(stretch, halo=None), batch, (1, -1, -1)), stretch(batch))


def test_lazy_input_takes_no_out():
    with pytest.raises(TypeError, match="store"):
        gv.filters.box(da.ones((8, 8)), 3, out=np.empty((8, 8), np.float32))


@pytest.mark.parametrize("shape", [(90, 110), (30, 20, 21), (70, 60, 3), (2, 5000)])
def test_array_too_large_for_the_memory(rng, shape, caplog):
    image, mask = rng.random(shape, np.float32), rng.random(shape[:2] if shape[-1] == 3 else shape) > 0.1
    with caplog.at_level("INFO", "gpuvision.tiling"):
        assert_same(stretch(image, SmallHost(), mask=mask), stretch(image, mask=mask))
    assert "in tiles" in caplog.text


@pytest.mark.parametrize("mode", ["mirror", "wrap"])
@pytest.mark.parametrize("out", ["none", "new", "input"])
def test_array_too_large_for_one_buffer(rng, request, mode, out, device):
    image = rng.random((130, 170), np.float32)
    expected = gv.filters.gaussian(image, 1.5, mode=mode)
    request.getfixturevalue("small_buffers")
    target = {"none": None, "new": np.empty_like(image), "input": image}[out]
    result = gv.filters.gaussian(image, 1.5, mode=mode, out=target)
    assert target is None or result is target
    np.testing.assert_allclose(result, expected, atol=1e-6)


@pytest.mark.usefixtures("small_buffers")
def test_halo_too_large_for_any_tile(device):
    with pytest.raises(gv.DeviceMemoryError, match="no smaller tiles"):
        gv.filters.gaussian(np.ones((300, 300), np.float32), 30)
