"""The table of skeletons in docs/morphology.md: ``python benchmarks/quality/morphology.py``."""

import functools

import numpy as np
import skimage.morphology
from scipy import ndimage

import gpuvision as gv

SKELETONS = {
    "`thin`, holt": gv.morphology.thin,
    "`thin`, holt, `prepare=True`": functools.partial(gv.morphology.thin, prepare=True),
    "`thin`, zhang_suen": functools.partial(gv.morphology.thin, method="zhang_suen"),
    "`thin`, stentiford": functools.partial(gv.morphology.thin, method="stentiford"),
    "`medial_axis`": gv.morphology.medial_axis,
    "scikit-image `skeletonize`": skimage.morphology.skeletonize,
    "scikit-image `medial_axis`": functools.partial(skimage.morphology.medial_axis, rng=0),
}


def strokes(count=400, side=96, seed=0):
    """Straight strokes 60 long and 2 to 12 wide, at any angle, with each pixel's place along and across."""
    rng, (y, x) = np.random.default_rng(seed), np.indices((side, side)) - side / 2
    angle, width, shift = (rng.uniform(*ends, (count, 1, 1)) for ends in ((0, np.pi), (2, 12), (0, 1)))
    along, across = x * np.cos(angle) + y * np.sin(angle), y * np.cos(angle) - x * np.sin(angle) + shift
    return (np.abs(along) <= 30) & (np.abs(across) <= width / 2), along, across, width.ravel()


def reach(masks, along):
    return np.stack([np.where(masks, toward, -np.inf).max((1, 2)) for toward in (along, -along)])


def coverage(skeleton, image):
    """The share of the objects within the largest discs that fit around the skeleton's pixels."""
    covered, (y, x) = np.zeros_like(image), np.indices(image.shape)
    distance = ndimage.distance_transform_edt(image)
    for cy, cx in np.argwhere(skeleton):
        covered |= np.hypot(y - cy, x - cx) < distance[cy, cx]
    return covered[image].mean()


def main():
    image, along, across, width = strokes()
    blobs = np.pad(ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(256, 256)), 6) > 0, 1)
    print(
        "| skeleton | most lost at an end, in widths | distance from the centre line | "
        "ends per stroke | blobs covered |"
    )
    print("|---|---|---|---|---|")
    for name, skeleton in SKELETONS.items():
        thinned = skeleton(image.reshape(-1, image.shape[2])).reshape(image.shape)
        lost = ((reach(image, along) - reach(thinned, along)) / width).max()
        offset = np.abs(across[thinned & (np.abs(along) < 18)]).mean()
        ends = (thinned & (ndimage.correlate(thinned * 1, np.ones((1, 3, 3))) == 2)).sum() / len(image)
        print(f"| {name} | {lost:.2f} | {offset:.2f} | {ends:.1f} | {coverage(skeleton(blobs), blobs):.1%} |")


if __name__ == "__main__":
    main()
