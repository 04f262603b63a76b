"""Draws the picture of docs/edges.md."""

from pathlib import Path

import matplotlib.pyplot as plt
from PIL import Image
from skimage import data

import gpuvision as gv

NAMES = ("canny", "shen_castan", "marr_hildreth", "multiscale_veto", "boundaries")


def main():
    # The astronaut is NASA's portrait of Eileen Collins, in the public domain.
    scenes = (
        gv.data.harbor((300, 450)).image[:, 150:],
        data.astronaut()[:300, 70:370],
        gv.data.disk(300, noise=9).image,
    )
    figure, axes = plt.subplots(3, 6, figsize=(19, 9.8), layout="constrained")
    for row, image in zip(axes, scenes, strict=True):
        row[0].imshow(image, "gray")
        for axis, name in zip(row[1:], NAMES, strict=True):
            axis.imshow(getattr(gv.edges, name)(image), "gray_r", interpolation="nearest")
    for axis, title in zip(axes[0], ("image", *NAMES), strict=True):
        axis.set_title(title, fontsize=18)
    plt.setp(axes, xticks=[], yticks=[])
    path = Path(__file__).with_suffix(".png")
    figure.savefig(path, dpi=100)
    Image.open(path).convert("RGB").quantize(200).save(path, optimize=True)


if __name__ == "__main__":
    main()
