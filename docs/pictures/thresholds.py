"""Draws the pictures of thresholds.md."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from PIL import Image

import gpuvision as gv


def sheet(name, panels, columns, size):
    figure, axes = plt.subplots(-(-len(panels) // columns), columns, figsize=size, layout="constrained")
    for axis in axes.flat:
        axis.axis("off")
    for axis, (title, image) in zip(axes.flat, panels.items(), strict=False):
        axis.imshow(image, cmap="gray", vmin=0, vmax=1 if image.dtype == bool else 255)
        axis.set_title(title, fontsize=10)
    path = Path(__file__).with_name(f"{name}.png")
    figure.savefig(path, dpi=100)
    Image.open(path).convert("L").quantize(32).save(path, optimize=True)


def cells():
    """Light discs of varying brightness, which cover a sixth of a noisy ground."""
    rng, (y, x) = np.random.default_rng(3), np.indices((170, 200))
    image = np.full(y.shape, 70.0)
    for row, column, radius, value in rng.uniform((0, 0, 5, 130), (170, 200, 13, 210), (24, 4)):
        image[np.hypot(y - row, x - column) < radius] = value
    return (gv.filters.gaussian(image, 1) + rng.normal(0, 17, y.shape)).clip(0, 255).astype(np.uint8)


if __name__ == "__main__":
    image = cells()
    panels = {f"{name}: {t:.0f}": image > t for name, t in gv.threshold.compare(image).items()}
    sheet(
        "thresholds-global",
        {"image": image, **panels, "relaxation": gv.threshold.relaxation(image)},
        5,
        (10.5, 6.1),
    )

    page = gv.data.page((200, 340), seed=2).image
    names = ("otsu", "chow_kaneko", "edge_level", "moving_average", "sauvola")
    panels = {name: page > getattr(gv.threshold, name)(page) for name in names}
    sheet(
        "thresholds-local",
        {
            "page": page,
            **panels,
            "relaxation, window 32": gv.threshold.relaxation(page, 2, window=32),
            "document": ~gv.threshold.document(page),
        },
        4,
        (13, 4.4),
    )
