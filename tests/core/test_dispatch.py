"""The rules that hold for every function, shown on the simplest."""

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

import gpuvision as gv
from gpuvision._core.dispatch import apply
from gpuvision._core.operation import Operation


def grey(image, channel_axis="auto", **options):
    operation = Operation("grey", lambda tile, planes: planes, (0, 0), channels="grey", accepts="float32")
    return apply(operation, image, channel_axis=channel_axis, **{"device": None, **options})


def box(image, **options):
    return gv.filters.box(image, 3, **options)


class Producer:
    """Offers nothing but DLPack."""

    def __init__(self, array):
        self.__dlpack__, self.__dlpack_device__ = array.__dlpack__, array.__dlpack_device__


@pytest.mark.parametrize("kind", [np.ndarray.tolist, Image.fromarray, Producer, np.asfortranarray])
def test_host_arrays_come_back_as_numpy(device, rng, kind):
    image = rng.integers(0, 256, (6, 7), np.uint8)
    np.testing.assert_array_equal(box(kind(image)), box(image), strict=True)


def test_palette_picture_is_read_as_its_colours():
    picture = Image.new("P", (6, 5))
    picture.putpalette([10, 20, 30])
    assert box(picture)[0, 0].tolist() == [10, 20, 30]


def test_device_array_stays_on_its_device_unless_told(device, rng):
    x = gv.asarray(rng.random((5, 6)))
    with gv.use("numpy"):
        assert box(x).device is device
    assert box(x, device="numpy").device.id == "numpy"
    np.testing.assert_allclose(box(x).numpy(), box(x.numpy()), rtol=1e-6)


def test_masked_pixels_are_nan_and_come_back_masked(device):
    image = np.ma.masked_equal(np.arange(35).reshape(5, 7), 17)
    result = box(image)
    np.testing.assert_array_equal(result.mask, ndimage.maximum_filter(image.mask, 3))
    np.testing.assert_allclose(result[0], box(image.data)[0], rtol=1e-6)


@pytest.mark.parametrize("channel_axis", [0, 1, 2, 3, -1, "auto"])
def test_channels_keep_their_place(device, rng, channel_axis):
    image = rng.random((2, 5, 6, 3))
    axes = [axis for axis in range(4) if axis != (3 if channel_axis == "auto" else channel_axis % 4)][-2:]
    expected = ndimage.uniform_filter(image, 3, axes=axes)
    np.testing.assert_allclose(box(image, channel_axis=channel_axis), expected, rtol=1e-6)


@pytest.mark.parametrize(("channels", "axis"), [(3, -1), (4, -1), (3, 0), (3, 2)])
def test_grey_functions_take_the_luma(device, rng, channels, axis):
    image = rng.random((2, 5, 6, channels))
    result = grey(np.moveaxis(image, -1, axis), axis)
    np.testing.assert_allclose(result, image[..., :3] @ [0.299, 0.587, 0.114], rtol=1e-6)


def test_result_never_shares_memory_with_the_input(device):
    image = np.ones((5, 6), np.float32)
    grey(image)[...] = 0
    assert image.all()


def test_earlier_results_survive_later_calls(device):
    views = [box(np.full((200, 200), n, np.float32))[3:, 3] for n in range(4)]
    assert [view[0] for view in views] == [0, 1, 2, 3]


@pytest.mark.parametrize("target", ["strided", "input", "resident"])
def test_out(device, rng, target):
    image = rng.random((9, 11), np.float32)
    expected = box(image)
    out = {"strided": np.empty((22, 9), np.float32)[::2].T, "input": image, "resident": gv.asarray(image)}[
        target
    ]
    assert box(image, out=out) is out
    np.testing.assert_array_equal(np.asarray(out), expected)


@pytest.mark.parametrize(
    ("image", "options", "error", "message"),
    [
        (np.ones(5), {}, ValueError, "rows and columns"),
        (np.ones((0, 5)), {}, ValueError, "none of them empty"),
        ([[1, 2], [3]], {}, ValueError, "rectangular"),
        ("photo.png", {}, TypeError, "io.read"),
        (np.ones((3, 3), complex), {}, TypeError, "real numbers"),
        (np.full((3, 3), 1e300), {}, ValueError, "range of float32"),
        (np.ones((72, 128, 7)), {}, ValueError, "channel_axis"),
        (np.ones((8, 8, 2)), {}, ValueError, "pick one band"),
        (np.ones((8, 8)), {"channel_axis": -1}, ValueError, "channel_axis=-1"),
        (np.broadcast_to(1, (1, 2**29)), {}, ValueError, "too large"),
        (np.ones((8, 8)), {"mask": np.ones((8, 7))}, ValueError, "mask must have the shape"),
        (
            np.ones((8, 8)),
            {"out": np.ones((8, 7), np.float32)},
            ValueError,
            "out must have the result's shape",
        ),
        (np.ones((8, 8)), {"out": np.ones((8, 8), np.uint8)}, TypeError, "out must have the result's dtype"),
        (np.ones((8, 8)), {"out": np.broadcast_to(np.float32(1), (8, 8))}, ValueError, "writable"),
        (np.ones((8, 8)), {"device": "tpu"}, ValueError, "'tpu'"),
    ],
)
def test_mistakes_are_named(image, options, error, message):
    with pytest.raises(error, match=message):
        grey(image, **options)
