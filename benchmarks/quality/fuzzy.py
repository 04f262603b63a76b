"""The table of docs/fuzzy-edges.md. Run from the checkout: python -m benchmarks.quality.fuzzy"""

import numpy as np
from scipy import ndimage

import gpuvision as gv

# The share of impulses and the Gaussian's deviation in each picture, as in figure 5.1 of Shen's thesis.
NOISE = ((0.1, 4), (0, 5), (0.1, 3), (0.1, 0), (0.1, 2), (0, 4))


def drawing(rng, side=128):
    """Overlapping discs and tilted boxes of random greys."""
    picture, (y, x) = np.full((side, side), rng.uniform(60, 200)), np.indices((side, side))
    for number in range(8):
        (cy, cx), (a, b), angle = rng.uniform(0, side, 2), rng.uniform(10, 36, 2), rng.uniform(0, np.pi)
        place = ((x - cx) + 1j * (y - cy)) * np.exp(1j * angle)
        inside = abs(place) < a if number % 2 else (abs(place.real) < a) & (abs(place.imag) < b)
        picture[inside] = rng.uniform(20, 235)
    return picture


def pictures(seed):
    """Six noisy pictures, and for each the darker and the lighter side of its edges."""
    rng, cross = np.random.default_rng(seed), ndimage.generate_binary_structure(2, 1)[None]
    clean = np.array([drawing(rng) for _ in NOISE])
    impulses, deviations = np.transpose(NOISE)[..., None, None]
    noisy = clean + deviations * rng.standard_normal(clean.shape)
    noisy = np.where(rng.random(clean.shape) < impulses, 255 * rng.integers(0, 2, clean.shape), noisy)
    darker = ndimage.maximum_filter(clean, footprint=cross) > clean
    lighter = ndimage.minimum_filter(clean, footprint=cross) < clean
    return noisy.clip(0, 255).round().astype(np.uint8), darker, lighter


def pooled_accuracy(edges, truth, weight=1):
    return gv.metrics.edge_accuracy(np.vstack(edges), np.vstack(truth), weight=weight)


def best_accuracy(strength, truth, weight=1):
    """The optimum over every possible threshold."""
    on, off = np.sort(strength[truth]), np.sort(strength[~truth])
    missed, spared = (np.searchsorted(each, on) / each.size for each in (on, off))
    return np.max(1 - missed + weight * spared) / (1 + weight)


def thin_accuracy(edges, darker, lighter, weight=1):
    """Section 5.1: the truth is one side of each edge, and a mark on the other side stands for it."""
    across = edges & lighter & ~darker
    moved = ndimage.binary_dilation(across, ndimage.generate_binary_structure(2, 1)[None]) & darker
    return pooled_accuracy(edges & ~across | moved, darker, weight)


def main():
    (images, *sides), (new_images, *new_sides) = pictures(0), pictures(1)
    truth = sides[0] | sides[1]

    def report(name, detect, *training):
        seen, unseen = detect(images), detect(new_images)
        scores = (
            thin_accuracy(seen, *sides),
            thin_accuracy(seen, *sides, 4),
            thin_accuracy(unseen, *new_sides),
        )
        cells = [*(f"{100 * each:.2f}" for each in training), *[""] * (2 - len(training))]
        print(" | ".join([f"| {name}", *cells, *(f"{100 * each:.2f}" for each in scores)]) + " |")

    print("| detector | trained | sweep | thin, weight 1 | thin, weight 4 | thin, new pictures |")
    for method in ("linear", "quadratic", "interval"):
        for weight in (1, 4):
            model = gv.edges.train_fuzzy(images, truth, method=method, weight=weight)
            strength = gv.edges.fuzzy_strength(images, model)
            trained = pooled_accuracy(strength >= model.threshold, truth, weight)
            name = f"{method}, trained at weight {weight}"
            report(
                name, lambda a, m=model: gv.edges.fuzzy(a, m), trained, best_accuracy(strength, truth, weight)
            )
    report("linear, untrained", gv.edges.fuzzy)

    def canny(batch, high=None):
        return gv.edges.canny(gv.filters.median(batch, 3), 1.2, high=high)

    high = max(range(2, 40), key=lambda high: thin_accuracy(canny(images, high), *sides))
    report("Canny, automatic", canny)
    report(f"Canny, best high ({high})", lambda batch: canny(batch, high))


if __name__ == "__main__":
    main()
