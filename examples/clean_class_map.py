"""Clean up the output of a per-pixel classifier with relaxation labelling.

A scene of five kinds of ground and some narrow roads is seen in six noisy bands. Any classifier that gives
class probabilities will do; this one compares each pixel with the mean of each class.
"""

import numpy as np
from scipy import ndimage, special

import gpuvision as gv

CLASSES = 6


def classified_scene(noise: float, seed: int = 0, side: int = 256) -> tuple[np.ndarray, np.ndarray]:
    """(classes, H, W) probabilities, and each pixel's true class."""
    truth = gv.data.texture_mosaic(side).truth
    truth[ndimage.binary_dilation(gv.data.curves(side, count=6, seed=seed).truth, np.ones((2, 2)))] = 5
    spectra = np.eye(CLASSES)
    bands = spectra[truth] + np.random.default_rng(seed).normal(0, noise, (side, side, CLASSES))
    distances = ((bands - spectra[:, None, None]) ** 2).sum(-1)
    return special.softmax(-distances / (2 * noise**2), axis=0), truth


def cleaned(probabilities: np.ndarray) -> np.ndarray:
    """Each class supports itself at the pixels around it."""
    like_supports_like = np.tile(np.eye(CLASSES), (3, 3, 1, 1))
    return gv.relaxation.relax(probabilities, like_supports_like, gain=9)


def accuracy(probabilities: np.ndarray, truth: np.ndarray) -> float:
    """The mean over the classes, so that the roads count as much as a field."""
    return ndimage.mean(probabilities.argmax(0) == truth, truth, range(CLASSES)).mean()


if __name__ == "__main__":
    probabilities, truth = classified_scene(noise=0.7)
    print(f"classifier alone: {accuracy(probabilities, truth):.1%}")
    print(f"after relaxation: {accuracy(cleaned(probabilities), truth):.1%}")
