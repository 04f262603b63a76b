"""The rules of docs/arrays.md, on every public function that takes an image. New ones are found unasked."""

import functools
import inspect

import dask
import numpy as np
import pytest

import gpuvision as gv
from gpuvision._selftest.case import difference
from tests.tiling import tiled

FAMILIES = (
    "color",
    "edges",
    "filters",
    "fourier",
    "morphology",
    "relaxation",
    "restoration",
    "texture",
    "threshold",
)
REQUIRED = {
    "colors": 5,
    "cutoff": 0.1,
    "footprint": [[0, 1, 1], [1, 1, 0]],
    "high": 0.3,
    "hit": [[1, 1, 0]],
    "kernel": [[1, 2, 0], [0, -1, 3]],
    "kernel_x": [1, 2, 4],
    "kernel_y": [3, 1],
    "length": 1.5,
    "low": 0.1,
    "min_size": 5,
    "miss": [[0, 0, 1]],
    "order": 4,
    "peaks": [(0.1, 0.2)],
    "psf": [[1, 2, 1], [2, 6, 2], [1, 2, 0]],
    "radii": [1, 2],
    "sigma": 1.2,
    "size": 3,
}
CANNOT_TILE = {
    "fourier.find_peaks",
    "fourier.log_spectrum",
    "fourier.notch",
    "fourier.remove_periodic_noise",
    "fourier.rfft2",
    "morphology.distance_transform",
    "morphology.medial_axis",
    "morphology.thin",
    "restoration.inpaint",
}
TILE_WITH_OVERLAP = {
    "restoration.inverse",
    "restoration.wiener",
    "restoration.richardson_lucy",
    "restoration.total_variation",
}
BINARY = {
    "boundary",
    "count",
    "distance_transform",
    "euler_number",
    "hit_or_miss",
    "label",
    "medial_axis",
    "remove_small",
    "thin",
}


def _functions():
    for family in FAMILIES:
        module = getattr(gv, family)
        for name in module.__all__:
            function = getattr(module, name)
            first, *others = inspect.signature(function).parameters.values()
            if inspect.isfunction(function) and first.name.startswith("image") and first.name != "images":
                needed = {p.name: REQUIRED[p.name] for p in others if p.default is p.empty}
                yield f"{family}.{name}", functools.partial(function, **needed)


FUNCTIONS = dict(_functions())
pytestmark = pytest.mark.parametrize("name", FUNCTIONS)


def picture(name, seed=0, shape=(45, 70)):
    """Whole numbers, which every dtype holds exactly."""
    image = gv.data.harbor((45, 70), noise=4, seed=seed).image.round()[-shape[0] :, : shape[1]]
    if name.partition("morphology.")[2] in BINARY:
        image = np.float32(image > 90)
    image.flags.writeable = False
    return image


def arrays(result):
    """The result's parts on the host, with directions as arrows, since -179.99° is close to 180°."""
    if hasattr(result, "direction"):
        return [np.asarray(result[0]) * np.exp(1j * np.radians(np.asarray(result.direction)))]
    parts = result.values() if isinstance(result, dict) else result if isinstance(result, tuple) else [result]
    return [np.asarray(part) for part in parts]


def assert_close(results, expected, tolerance=1e-3):
    for result, wanted in zip(arrays(results), arrays(expected), strict=True):
        assert difference(result, wanted) <= tolerance


def outcome(function, image, **options):
    try:
        return function(image, **options)
    except ValueError as error:
        return str(error)


def test_has_the_common_keywords_and_an_example(name):
    parameters = inspect.signature(FUNCTIONS[name].func).parameters
    assert (parameters["device"].default, parameters["channel_axis"].default) == (None, "auto")
    assert ">>>" in FUNCTIONS[name].func.__doc__


def test_equal_numbers_give_equal_results(name):
    function, image = FUNCTIONS[name], picture(name)
    expected = arrays(function(image))
    for other in (
        image.astype(np.uint8),
        image.astype(">u2"),
        np.asfortranarray(image, np.int64),
        image.astype(float),
    ):
        for result, wanted in zip(arrays(function(other)), expected, strict=True):
            assert difference(result.astype(wanted.dtype), wanted) <= 1e-6


def test_images_of_a_batch_are_independent(name):
    function, images = FUNCTIONS[name], [picture(name), picture(name, 1)[::-1] * 3]
    batch = arrays(function(np.stack(images)))
    for n, image in enumerate(images):
        own = [part[n] for part in batch]
        if name == "fourier.find_peaks":  # rows of NaN fill the shorter lists up
            own = [own[0][~np.isnan(own[0][:, 0])]]
        assert_close(tuple(own), tuple(arrays(function(image))))


def test_device_arrays_and_out(name):
    function, image = FUNCTIONS[name], picture(name)
    result, expected = function(gv.asarray(image)), function(image)
    assert_close(result, expected, 0)
    if "out" in inspect.signature(function).parameters:
        assert isinstance(result, gv.Array)
        out = np.empty_like(expected, order="F")
        assert function(image, out=out) is out
        assert_close(out, expected, 0)


def test_chunks_leave_no_seams_or_are_refused(name):
    function, image = FUNCTIONS[name], picture(name)
    if name in CANNOT_TILE:
        with pytest.raises(ValueError, match="tiles"):
            function(dask.array.from_array(image, 32))
    else:
        assert_close(
            tiled(function, image, (32, 40)), function(image), 0.02 if name in TILE_WITH_OVERLAP else 1e-3
        )


@pytest.mark.parametrize("kind", ["colour", "1x1", "1x9", "9x2", "flat", "hole", "all NaN"])
def test_awkward_images_end_as_on_numpy(name, kind):
    """In the same result, or the same clear error."""
    image = picture(name)
    image = {
        "colour": np.dstack([image, image[::-1], picture(name, 1)]),
        "1x1": image[:1, :1],
        "1x9": image[-1:, :9],
        "9x2": image[-9:, :2],
        "flat": np.full((12, 19), 7, np.uint8),
        "hole": np.where(np.arange(image.size).reshape(image.shape) == 1000, np.nan, image),
        "all NaN": np.full((12, 19), np.nan),
    }[kind]
    result, expected = (outcome(FUNCTIONS[name], image, device=device) for device in (None, "numpy"))
    if isinstance(expected, str) or isinstance(result, str):
        assert result == expected
        return
    for part, wanted in zip(arrays(result), arrays(expected), strict=True):
        rounding = part.dtype.kind in "fc" and np.allclose(part, wanted, 0, 1e-3, equal_nan=True)
        assert rounding or difference(part, wanted) <= 1e-3
