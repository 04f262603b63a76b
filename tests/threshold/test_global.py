import itertools
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from scipy import ndimage
from skimage import filters

import gpuvision as gv
from tests.strategies import images
from tests.threshold import criteria
from tests.tiling import tiled

METHODS = sorted(gv.threshold.compare([[0, 1]], device="numpy"))


def blobs(seed=0, shape=(45, 53)):
    """Light objects on a dark ground, from about 20 to 230."""
    rng = np.random.default_rng(seed)
    objects = ndimage.gaussian_filter(rng.normal(size=shape), 3) > 0.03
    return ndimage.gaussian_filter(70.0 + 100 * objects, 0.7) + rng.normal(size=shape) * (9 + 7 * objects)


def eight_bits(seed=0):
    return blobs(seed).astype(np.uint8)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("criterion", criteria.ALL, ids=lambda criterion: criterion.__name__)
def test_equals_a_search_of_its_criterion(criterion, seed):
    image = eight_bits(seed)
    method = getattr(gv.threshold, criterion.__name__)
    assert method(image, device="numpy") == criteria.search(criterion, image)


@pytest.mark.parametrize("image", [eight_bits(), (blobs(1) * 250).astype(np.uint16)], ids=["8", "16"])
def test_equals_scikit_image(device, image):
    histogram = np.bincount(image.ravel())
    assert gv.threshold.otsu(image) == criteria.search(criteria.otsu, image)
    assert abs(gv.threshold.otsu(image) - filters.threshold_otsu(image)) <= len(histogram) // 256
    assert gv.threshold.isodata(image) == filters.threshold_isodata(image)
    assert gv.threshold.mean(image) == pytest.approx(image.mean(), rel=1e-12)
    for percent in (0, 15, 50, 99):
        assert gv.threshold.percentile(image, percent) == np.percentile(image, percent, method="inverted_cdf")


def test_floats_are_within_one_of_scikit_images_bins(device):
    image = blobs() / 255
    for ours, theirs in [("otsu", filters.threshold_otsu), ("isodata", filters.threshold_isodata)]:
        assert getattr(gv.threshold, ours)(image) == pytest.approx(theirs(image), abs=np.ptp(image) / 256)
    assert gv.threshold.mean(image) == pytest.approx(image.mean(), rel=1e-6)


def test_two_peaks_takes_the_valley_and_not_the_first_peaks_neighbour():
    counts = [9, 30, 28, 12, 5, 2, 4, 7, 8, 1]
    assert gv.threshold.two_peaks([np.repeat(np.arange(10), counts)], device="numpy") == 5


def test_edge_pixels_follows_its_definition(device):
    image = eight_bits()
    size = np.abs(ndimage.laplace(image.astype(int), mode="nearest"))
    chosen = image[size >= np.percentile(size, 90, method="inverted_cdf")]
    assert gv.threshold.edge_pixels(image, 90) == criteria.search(criteria.otsu, chosen)


@given(images(max_side=30))
def test_any_dtype_and_layout_gives_the_same_split_with_no_empty_class(device, image):
    found = gv.threshold.compare(image)
    assert found == gv.threshold.compare(image.astype(np.uint8), device="numpy")
    for t in found.values():
        assert type(t) is np.float64
        assert image.min() <= t < image.max() or image.min() == t == image.max()


@pytest.mark.parametrize(
    ("gain", "offset"), [(1 / 255, 0), (257, 0), (0.037, 1000), (3e-12, 0), (1e20, -3e22)]
)
def test_follows_gain_and_offset(device, gain, offset):
    image = eight_bits()
    plain, changed = gv.threshold.compare(image), image * float(gain) + offset
    for name, t in gv.threshold.compare(changed).items():
        np.testing.assert_array_equal(changed > t, image > plain[name], name)


def test_follows_gain_and_offset_on_continuous_values(device):
    image = blobs()
    plain = gv.threshold.compare(image)
    for name, t in gv.threshold.compare(image * 0.013 - 7).items():
        assert (t + 7) / 0.013 == pytest.approx(plain[name], abs=np.ptp(image) / 200), name


@pytest.mark.parametrize(
    "value", [np.uint8(0), np.uint16(700), np.float32(0.1), 0.7, -1 / 3, 2**40 + 1, True]
)
def test_one_value_gives_that_value(device, value):
    image = np.full((5, 7), value)
    assert set(gv.threshold.compare(image).values()) == {value}
    assert gv.threshold.multi_otsu(np.stack([image] * 2)).tolist() == [[value] * 2] * 2


def test_two_float64_values_are_kept_apart(device):
    image = np.array([[0.7, 0.7, 0.9, 0.7, 0.9]])
    for t in gv.threshold.compare(image).values():
        np.testing.assert_array_equal(image > t, image == 0.9)


def test_missing_pixels_are_left_out(device):
    image = eight_bits()
    valid = np.indices(image.shape)[1] < 30
    holed = np.where(valid, image, np.nan)
    holed[0, -2:] = np.inf, -np.inf
    expected = gv.threshold.compare(image[:, :30])
    found = gv.threshold.compare(holed)
    assert found == gv.threshold.compare(image, mask=valid)
    assert found == gv.threshold.compare(np.ma.array(image, mask=~valid))
    assert found.pop("edge_pixels") == pytest.approx(expected.pop("edge_pixels"), abs=5)
    assert found == expected
    assert np.isnan(list(gv.threshold.compare(image, mask=np.zeros_like(valid)).values())).all()


def test_each_image_of_a_long_batch_has_its_own(device, rng):
    batch = rng.random((2, 35, 6, 7), np.float32) * rng.uniform(1, 99, (2, 35, 1, 1))
    found = gv.threshold.otsu(batch)
    assert found.tolist() == [[gv.threshold.otsu(image, device="numpy") for image in row] for row in batch]


def test_colour_is_taken_as_luma(device):
    image = eight_bits()
    assert gv.threshold.otsu(np.dstack([image] * 3)) == gv.threshold.otsu(image)


@pytest.mark.parametrize("name", METHODS)
def test_compare_holds_each_methods_own_answer(name):
    with gv.use("numpy"):
        assert gv.threshold.compare(blobs())[name] == getattr(gv.threshold, name)(blobs())


@pytest.mark.parametrize("name", ["otsu", "edge_pixels", "multi_otsu"])
@pytest.mark.parametrize("image", [eight_bits(), blobs()], ids=["uint8", "float"])
def test_tiles_share_one_threshold(device, name, image):
    method = getattr(gv.threshold, name)
    np.testing.assert_array_equal(tiled(method, image, (20, 30)), method(image))


@pytest.mark.parametrize("classes", [2, 3, 4])
def test_multi_otsu_equals_scikit_image(device, classes):
    image = eight_bits()
    found = gv.threshold.multi_otsu(image, classes)
    np.testing.assert_array_equal(found, filters.threshold_multiotsu(image, classes))


def test_multi_otsu_equals_an_exhaustive_search_on_many_levels(rng):
    pixels = np.sort(rng.normal([9000, 20000, 41000], 5000, (130, 3)).clip(0).astype(np.uint16), None)
    sums = np.cumsum(np.append(0.0, pixels))

    def merit(cuts):
        return sum((sums[b] - sums[a]) ** 2 / (b - a) for a, b in itertools.pairwise((0, *cuts, len(pixels))))

    cuts = np.array(max(itertools.combinations(range(1, len(pixels)), 2), key=merit))
    np.testing.assert_array_equal(gv.threshold.multi_otsu([pixels], device="numpy"), pixels[cuts - 1])


def test_multi_otsu_needs_little_memory_for_sixteen_bits(rng):
    image = rng.integers(0, 65536, (512, 512), np.uint16)
    tracemalloc.start()
    found = gv.threshold.multi_otsu(image, 5, device="numpy")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6
    np.testing.assert_allclose(found, 65536 * np.arange(1, 5) / 5, rtol=0.02)


def test_multi_otsu_repeats_a_threshold_if_values_run_out():
    assert gv.threshold.multi_otsu([[3, 8, 20]], 5, device="numpy").tolist() == [3, 8, 8, 8]


@pytest.mark.parametrize(
    ("name", "options"),
    [("percentile", {"percent": 101}), ("edge_pixels", {"percent": -1}), ("multi_otsu", {"classes": 1})],
)
def test_bad_arguments_are_named(name, options):
    with pytest.raises(ValueError, match=next(iter(options))):
        getattr(gv.threshold, name)(np.eye(5), **options)
