import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from scipy import ndimage

from gpuvision import edges
from gpuvision._bench.morphology import spiral
from tests.strategies import images
from tests.tiling import tiled


def propagated(strength, low, high):
    return ndimage.binary_propagation(strength > high, np.ones((3, 3)), strength > low)


@given(
    image=images(max_side=200),
    low=st.sampled_from([-1, 100, 150.5, 200]),
    high=st.sampled_from([200, 253, 300]),
)
def test_equals_propagation(device, image, low, high):
    assert_array_equal(edges.hysteresis(image, low, high), propagated(image, low, high), strict=True)


def test_follows_a_spiral_to_its_end_and_no_further_than_a_gap(device):
    strength = np.stack([spiral((301, 333), 2)] * 2).astype(np.uint8)
    strength[:, 0, 0], strength[1, 100, 166] = 2, 0
    kept = edges.hysteresis(strength, 0, 1)
    assert_array_equal(kept[0], strength[0] > 0)
    assert_array_equal(kept[1], propagated(strength[1], 0, 1))
    assert 0 < kept[1].sum() < 0.95 * kept[0].sum()


def test_nan_is_no_edge(device):
    row = np.tile([9, 3, np.nan, 3, 0], 14)
    assert_array_equal(edges.hysteresis([row], 2, 5)[0], np.tile([True, True, False, False, False], 14))


def test_tiles_join(device, rng):
    for strength in (rng.random((60, 150)), 0.7 * spiral((60, 150), 2) + np.pad([[1]], ((0, 59), (0, 149)))):
        result = tiled(lambda a: edges.hysteresis(a, 0.6, 0.995), strength, (21, 70))
        assert_array_equal(result, propagated(strength, 0.6, 0.995))


def test_mistakes():
    with pytest.raises(ValueError, match="low must be at most high"):
        edges.hysteresis([[1]], 5, 2)
    with pytest.raises(ValueError, match="high must be a finite number"):
        edges.hysteresis([[1]], 5, np.nan)
