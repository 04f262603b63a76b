"""The tables of docs/texture.md. Run from the checkout: python -m benchmarks.quality.texture"""

import os
from functools import partial
from pathlib import Path

import numpy as np

import gpuvision as gv
from examples.segment_texture import cluster, matched

SEEDS = range(100, 105)  # none of them served to choose anything

DESCRIPTORS = {
    "`glcm_maps`": gv.texture.glcm_maps,
    "`glcm_maps`, `combine=None`": partial(gv.texture.glcm_maps, combine=None),
    "`sum_difference`, `combine=None`": partial(gv.texture.sum_difference, combine=None),
    "`laws_energy`": gv.texture.laws_energy,
    "`curvature`": gv.texture.curvature,
    "`local_moments`": gv.texture.local_moments,
    "`edge_density`": gv.texture.edge_density,
    "`vector_dispersion`": gv.texture.vector_dispersion,
    "`hurst`": gv.texture.hurst,
}


def maps_of(descriptor, image):
    maps = descriptor(image)
    return maps if isinstance(maps, dict) else {"only": maps}


def mosaic_accuracy(descriptor):
    scenes = (gv.data.texture_mosaic(384, seed=seed) for seed in SEEDS)
    return np.mean(
        [matched(cluster(maps_of(descriptor, image), 5), truth) == truth for image, truth in scenes]
    )


def material_accuracy(descriptor, folder):
    """Linear discriminants, fitted on one photograph of each material and tried on the other."""
    sets = []
    for number in (1, 2):
        photographs = [gv.io.read(path) for path in sorted(folder.glob(f"*-{number}.png"))]
        standard = [128 + 30 * (image - image.mean()) / image.std() for image in photographs]
        stacks = [
            np.concatenate([m.reshape(-1, a.size) for m in maps_of(descriptor, a).values()]) for a in standard
        ]
        sets.append([stack.T[::7].astype(float) for stack in stacks])
    hits = []
    for train, test in (sets, sets[::-1]):
        means = np.array([vectors.mean(0) for vectors in train])
        weights = means @ np.linalg.pinv(sum(np.atleast_2d(np.cov(vectors.T)) for vectors in train))
        for material, vectors in enumerate(test):
            hits.append(np.mean((vectors @ weights.T - (weights * means).sum(1) / 2).argmax(1) == material))
    return np.mean(hits)


def largest_errors():
    """Of all features, as a share of each map's largest value, against float64 features of `glcm`."""
    image = gv.data.texture_mosaic(256, seed=100).image
    points = np.random.default_rng(0).integers(0, 256, (60, 2))
    for levels, window in ((8, 3), (32, 15), (256, 15), (256, 101)):
        options, r = {"levels": levels, "range": (0, 256), "offsets": [(-1, 1)]}, window // 2
        maps, errors = gv.texture.glcm_maps(image, window, features=None, **options), []
        for y, x in points:
            counts = gv.texture.glcm(image[max(y - r, 0) : y + r + 1, max(x - r, 0) : x + r + 1], **options)
            for name, (value,) in gv.texture.glcm_features(counts).items():
                errors.append((abs(maps[name][y, x] - value) / np.abs(maps[name]).max(), name))
        print(f"{levels} levels, window {window}: {max(errors)[0]:.1e} ({max(errors)[1]})")


if __name__ == "__main__":
    data = os.environ.get("GPUVISION_TEST_DATA")
    for name, descriptor in DESCRIPTORS.items():
        materials = f"{material_accuracy(descriptor, Path(data, 'textures')):.0%}" if data else "no data"
        print(f"| {name} | {mosaic_accuracy(descriptor):.0%} | {materials} |", flush=True)
    largest_errors()
