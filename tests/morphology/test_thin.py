import functools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from scipy import ndimage

from gpuvision import morphology

METHODS = ("zhang_suen", "holt", "stentiford")
SKELETONS = {method: functools.partial(morphology.thin, method=method) for method in METHODS} | {
    "prepared": functools.partial(morphology.thin, prepare=True),
    "medial_axis": morphology.medial_axis,
}
every_skeleton = pytest.mark.parametrize("skeleton", SKELETONS.values(), ids=SKELETONS)
RING = ((-1, 0), (-1, 1), (0, 1), (1, 1), (1, 0), (1, -1), (0, -1), (-1, -1))


def assert_same_topology(thinned, image):
    """Each object holds one object of the skeleton, and each part of the new background one of the old."""
    assert not (thinned & ~image).any()
    old, new = np.pad(image, 1), np.pad(thinned, 1)
    for outer, inner, around in ((old, new, np.ones((3, 3))), (~new, ~old, None)):
        labels, count = ndimage.label(outer, around)
        assert ndimage.label(inner, around)[1] == len(np.unique(labels[inner])) == count


def blobs(seed, shape, sigma, level=0.0):
    return ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=shape), sigma) > level


def thin_by_loop(image, method):
    """The methods as Parker's chapter 6 words them, a pixel at a time, with the documented guards."""
    image = np.pad(image, 2).astype(int)

    def ring(y, x):
        return [image[y + dy, x + dx] for dy, dx in RING]

    def edge(y, x):
        p = ring(y, x)
        return image[y, x] and 3 <= sum(p) <= 6 and sum(p[k - 1] < p[k] for k in range(8)) == 1

    def zhang_suen(y, x, turn):
        n, e, s, w = np.roll(ring(y, x)[::2], turn)
        lone = image[y : y + 2, x : x + 2].sum() == image[y - 1 : y + 3, x - 1 : x + 3].sum() == 4
        return edge(y, x) and not (n * e * s or e * s * w or lone)

    def holt(y, x, _):
        (n, e, s, w), east, south = ring(y, x)[::2], edge(y, x + 1), edge(y + 1, x)
        return edge(y, x) and not (
            (east and n * s) or (south and w * e) or (east and south and edge(y + 1, x + 1))
        )

    def staircase(y, x, flip):
        windows = (
            image[y - 1 : y + 2, x - 1 : x + 2][::flip],
            image[y - 1 : y + 2, x - 1 : x + 2][::flip, ::-1],
        )
        return any(a[0, 1] * a[1, 0] and not (a[0, 0] or a[2, 2] or a[1, 2] * a[2, 1]) for a in windows)

    def stentiford(y, x, side):
        white = 1 - np.array(ring(y, x))
        yokoi = sum(white[k] - white[k] * white[k + 1] * white[(k + 2) % 8] for k in (0, 2, 4, 6))
        return white[side] and not white[side - 4] and white.sum() < 7 and yokoi == 1

    stages = {
        "zhang_suen": [[(zhang_suen, 0), (zhang_suen, 2)]],
        "holt": [[(holt, 0)], [(staircase, 1), (staircase, -1), (holt, 0)]],
        "stentiford": [[(stentiford, side) for side in (0, 6, 4, 2)]],
    }
    for passes in stages[method]:
        before = None
        while before != image.sum():
            before = image.sum()
            for deletes, option in passes:
                for y, x in [at for at in np.argwhere(image) if deletes(*at, option)]:
                    image[y, x] = 0
    return image[2:-2, 2:-2] > 0


@pytest.mark.parametrize("method", METHODS)
def test_follows_the_printed_rules(device, method):
    image = np.vstack([blobs(0, (12, 70), 1.5), blobs(1, (8, 70), 0), np.zeros((5, 70), bool)])
    image[-3:-1, [10, 11, 63, 64]] = True
    assert_array_equal(morphology.thin(image, method), thin_by_loop(image, method), strict=True)


@every_skeleton
@pytest.mark.slow
def test_every_4_by_4_pattern_keeps_its_objects_and_holes(skeleton):
    patterns = (np.arange(1 << 16)[:, None] >> np.arange(16) & 1).astype(bool).reshape(256, 256, 4, 4)
    image = np.pad(patterns, ((0, 0), (0, 0), (0, 1), (0, 1))).swapaxes(1, 2).reshape(1280, 1280)
    assert_same_topology(skeleton(image), image)


@every_skeleton
@settings(max_examples=10)
@given(
    seed=st.integers(0, 1000),
    shape=st.tuples(st.integers(1, 70), st.integers(1, 140)),
    sigma=st.sampled_from([0, 0.7, 2]),
    level=st.sampled_from([0, -0.1, -1]),
)
def test_keeps_objects_and_holes_as_the_reference_does(device, skeleton, seed, shape, sigma, level):
    image = blobs(seed, shape, sigma, level / (1 + sigma))
    thinned = skeleton(image)
    assert_same_topology(thinned, image)
    assert_array_equal(thinned, skeleton(image, device="numpy"))


@every_skeleton
def test_a_2_by_2_block_stays(device, skeleton):
    assert skeleton(np.ones((2, 2))).any()
    assert skeleton(np.pad(np.ones((2, 2)), 2)).any()


@pytest.mark.parametrize("name", SKELETONS)
@pytest.mark.parametrize("width", [1.5, 2, 2.5, 3, 4, 7, 12])
def test_a_stroke_shortens_by_no_more_than_its_width(name, width):
    angles, (y, x) = np.radians(np.arange(0, 180, 5))[:, None, None, None], np.mgrid[-35:35, -35:35]
    shifts = np.array([0, 0.3, 0.5])[:, None, None]
    along, across = x * np.cos(angles) + y * np.sin(angles), y * np.cos(angles) - x * np.sin(angles) + shifts
    strokes = (np.abs(along) <= 28) & (-width / 2 <= across) & (across < width / 2)
    thinned = SKELETONS[name](strokes)
    smoothed_tip = 2**0.5 if name == "prepared" else 0  # deleting a tip is what smoothing is for
    for toward in (along, -along):
        ends = [np.where(each, toward, -np.inf).max((2, 3)) for each in (strokes, thinned)]
        assert (ends[0] - ends[1]).max() <= width + smoothed_tip


@pytest.mark.parametrize("method", METHODS)
def test_a_skeleton_is_left_as_it_is(method):
    thinned = morphology.thin(blobs(0, (200, 200), 1, -0.2), method)
    assert_array_equal(morphology.thin(thinned, method), thinned)


def test_preparation_removes_a_spur_and_deepens_a_notch(device):
    hairy = np.pad(np.ones((7, 80), bool), 3)
    hairy[1:3, 63] = True
    assert morphology.thin(hairy, "stentiford")[1:6, 63].all()
    assert not morphology.thin(hairy, "stentiford", prepare=True)[:5].any()
    notched = np.pad(np.ones((24, 15), bool), ((2, 2), (57, 2)))
    notched[:8, 64] = False
    deeper = notched.copy()
    deeper[:11, 64] = False
    for flip in (1, -1):
        assert_array_equal(morphology.thin(notched[::flip], prepare=True), morphology.thin(deeper[::flip]))


def test_the_discs_on_the_medial_axis_cover_the_objects(device):
    image = np.pad(blobs(0, (90, 130), 5), 1)
    axis, distance = morphology.medial_axis(image), ndimage.distance_transform_edt(image)
    gaps = np.linalg.norm(np.argwhere(image)[:, None] - np.argwhere(axis), axis=2)
    assert (gaps < distance[axis] + 1).any(1).mean() > 0.99
    assert axis.sum() < 0.2 * image.sum()


def test_mistakes():
    with pytest.raises(ValueError, match="method must be one of 'zhang_suen', 'holt', 'stentiford'"):
        morphology.thin([[1]], "zhang")
