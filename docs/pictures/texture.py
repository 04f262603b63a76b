"""Draws the pictures of docs/texture.md and docs/color.md."""

from pathlib import Path

import matplotlib.pyplot as plt
from PIL import Image
from skimage import data

import gpuvision as gv
from examples.segment_texture import matched, segment


def save(name, panels):
    rows = len(panels) // 4
    figure, axes = plt.subplots(rows, 4, figsize=(10.4, 2.85 * rows), layout="constrained")
    for axis, (title, picture) in zip(axes.flat, panels, strict=True):
        axis.imshow(picture, "gray")
        axis.set_title(title, fontsize=10)
        axis.set_axis_off()
    path = Path(__file__).with_name(name)
    figure.savefig(path, dpi=85)
    Image.open(path).convert("RGB").quantize(32 if rows > 1 else 256).save(path, optimize=True)


def texture_panels():
    image, truth = gv.data.texture_mosaic(256)
    maps = gv.texture.glcm_maps(image)
    return [
        ("five textures", image),
        *((f"glcm_maps: {name}", maps[name]) for name in ("homogeneity", "entropy", "correlation")),
        ("local_moments: kurtosis", gv.texture.local_moments(image)["kurtosis"].clip(1, 4)),
        ("laws_energy: L5E5", gv.texture.laws_energy(image)["L5E5"]),
        ("edge_density", gv.texture.edge_density(image)),
        ("k-means of glcm_maps", matched(segment(image, 5), truth)),
    ]


def color_panels():
    image = data.astronaut()[::2, ::2]  # by NASA, in the public domain
    yield "the photograph", image
    for method in ("median_cut", "popularity", "uniform"):
        indices, palette = gv.color.quantize(image, 8, method)
        yield f"8 colours, {method}", palette[indices] / 255


if __name__ == "__main__":
    save("texture.png", texture_panels())
    save("color.png", list(color_panels()))
