"""The table of docs/color.md. Run from the checkout: python -m benchmarks.quality.color

GPUVISION_TEST_DATA names a folder that holds bsds500/.
"""

import os
from pathlib import Path

import numpy as np
from PIL import Image

import gpuvision as gv


def ours(method):
    def reduce(image, colors):
        indices, palette = gv.color.quantize(image, colors, method)
        return palette[indices]

    return reduce


def pillow(image, colors):
    return np.asarray(Image.fromarray(image).quantize(colors, Image.Quantize.MEDIANCUT).convert("RGB"))


if __name__ == "__main__":
    paths = Path(os.environ["GPUVISION_TEST_DATA"], "bsds500", "val", "images").glob("*.jpg")
    images = [gv.io.read(path) for path in sorted(paths)[:25]]
    methods = {f'`"{name}"`': ours(name) for name in ("median_cut", "popularity", "uniform")}
    for name, reduce in (methods | {"Pillow's median cut": pillow}).items():
        scores = [np.mean([gv.metrics.psnr(reduce(a, n), a) for a in images]) for n in (8, 32, 256)]
        print(f"| {name} | " + " | ".join(f"{score:.1f}" for score in scores) + " |", flush=True)
