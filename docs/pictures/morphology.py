"""Draws the pictures of docs/morphology.md."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import gpuvision as gv
from gpuvision import morphology


def save(name, panels, columns, size):
    figure, axes = plt.subplots(len(panels) // columns, columns, figsize=size, layout="constrained")
    for axis, (title, (picture, colours)) in zip(axes.flat, panels.items(), strict=True):
        axis.imshow(picture, colours, vmin=0, interpolation="nearest")
        axis.set_title(title, fontsize=10)
        axis.set_axis_off()
    figure.savefig(Path(__file__).with_name(name), dpi=90)


def shapes():
    y, x = np.indices((110, 190))
    tee = ((abs(y - 14) < 6) & (abs(x - 32) < 27)) | ((abs(x - 32) < 6) & (abs(y - 34) < 22))
    cross = (abs(y - 32) < 25) & (abs(abs(x - 95) - 0.6 * abs(y - 32)) < 5)
    ring = abs(np.hypot(y - 32, x - 155) - 19) < 6
    bar = (abs(y - 85) < 15) & (abs(x - 42) < 36)
    wedge = (x > 90) & (x < 182) & (abs(y - 85) < (x - 90) / 5)
    return tee | cross | ring | bar | wedge


def skeletons():
    image = shapes()
    results = {
        f'thin(method="{name}")': morphology.thin(image, name)
        for name in ("holt", "zhang_suen", "stentiford")
    }
    results |= {
        "thin(prepare=True)": morphology.thin(image, prepare=True),
        "medial_axis": morphology.medial_axis(image),
    }
    panels = {title: (image + 3 * result, "gray_r") for title, result in results.items()}
    panels["distance_transform"] = morphology.distance_transform(image), "gray_r"
    save("morphology-skeletons.png", panels, 3, (11, 4.7))


def footprints():
    page, disk = gv.data.page().image[40:150, 40:230], morphology.disk
    ink = morphology.black_hat(page, disk(4))
    labels = morphology.label(morphology.remove_small(ink > gv.threshold.otsu(ink), 8))
    panels = {
        "image": (page, "gray"),
        "erode, disk(1)": (morphology.erode(page, disk(1)), "gray"),
        "gradient, disk(1)": (morphology.gradient(page, disk(1)), "gray"),
        "closing, disk(4)": (morphology.closing(page, disk(4)), "gray"),
        "black_hat, disk(4)": (ink, "gray"),
        "label of its thresholded result": (np.ma.array(labels % 10, mask=labels == 0), "tab10"),
    }
    save("morphology-footprints.png", panels, 3, (11, 4.7))


if __name__ == "__main__":
    skeletons()
    footprints()
