"""The tables of docs/relaxation.md. Run from the checkout: python -m benchmarks.quality.relaxation"""

import numpy as np
from scipy import ndimage

import gpuvision as gv
from examples.clean_class_map import accuracy, classified_scene, cleaned
from gpuvision.relaxation import compatibilities, detect_lines, enhance_curves, reinforce_edges, relax

SEEDS = range(100, 105)  # none of them served to choose a constant


def average_precision(score, truth):
    """The mean, over the true pixels, of the precision among all pixels that score at least as high."""
    wanted = score[truth]
    hits, found = (each.size - np.searchsorted(np.sort(each, None), wanted) for each in (wanted, score))
    return np.mean(hits / found)


def noisy_disk(seed):
    """The rim is the pixels on both sides of the step, where the gradient responds alike."""
    inside = gv.data.disk().image > 128
    rim = ndimage.binary_dilation(inside) ^ ndimage.binary_erosion(inside)
    return gv.data.disk(contrast=18, noise=9, seed=seed).image, rim


def wide_ring(width, seed):
    truth = np.abs(np.hypot(*np.indices((256, 256)) - 127.5) - 89.6) < width / 2
    return 128 - 27 * truth + np.random.default_rng(seed).normal(0, 9, truth.shape), truth


def best_sato(image, truth):
    from skimage.filters import sato

    return max(average_precision(sato(image, [sigma]), truth) for sigma in (0.7, 1, 1.25, 1.5, 2))


def self_learnt(labels):
    return relax(labels)[:8].sum(0)


def direction_error(labels, truth):
    """The mean error in degrees of the likeliest direction, on a centred ring."""
    down, right = np.array(np.nonzero(truth)) - (len(truth) - 1) / 2
    tangent = np.degrees(np.arctan2(-down, right)) + 90
    return np.abs((22.5 * labels[:8].argmax(0)[truth] - tangent + 90) % 180 - 90).mean()


def print_row(name, rows, digits=3):
    print(f"| {name} | " + " | ".join(f"{value:.{digits}f}" for value in np.mean(rows, 0)) + " |", flush=True)


def edges():
    def smooth(image):
        return gv.edges.gradient(gv.filters.gaussian(image, 1.5))

    methods = {
        "`edge_field`": gv.relaxation.edge_field,
        "6 steps, default weights": lambda image: reinforce_edges(image, 6),
        "6 steps, noisy weights": lambda image: reinforce_edges(image, 6, weights="noisy"),
        "gradient after a Gaussian": smooth,
        "the same, then 6 steps": lambda image: reinforce_edges(smooth(image), 6, weights="noisy"),
    }
    disks = [noisy_disk(seed) for seed in SEEDS]
    for name, method in methods.items():
        print_row(name, [[average_precision(method(image)[0], rim)] for image, rim in disks], 2)


def curves():
    scenes = {
        "ring, noise 9": lambda seed: gv.data.ring(noise=9, seed=seed),
        "ring, noise 18": lambda seed: gv.data.ring(noise=18, seed=seed),
        "ring 1.4 wide, noise 9": lambda seed: wide_ring(1.4, seed),
        "ring 2 wide, noise 9": lambda seed: wide_ring(2, seed),
        "curves, noise 9": lambda seed: gv.data.curves(noise=9, seed=seed),
        "curves, noise 14": lambda seed: gv.data.curves(noise=14, seed=seed),
        "curves, noise 9, a quarter missing": lambda seed: gv.data.curves(noise=9, gaps=0.25, seed=seed),
        "curves, noise 5, 8 % specks": lambda seed: gv.data.curves(noise=5, clutter=0.08, seed=seed),
    }
    methods = (
        lambda image: detect_lines(image, method="nonlinear")[:8].sum(0),
        lambda image: enhance_curves(image, 0),
        lambda image: self_learnt(detect_lines(image)),
        enhance_curves,
    )
    print("| scene | sato | nonlinear | oriented | learnt | enhance_curves |")
    for name, scene in scenes.items():
        rows = [
            [best_sato(image, truth), *(average_precision(method(image), truth) for method in methods)]
            for image, truth in map(scene, SEEDS)
        ]
        print_row(name, rows, 2)


def directions():
    print("| detector | error | relaxed | share of the likeliest | relaxed |")
    for method in ("linear", "nonlinear", "oriented"):
        rows = []
        for image, truth in (gv.data.ring(noise=6, seed=seed) for seed in SEEDS):
            first = detect_lines(image, method=method)
            both = (first, relax(first, compatibilities(first, size=5, self_support=False), gain=9))
            shares = [(each[:8].max(0) / (each[:8].sum(0) + 1e-30))[truth].mean() for each in both]
            rows.append([*(direction_error(each, truth) for each in both), *shares])
        print_row(method, rows, 2)


def classes():
    print("| noise | classifier | best Gaussian | learnt | learnt, gain 9 | like supports like |")
    for noise in (0.4, 0.7, 1):
        rows = []
        for p, truth in (classified_scene(noise, seed) for seed in SEEDS):
            blurred = max(
                accuracy(gv.filters.gaussian(p, s), truth) for s in (0.5, 0.7, 0.85, 1, 1.25, 1.5, 2)
            )
            relaxed = [accuracy(each, truth) for each in (relax(p), relax(p, gain=9), cleaned(p))]
            rows.append([accuracy(p, truth), blurred, *relaxed])
        print_row(noise, 100 * np.array(rows), 1)


if __name__ == "__main__":
    for table in (edges, curves, directions, classes):
        table()
        print()
