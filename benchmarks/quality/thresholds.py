"""Prints the figures of docs/thresholds.md. Needs DIBCO 2009 and KTH-TIPS under GPUVISION_TEST_DATA."""

import os
from pathlib import Path

import numpy as np
from scipy import ndimage

import gpuvision as gv

METHODS = ("otsu", "chow_kaneko", "edge_level", "moving_average", "sauvola", "document")


def load():
    root = Path(os.environ["GPUVISION_TEST_DATA"]) / "dibco2009"
    for path in sorted((root / "images").iterdir()):
        page = gv.io.read(path)
        grey = gv.color.to_gray(page) if page.ndim == 3 else page.astype(np.float32)
        yield grey, gv.io.read(root / "gt" / path.name) == 0


def ink(method, page):
    result = getattr(gv.threshold, method)(page)
    return result if method == "document" else page <= result


def f_measure(found, truth):
    return 200 * np.sum(found & truth) / (found.sum() + truth.sum())


def smooth_noise(shape, sigma, rng):
    noise = gv.filters.gaussian(rng.normal(size=shape), sigma)
    return noise / noise.std()


def light(shape):
    return 0.3 + 0.7 * np.exp(-((np.linspace(-0.4, 1.6, shape[1])) ** 2))


def zoomed(zoom):
    def change(page, truth, rng):
        page, truth = (
            ndimage.zoom(a, zoom, np.float32, 1, "nearest", grid_mode=True) for a in (page, truth * 1.0)
        )
        return page, truth >= 0.5

    return change


def faded(page, truth, rng):
    paper = gv.filters.gaussian(gv.morphology.closing(page, gv.morphology.rectangle(41, 41)), 8)
    kept = 0.65 + 0.35 * np.tanh(1.5 * smooth_noise(page.shape, 40, rng))
    return paper - kept * (paper - page) + rng.normal(0, 2, page.shape), truth


def shown_through(page, truth, rng):
    back = gv.filters.gaussian(np.roll(truth[:, ::-1], 17, 0), 1.5)
    return page * (1 - 0.5 * (1 - page[truth].mean() / np.median(page)) * back), truth


def textured(page, truth, rng):
    paths = sorted((Path(os.environ["GPUVISION_TEST_DATA"]) / "textures").rglob("*.png"))
    texture = gv.io.read(rng.choice(paths)).astype(np.float32)
    texture = np.pad(texture, [(0, n) for n in page.shape], "symmetric")[: page.shape[0], : page.shape[1]]
    return page * (1 + 0.07 * (texture - texture.mean()) / texture.std()), truth


def bordered(page, truth, rng):
    frame = ((30, 0), (90, 14))
    return np.pad(page, frame, constant_values=15), np.pad(truth, frame)


CHANGES = {
    "as scanned": lambda page, truth, rng: (page, truth),
    "16 bits": lambda page, truth, rng: ((page * 200 + 3000).astype(np.uint16), truth),
    "half the resolution": zoomed(0.5),
    "twice the resolution": zoomed(2),
    "light falling to a third": lambda page, truth, rng: (page * light(page.shape), truth),
    "noise of σ 10 added": lambda page, truth, rng: (page + rng.normal(0, 10, page.shape), truth),
    "a dark border added": bordered,
    "ink faded to 30 % in patches": faded,
    "show-through at half the ink's contrast": shown_through,
    "on a KTH-TIPS texture of 7 % contrast": textured,
}


def row(name, scores, digits=1):
    print(
        f"| {name} | " + " | ".join(f"{score:.{digits}f}" for score in np.mean(scores, 0)) + " |", flush=True
    )


def scored(pages):
    return [[f_measure(ink(method, page), truth) for method in METHODS] for page, truth in pages]


if __name__ == "__main__":
    pages, rng = list(load()), np.random.default_rng(1)
    print(
        "| pages | "
        + " | ".join(f"`{method}`" for method in METHODS)
        + " |\n|---"
        + "|--:" * len(METHODS)
        + "|"
    )
    for name, change in CHANGES.items():
        row(f"DIBCO 2009, {name}", scored(change(*page, rng) for page in pages))
    row("`gv.data.page`, seeds 100 to 109", scored(gv.data.page(seed=seed) for seed in range(100, 110)))

    print("\n% of a blank page taken for ink")
    shape = (600, 800)
    blanks = {
        "generated: noise and grain, even and uneven light": [
            ((200 + 5 * smooth_noise(shape, sigma, rng)) * lit).round()
            for sigma in (0, 1, 3)
            for lit in (1, light(shape))
        ],
        "four margins of DIBCO pages": [
            pages[4][0][330:660, 750:1200],
            pages[5][0][:, :220],
            pages[7][0][:250, 950:],
            pages[8][0][:130, 1100:],
        ],
        "a part of H02 with only show-through": [pages[1][0][400:]],
    }
    for name, images in blanks.items():
        row(name, [[100 * ink(method, image).mean() for method in METHODS] for image in images])

    print("\nglobal methods on DIBCO 2009")
    found = [(gv.threshold.compare(page), page, truth) for page, truth in pages]
    for name in found[0][0]:
        row(f"`{name}`", [[f_measure(page <= t[name], truth)] for t, page, truth in found])
