import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from scipy import ndimage

import gpuvision as gv
from gpuvision import morphology
from tests.strategies import MODES, images
from tests.tiling import tiled

modes = st.sampled_from((None, *MODES))


@st.composite
def footprints(draw, max_side=40):
    sides = st.one_of(st.integers(1, 5), st.integers(1, max_side))
    rng = np.random.default_rng(draw(st.integers(0, 1000)))
    mask = rng.random((draw(sides), draw(sides))) < draw(st.sampled_from([0.1, 0.6, 0.95, 1]))
    mask.flat[rng.integers(mask.size)] = True
    return mask


def by_definition(image, footprint, mode, cval, largest):
    """One pixel of the footprint at a time."""
    reach = max(footprint.shape)
    names = {"reflect": "symmetric", "nearest": "edge", "mirror": "reflect", "wrap": "wrap"}
    if mode in names:
        padded = np.pad(image, reach, names[mode])
    else:
        info = np.iinfo(image.dtype) if image.dtype.kind in "ui" else None
        loser = (info.min if largest else info.max) if info else (-np.inf if largest else np.inf)
        padded = np.pad(image, reach, constant_values=image.dtype.type(cval if mode else loser))
    offsets = (np.argwhere(footprint) - np.array(footprint.shape) // 2) * (-1 if largest else 1) + reach
    shifted = [padded[y : y + image.shape[0], x : x + image.shape[1]] for y, x in offsets]
    return np.max(shifted, 0) if largest else np.min(shifted, 0)


@given(image=images(), footprint=footprints(), mode=modes)
def test_follows_the_definition(device, image, footprint, mode):
    for function, largest in ((morphology.erode, False), (morphology.dilate, True)):
        result = function(image, footprint, mode=mode, cval=7)
        assert result.dtype == image.dtype.newbyteorder("=")
        assert_array_equal(result, by_definition(image, footprint, mode, 7, largest))


@pytest.mark.parametrize("mode", MODES)
def test_equals_scipy(device, rng, mode):
    image = rng.integers(0, 256, (45, 131), np.uint8)
    for footprint in (np.ones((4, 6)), np.ones((21, 40)), np.ones((1, 1)), rng.random((4, 7)) < 0.6):
        for name, theirs in (
            ("erode", "erosion"),
            ("dilate", "dilation"),
            ("opening",) * 2,
            ("closing",) * 2,
        ):
            expected = getattr(ndimage, f"grey_{theirs}")(image, footprint=footprint, mode=mode, cval=90)
            assert_array_equal(getattr(morphology, name)(image, footprint, mode=mode, cval=90), expected)


def test_binary_equals_scipy(device, rng):
    image, footprint = ndimage.uniform_filter(rng.random((70, 90)), 5) > 0.5, rng.random((4, 3)) < 0.6
    assert_array_equal(
        morphology.dilate(image, footprint), ndimage.binary_dilation(image, footprint), strict=True
    )
    expected = ndimage.binary_erosion(image, footprint, border_value=1)
    assert_array_equal(morphology.erode(image, footprint).view(np.uint8), expected)


@pytest.mark.parametrize("shape", [(150, 3), (2, 300), (131, 133)])
@pytest.mark.parametrize("density", [0.01, 1])
@pytest.mark.slow
def test_large_footprints_across_tiles_and_planes(device, rng, shape, density):
    batch, footprint = rng.normal(size=(2, 70, 300)).astype("f4"), rng.random(shape) < density
    expected = ndimage.maximum_filter(batch, footprint=footprint[None], mode="constant", cval=-np.inf)
    assert_array_equal(-morphology.erode(-batch, footprint), expected)


@pytest.mark.parametrize("dtype", ["i1", "i2", "u4", "i4", "u8", "i8", "f2", "f4", "f8"])
def test_every_bit_pattern_is_selected_exactly(device, rng, dtype):
    image = rng.integers(0, 256, (20, 72 * np.dtype(dtype).itemsize), np.uint8).view(dtype)
    for footprint in (morphology.diamond(1), morphology.rectangle(2, 3), morphology.rectangle(16, 1)):
        with np.errstate(invalid="ignore"):
            expected = by_definition(image, footprint, None, 0, False)
            assert_array_equal(morphology.erode(image, footprint), expected, strict=True)


def test_nan_and_masks_spread_over_the_footprint(device):
    image = np.ones((9, 9), np.float32)
    image[4, 4] = np.nan
    spread = np.pad(morphology.disk(2), 2)
    assert_array_equal(np.isnan(morphology.erode(image, morphology.disk(2))), spread)
    assert_array_equal(morphology.dilate(np.ma.masked_invalid(image), morphology.disk(2)).mask, spread)


@given(image=images(dtypes=("u1", "f4")), footprint=footprints(), binary=st.booleans())
def test_opening_and_closing_bracket_the_image_and_are_idempotent(device, image, footprint, binary):
    image = image > 60 if binary else image
    opened, closed = morphology.opening(image, footprint), morphology.closing(image, footprint)
    assert (opened <= image).all()
    assert (image <= closed).all()
    assert_array_equal(morphology.opening(opened, footprint), opened)
    assert_array_equal(morphology.closing(closed, footprint), closed)
    assert_array_equal(morphology.smooth(image, footprint), morphology.closing(opened, footprint))


def test_channels_resident_arrays_and_out(device, rng):
    image, footprint = rng.integers(0, 256, (20, 70, 3), np.uint8), morphology.disk(1)
    expected = ndimage.grey_erosion(image, footprint=footprint[..., None], mode="nearest")
    assert_array_equal(morphology.erode(gv.asarray(image), footprint).numpy(), expected)
    assert_array_equal(morphology.erode(image, footprint, out=image), expected)


def test_conditional_dilation(device, rng):
    image, limit = rng.random((20, 70)) < 0.1, rng.random((20, 70)) < 0.7
    expected = ndimage.binary_dilation(image, np.ones((3, 3))) & limit
    assert_array_equal(morphology.dilate(image, np.ones((3, 3)), limit=limit), expected, strict=True)


@pytest.mark.parametrize("mode", [None, *MODES])
def test_tiles_leave_no_seams(rng, mode):
    image = rng.integers(0, 256, (41, 50), np.uint8)
    for function in (morphology.dilate, morphology.smooth):

        def call(a, function=function):
            return function(a, morphology.line(4, 30), mode=mode)

        assert_array_equal(tiled(call, image, (13, 17)), call(image))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"footprint": 3}, "footprint must be a 2-D array"),
        ({"footprint": np.zeros((3, 3))}, "at least one element"),
        ({"footprint": [[1, np.nan]]}, "finite"),
        ({"footprint": np.broadcast_to(True, (10**6, 10**6))}, "8191"),
        ({"mode": "edge"}, "mode must be one of"),
        ({"mode": "constant", "cval": -1}, "from 0 to 255"),
        ({"mode": "constant", "cval": 0.5}, "whole number"),
    ],
)
def test_mistakes(options, message):
    with pytest.raises(ValueError, match=message):
        morphology.erode(np.ones((4, 4), np.uint8), **{"footprint": [[1]], **options})
