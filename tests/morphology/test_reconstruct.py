import numpy as np
import pytest
import skimage.morphology
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from scipy import ndimage

from gpuvision import morphology
from gpuvision._bench.morphology import spiral
from gpuvision._core.program import Program
from tests.strategies import images
from tests.tiling import tiled


def around(connectivity):
    return ndimage.generate_binary_structure(2, connectivity // 4)


@settings(max_examples=15)
@given(limit=images(dtypes=("u1", "u1", "f4")), connectivity=st.sampled_from([4, 8]), sparse=st.booleans())
def test_grey_equals_scikit_image(device, limit, connectivity, sparse):
    marker = limit[::-1] * (limit % 64 == 0) if sparse else limit // 2
    expected = skimage.morphology.reconstruction(
        np.minimum(marker, limit), limit, footprint=around(connectivity)
    )
    result = morphology.reconstruct(marker, limit, connectivity=connectivity)
    assert result.dtype == limit.dtype
    assert_array_equal(result, expected)


@pytest.mark.slow
def test_negative_and_infinite_doubles(device, rng):
    limit = ndimage.gaussian_filter(rng.normal(size=(2, 20, 30)), 1)
    marker = np.where(rng.random(limit.shape) < 0.01, limit, -np.inf)
    expected = [skimage.morphology.reconstruction(*pair) for pair in zip(marker, limit, strict=True)]
    assert_array_equal(morphology.reconstruct(marker, limit), expected)


@pytest.mark.parametrize("connectivity", [4, 8])
def test_binary_equals_scipy_whole_and_in_tiles(device, rng, connectivity):
    limit, marker = rng.random((60, 150)) < 0.48, rng.random((60, 150)) < 0.01
    expected = ndimage.binary_propagation(marker & limit, around(connectivity), limit)
    assert_array_equal(
        morphology.reconstruct(marker, limit, connectivity=connectivity), expected, strict=True
    )
    lazily = tiled(lambda a: morphology.reconstruct(a, limit, connectivity=connectivity), marker, (25, 70))
    assert_array_equal(lazily, expected)


@pytest.mark.parametrize("dtype", [bool, np.uint8])
def test_a_spiral_takes_no_more_launches_than_a_blank_image(device, monkeypatch, dtype):
    limit, launches, launch = spiral((201, 201), 2).astype(dtype), [], Program.launch
    marker = np.zeros_like(limit)
    marker[0, 0] = 1
    monkeypatch.setattr(Program, "launch", lambda *args, **options: launches.append(launch(*args, **options)))
    morphology.reconstruct(marker, marker)
    blank = len(launches)
    assert_array_equal(morphology.reconstruct(marker, limit), limit)
    assert len(launches) == 2 * blank < 250


def test_mistakes():
    with pytest.raises(ValueError, match="limit must have the shape"):
        morphology.reconstruct(np.ones((3, 3)), np.ones((3, 4)))
    with pytest.raises(ValueError, match="inpaint"):
        morphology.reconstruct([[0.0, 0.0]], [[1.0, np.nan]])
    with pytest.raises((TypeError, ValueError), match="reconstruct of grey images"):
        tiled(lambda a: morphology.reconstruct(a, a), np.ones((8, 8)), 4)
