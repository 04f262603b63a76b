"""Draws the pictures of docs/relaxation.md and docs/fuzzy-edges.md."""

from pathlib import Path

import matplotlib.pyplot as plt
from PIL import Image

import gpuvision as gv
from benchmarks.quality.fuzzy import pictures
from examples.clean_class_map import classified_scene, cleaned
from gpuvision import relaxation


def save(name, panels):
    rows = len(panels) // 4
    figure, axes = plt.subplots(rows, 4, figsize=(10.4, 2.85 * rows), layout="constrained")
    for axis, (title, picture) in zip(axes.flat, panels, strict=True):
        axis.imshow(picture, "gray")
        axis.set_title(title, fontsize=10)
        axis.set_axis_off()
    path = Path(__file__).with_name(name)
    figure.savefig(path, dpi=90)
    Image.open(path).convert("L").quantize(16).save(path, optimize=True)


def relaxation_panels():
    disk = gv.data.disk(200, noise=9).image
    field = relaxation.reinforce_edges(disk, 6, weights="noisy")
    curves = gv.data.curves(200, noise=9, gaps=0.15, clutter=0.03).image
    classes, _ = classified_scene(0.7, side=200)
    harbor = gv.data.harbor((200, 200)).image
    return [
        ("a step of 18 in noise of 9", disk),
        ("edge_field", relaxation.edge_field(disk).probability),
        ("reinforce_edges", field.probability),
        ("thin_edges", relaxation.thin_edges(field)),
        ("curves with gaps and specks", curves),
        ("detect_lines, nonlinear", 1 - relaxation.detect_lines(curves, method="nonlinear")[8]),
        ("detect_lines, oriented", 1 - relaxation.detect_lines(curves)[8]),
        ("enhance_curves", relaxation.enhance_curves(curves)),
        ("a classifier's six classes", classes.argmax(0)),
        ("relax", cleaned(classes).argmax(0)),
        ("a scene", harbor),
        ("sharpen_histogram", relaxation.sharpen_histogram(harbor)),
    ]


def fuzzy_panels():
    image = pictures(0)[0][0]
    unclean = {"suppression": 0, "continuity": 0, "remove_isolated": False, "thin": False}
    return [
        ("10 % impulses, and noise of 4", image),
        ("fuzzy_strength", gv.edges.fuzzy_strength(image)),
        ("above the threshold", gv.edges.fuzzy(image, **unclean)),
        ("fuzzy", gv.edges.fuzzy(image)),
    ]


if __name__ == "__main__":
    save("relaxation.png", relaxation_panels())
    save("fuzzy-edges.png", fuzzy_panels())
