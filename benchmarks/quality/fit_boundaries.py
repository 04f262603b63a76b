"""Fits the weights of `edges.boundaries` on the training photographs of BSDS500, and writes them in place.

Run from the checkout: python -m benchmarks.quality.fit_boundaries
"""

from pathlib import Path

import numpy as np
from scipy import ndimage, special

import gpuvision as gv
from benchmarks.quality import bsds
from gpuvision._core.operation import Tile
from gpuvision.edges import _boundary_cues, _boundary_evidence

TARGET = Path(gv.edges.__file__).with_name("_boundary_weights.py")
NEAR = np.hypot(*np.ogrid[-3:4, -3:4]) <= 2.9  # how closely people follow an outline
GREY_EVERY = 6  # these photographs count once more without colour, so that grey images work too
THRESHOLDS = (0.22, 0.25, 0.28)


def examples(image, truths):
    """The candidates, their features, and how much each is worth."""
    planes = gv.get_device().upload(np.moveaxis(np.atleast_3d(image), 2, 0)[None])
    cues = [cue.numpy() for cue in _boundary_cues.survey_cues("fit", Tile.whole(planes, 4), planes)]
    candidates = cues[0][0].copy()
    drawn = np.array([ndimage.binary_dilation(truth, NEAR)[candidates] for truth in truths])
    # Precision asks whether anyone drew a pixel, and recall how many did.
    worth = (drawn.any(0) + drawn.mean(0)) / 2
    return candidates, np.array(list(_boundary_evidence.features(cues)), np.float32).T, worth


def logistic_regression(batches, penalty=1e-4):
    """Newton's method, with a slight pull toward 0."""
    size, count = len(_boundary_evidence.FEATURES), sum(len(worth) for _, _, worth in batches)
    weights = np.zeros(size)
    for _ in range(7):
        slope, curvature = penalty * weights, penalty * np.eye(size)
        for _, features, worth in batches:
            p = special.expit(features @ weights)
            slope += (p - worth) @ features / count
            curvature += (features.T * (p * (1 - p))) @ features / count
        weights -= np.linalg.solve(curvature, slope)
    return weights


def marked(candidates, features, weights, threshold):
    edges = candidates.copy()
    edges[candidates] = special.expit(features @ weights) >= threshold
    return edges


def main():
    photographs = bsds.load("train")
    coloured = [examples(*photograph) for photograph in photographs]
    grey = [examples(gv.color.to_gray(image), truths) for image, truths in photographs[::GREY_EVERY]]
    weights = logistic_regression(coloured + grey)
    scores = {}
    for threshold in THRESHOLDS:
        maps = (marked(candidates, features, weights, threshold) for candidates, features, _ in coloured)
        scores[threshold] = bsds.score(maps, photographs).f
        print(f"threshold {threshold}: F {scores[threshold]:.4f}")
    weights[0] -= special.logit(max(scores, key=scores.get))  # which puts the best threshold at 0.5
    lines = [
        f'    "{name}": {w:.4f},\n' for name, w in zip(_boundary_evidence.FEATURES, weights, strict=True)
    ]
    TARGET.write_text(
        '"""Written by benchmarks/quality/fit_boundaries.py, from the training photographs of BSDS500."""\n\n'
        f"WEIGHTS = {{\n{''.join(lines)}}}\n"
    )


if __name__ == "__main__":
    main()
