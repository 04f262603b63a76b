import numpy as np
import pytest

from gpuvision._core.histogram import histogram
from gpuvision._core.layout import Region
from gpuvision._core.levels import Bins


def by_definition(values, low, high, count):
    values = values[~np.isnan(values)].astype(float)
    return np.bincount(
        np.floor((values - low) / (high - low) * count).clip(0, count - 1).astype(int), minlength=count
    )


@pytest.mark.parametrize("count", [2, 7, 256, 5000])
@pytest.mark.parametrize(("low", "high"), [(0, 1), (-3, 3), (1000, 1000.01), (-1e30, 3e38), (0.1, 0.7)])
def test_values_on_and_beside_each_edge(device, low, high, count):
    edges = np.linspace(low, high, count + 1).astype(np.float32)
    values = np.stack(
        [edges, np.nextafter(edges, np.float32(np.inf)), np.nextafter(edges, np.float32(-np.inf))]
    )
    values[np.abs(values) < 1e-37] = 0
    values[0, :3] = np.nan, np.inf, -np.inf
    counts = histogram(device.upload(values[None]), Region.whole(values), Bins(low, high, count))
    np.testing.assert_array_equal(counts[0], by_definition(values, low, high, count))


@pytest.mark.parametrize(("dtype", "side"), [("u1", 9), ("u1", 70), ("u2", 600)])
def test_each_plane_has_its_own_range_within_a_region(device, rng, dtype, side):
    planes = rng.integers(0, np.iinfo(dtype).max, (2, side, side + 3), dtype, endpoint=True)
    region = Region(1, 2, side - 1, side)
    counts = histogram(device.upload(planes), region, Bins([0, 20], [255, 200], 32))
    np.testing.assert_array_equal(counts[0], by_definition(planes[0][region.slices], 0, 255, 32))
    np.testing.assert_array_equal(counts[1], by_definition(planes[1][region.slices], 20, 200, 32))


def test_an_empty_range_puts_all_in_the_first_bin(device):
    planes = np.full((1, 3, 20), 5, np.float32)
    assert histogram(device.upload(planes), Region.whole(planes), Bins(5, 5, 4)).tolist() == [[60, 0, 0, 0]]
