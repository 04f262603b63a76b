"""The tables of docs/edges.md. Run from the checkout: python -m benchmarks.quality.edges

The second table needs BSDS500 under GPUVISION_TEST_DATA, and takes several minutes.
"""

import os

import numpy as np
from skimage import feature

import gpuvision as gv
from benchmarks.quality import bsds

DETECTORS = (
    gv.edges.canny,
    gv.edges.shen_castan,
    gv.edges.marr_hildreth,
    gv.edges.multiscale_veto,
    gv.edges.boundaries,
)
SEEDS = range(20)
# sigma, low, high and whether the thresholds are quantiles: the best that a coarse search found of each kind.
PEER_SETTINGS = ((3, 0.8, 0.9, True), (3.5, 0.1, 0.14, False))


def steps():
    print("Pratt's figure, mean (worst), at noise 0, 3, 9 and 18; edge pixels in a million of pure noise")
    for detect in DETECTORS:
        cells = []
        for noise in (0, 3, 9, 18):
            scenes = (gv.data.step(noise=noise, seed=seed) for seed in SEEDS)
            figures = [gv.metrics.pratt(detect(image), truth) for image, truth in scenes]
            cells.append(f"{np.mean(figures):.3f} ({min(figures):.3f})")
        false = np.mean([detect(np.random.default_rng(seed).normal(size=(256, 256))) for seed in SEEDS])
        print(f"| `{detect.__name__}` | {' | '.join(cells)} | {1e6 * false:.0f} |", flush=True)


def photographs():
    validation = bsds.load("val")

    def row(name, detect):
        counts = bsds.score((detect(image) for image, _ in validation), validation)
        print(f"| {name} | {counts.precision:.3f} | {counts.recall:.3f} | {counts.f:.3f} |", flush=True)

    print("Precision, recall and F on BSDS500 val")
    for detect in DETECTORS[::-1]:
        row(f"`{detect.__name__}`", detect)
    row("`boundaries`, without colour", lambda image: gv.edges.boundaries(gv.color.to_gray(image)))
    for *setting, quantiles in PEER_SETTINGS:
        row(
            f"scikit-image's Canny, {setting}, quantiles {quantiles}",
            lambda image, s=setting, q=quantiles: feature.canny(
                gv.color.to_gray(image) / 255, *s, use_quantiles=q
            ),
        )


if __name__ == "__main__":
    steps()
    if os.environ.get("GPUVISION_TEST_DATA"):
        photographs()
