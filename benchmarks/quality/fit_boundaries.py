"""Fits the weights of `edges.boundaries` on the training photographs of BSDS500, and writes them in place.

Run from the checkout: python -m benchmarks.quality.fit_boundaries
"""

from pathlib import Path

import numpy as np
from scipy import ndimage, special

import gpuvision as gv
from benchmarks.quality import bsds
from gpuvision._core.operation import Tile
from gpuvision.edges import _boundary_cues, _boundary_evidence, _boundary_support

TARGET = Path(gv.edges.__file__).with_name("_boundary_weights.py")
NEAR = np.hypot(*np.ogrid[-3:4, -3:4]) <= 2.9  # how closely people follow an outline
GREY_EVERY = 6  # these photographs count once more without colour, so that grey images work too
# Matching one to one rewards spreading the outlines over the photographs, which a fit pixel by pixel cannot
# see. So this weight is not fitted; it scored best on the training photographs.
CROWDING = -0.5
THRESHOLDS = (0.25, 0.28, 0.31)


def cues_of(image):
    planes = gv.get_device().upload(np.moveaxis(np.atleast_3d(image), 2, 0)[None])
    return _boundary_cues.survey_cues("fit", Tile.whole(planes, 4), planes)


def table(features):
    return np.array(list(features), np.float32).T


def evidence_features(image):
    """The candidates, and a row for each."""
    cues = [cue.numpy() for cue in cues_of(image)]
    return cues[0][0].copy(), table(_boundary_evidence.features(*cues, frame=(0, 0, 0, 0)))


def support_features(image, weights):
    evidence = _boundary_evidence.weigh_evidence(*cues_of(image), frame=(0, 0, 0, 0), weights=weights)
    planes = _boundary_support.survey_support(Tile.whole(evidence[0], 1), *evidence)
    return table(_boundary_support.features(*(each.numpy() for each in planes)))


def worth(candidates, truths):
    """Precision asks whether anyone drew a pixel, and recall how many did."""
    drawn = np.array([ndimage.binary_dilation(truth, NEAR)[candidates] for truth in truths])
    return (drawn.any(0) + drawn.mean(0)) / 2


def logistic_regression(tables, targets, penalty=1e-4):
    """Newton's method, with a slight pull toward 0."""
    size, count = tables[0].shape[1], sum(map(len, targets))
    weights = np.zeros(size)
    for _ in range(7):
        slope, curvature = penalty * weights, penalty * np.eye(size)
        for features, target in zip(tables, targets, strict=True):
            p = special.expit(features @ weights)
            slope += (p - target) @ features / count
            curvature += (features.T * (p * (1 - p))) @ features / count
        weights -= np.linalg.solve(curvature, slope)
    return weights.astype(np.float32)


def marked(candidates, kept):
    edges = candidates.copy()
    edges[candidates] = kept
    return edges


def listing(name, features, weights):
    lines = (f'    "{feature}": {weight:.4f},\n' for feature, weight in zip(features, weights, strict=True))
    return f"\n{name} = {{\n{''.join(lines)}}}\n"


def main():
    photographs = bsds.load("train")
    examples = photographs + [
        (gv.color.to_gray(image), truths) for image, truths in photographs[::GREY_EVERY]
    ]
    candidates, tables = zip(*(evidence_features(image) for image, _ in examples), strict=True)
    targets = [worth(each, truths) for each, (_, truths) in zip(candidates, examples, strict=True)]
    evidence = logistic_regression(tables, targets)

    tables = [support_features(image, evidence) for image, _ in examples]
    support = np.append(logistic_regression([each[:, :-1] for each in tables], targets), CROWDING)
    support[0] -= CROWDING * np.mean([each[0, -1] for each in tables])
    strengths, scores = [special.expit(each @ support) for each in tables[: len(photographs)]], {}
    for threshold in THRESHOLDS:
        maps = (
            marked(each, strength >= threshold) for each, strength in zip(candidates, strengths, strict=False)
        )
        scores[threshold] = bsds.score(maps, photographs).f
        print(f"threshold {threshold}: F {scores[threshold]:.4f}", flush=True)
    support[0] -= special.logit(max(scores, key=scores.get))  # which puts the best threshold at 0.5
    TARGET.write_text(
        '"""Written by benchmarks/quality/fit_boundaries.py, from the training photographs of BSDS500."""\n'
        + listing("EVIDENCE", _boundary_evidence.FEATURES, evidence)
        + listing("SUPPORT", _boundary_support.FEATURES, support)
    )


if __name__ == "__main__":
    main()
