import numpy as np
import pytest
import skimage.measure
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from scipy import ndimage

from gpuvision import morphology
from gpuvision._bench.morphology import spiral
from tests.strategies import images
from tests.tiling import tiled

connectivities = st.sampled_from([4, 8])


def scipy_labels(image, connectivity):
    return ndimage.label(image, ndimage.generate_binary_structure(2, connectivity // 4))[0]


@given(
    image=images(max_side=200),
    level=st.sampled_from([0, 20, 105, 150, 230, 255]),
    connectivity=connectivities,
)
def test_equals_scipy_and_scikit_image(device, image, level, connectivity):
    image = np.where(image > level, image, 0)
    expected = scipy_labels(image > 0, connectivity)
    labels = morphology.label(image, connectivity)
    assert_array_equal(labels, expected, strict=True)
    assert (np.diff(np.unique(labels[labels > 0], return_index=True)[1]) > 0).all()
    assert morphology.count(image, connectivity) == expected.max()
    euler = skimage.measure.euler_number(image > 0, connectivity // 4)
    assert morphology.euler_number(image, connectivity) == euler
    large = (np.bincount(expected.ravel()) >= 5)[expected] & (image > 0)
    assert_array_equal(morphology.remove_small(image, 5, connectivity=connectivity), large, strict=True)


@pytest.mark.parametrize("connectivity", [4, 8])
def test_hard_patterns_in_a_batch(device, rng, connectivity):
    y, x = np.indices((301, 257))
    comb = (x % 2 == 0) | (y == 300)
    batch = np.stack(
        [(x + y) % 2 == 0, comb, comb[::-1], spiral(x.shape, 2), x < 0, x >= 0, rng.random(x.shape) < 0.5]
    )
    assert_array_equal(morphology.label(batch, connectivity), [scipy_labels(a, connectivity) for a in batch])


def test_a_row_longer_than_a_group_of_words(device, rng):
    image = rng.random((3, 20001)) < 0.6
    assert_array_equal(morphology.label(image), scipy_labels(image, 8))


def test_every_number_but_zero_is_an_object_and_nan_is_not(device):
    row = np.tile(np.float32([-1, 0, 1e-42, -0.0, np.inf, np.nan]), 12)
    assert morphology.count(row[None]) == 36
    assert morphology.count(row[None, :6]) == 3


@given(
    seed=st.integers(0, 100),
    chunks=st.tuples(st.integers(1, 2), st.integers(7, 25), st.integers(7, 33)),
    density=st.sampled_from([0, 0.3, 0.45, 0.6]),
    connectivity=connectivities,
    name=st.sampled_from(["label", "label", "count", "euler_number", "remove_small"]),
)
def test_tiles_join(seed, chunks, density, connectivity, name):
    batch = np.random.default_rng(seed).random((2, 22, 29)) < density
    options = {"connectivity": connectivity} | ({"min_size": 9} if name == "remove_small" else {})

    def call(a):
        return getattr(morphology, name)(a, **options)

    assert_array_equal(tiled(call, batch, chunks), call(batch), strict=True)


def test_tiles_join_on_each_device(device, rng):
    image = rng.random((50, 140)) < 0.42
    assert_array_equal(tiled(morphology.label, image, (17, 65)), scipy_labels(image, 8))


def test_mistakes():
    with pytest.raises(ValueError, match="connectivity must be one of 4, 8, not 2"):
        morphology.label([[1]], 2)
    with pytest.raises(ValueError, match="min_size"):
        morphology.remove_small([[1]], -1)
