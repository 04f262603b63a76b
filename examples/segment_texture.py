"""Segment a mosaic of five textures that have the same mean and the same contrast, with no training.

Co-occurrence maps give each pixel a vector of features, and k-means groups the vectors.
"""

import numpy as np
from scipy.cluster.vq import kmeans, vq
from scipy.optimize import linear_sum_assignment

import gpuvision as gv


def cluster(maps: dict[str, np.ndarray], classes: int) -> np.ndarray:
    """Each pixel's class, numbered in no particular order."""
    shape = next(iter(maps.values())).shape[-2:]
    vectors = (
        np.concatenate([values.reshape(-1, *shape) for values in maps.values()]).reshape(-1, np.prod(shape)).T
    )
    vectors = (vectors - vectors.mean(0)) / vectors.std(0)
    centres, _ = kmeans(vectors[::29], classes, seed=0)
    return vq(vectors, centres)[0].reshape(shape)


def segment(image: np.ndarray, classes: int) -> np.ndarray:
    # An axis of offsets keeps the direction of a texture, which their mean would lose.
    return cluster(gv.texture.glcm_maps(image, combine=None), classes)


def matched(labels: np.ndarray, truth: np.ndarray) -> np.ndarray:
    """The labels under the numbering that fits the truth best."""
    overlap = np.zeros((truth.max() + 1,) * 2)
    np.add.at(overlap, (labels, truth), 1)
    return linear_sum_assignment(overlap, maximize=True)[1][labels]


if __name__ == "__main__":
    image, truth = gv.data.texture_mosaic(384)
    print(f"{np.mean(matched(segment(image, 5), truth) == truth):.1%} of the pixels are right")
