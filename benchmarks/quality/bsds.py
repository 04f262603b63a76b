"""Reads BSDS500 from the folder that GPUVISION_TEST_DATA names, and scores detectors on it."""

import os
from pathlib import Path

from scipy.io import loadmat

import gpuvision as gv


def load(split, folder=None):
    """Each photograph of "train" or "val", with the outlines that several people drew on it."""
    root = Path(folder or os.environ["GPUVISION_TEST_DATA"]) / "bsds500" / split
    photographs = []
    for path in sorted((root / "images").glob("*.jpg")):
        drawings = loadmat(root / "groundTruth" / f"{path.stem}.mat")["groundTruth"][0]
        photographs.append((gv.io.read(path), [drawing["Boundaries"][0, 0] > 0 for drawing in drawings]))
    return photographs


def score(maps, photographs):
    """The counts of all maps together, so that one setting has to serve every photograph."""
    pairs = zip(maps, photographs, strict=True)
    return sum(
        (gv.metrics.boundary_counts(edges, truths) for edges, (_, truths) in pairs),
        gv.metrics.BoundaryCounts(),
    )
