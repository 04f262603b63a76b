"""Prints the quality figures of docs/restoration.md.

Needs GPUVISION_TEST_DATA, with the Set12 images and the kernels of Levin et al. in deblur/, and BSDS500.
Name the parts to run, or none for all: defaults, peers, sweep, wrong, tiles.
"""

import functools
import io
import os
import sys
from pathlib import Path

import numpy as np
from PIL import Image
from scipy import ndimage, signal

import gpuvision as gv

DATA = Path(os.environ["GPUVISION_TEST_DATA"])
METHODS = (
    gv.restoration.inverse,
    gv.restoration.wiener,
    gv.restoration.richardson_lucy,
    gv.restoration.total_variation,
)
KERNELS = [np.load(path) for path in sorted(DATA.glob("deblur/kernel*.npy"))]
SET12 = np.float64([gv.io.read(path) for path in sorted(DATA.glob("deblur/*.png"))])


def photographs():
    """Crops of validation images, which had no part in the choice of any constant."""
    paths = sorted(DATA.glob("bsds500/val/images/*.jpg"))[::10]
    return np.float64([gv.color.to_gray(gv.io.read(path))[20:300, 20:300] for path in paths])


def blur(scenes, psf, noise):
    """The part of the blurred scenes that a camera would see, and the same part of the sharp ones."""
    blurred = signal.fftconvolve(scenes, psf[None], "valid", axes=(1, 2))
    (top, left), (height, width) = ((n - 1) // 2 for n in psf.shape), blurred.shape[1:]
    blurred += np.random.default_rng(0).normal(0, noise, blurred.shape)
    return blurred, scenes[:, top : top + height, left : left + width]


def scores(restore, scenes, pairs, noise):
    """The PSNR of each scene, for each pair of the true PSF and the one that `restore` is given."""
    found = []
    for true, given in pairs:
        blurred, truth = blur(scenes, true, noise)
        found += list(10 * np.log10(255**2 / np.mean((restore(blurred, given) - truth) ** 2, (1, 2))))
    return np.array(found)


def unchanged(blurred, psf):
    return blurred


def compressed(image):
    file = io.BytesIO()
    Image.fromarray(image.round().clip(0, 255).astype(np.uint8)).save(file, "JPEG", quality=85)
    return np.asarray(Image.open(file))


def after_jpeg(restore):
    return lambda blurred, psf: restore(np.stack([*map(compressed, blurred)]), psf)


def exact(kernels):
    return [(psf, psf) for psf in kernels]


def row(label, values):
    print(f"| {label} | " + " | ".join(f"{value:.2f}" for value in values) + " |", flush=True)


def defaults():
    print("Defaults: blurred, inverse, Wiener, Richardson-Lucy, total variation")
    shapes = [gv.psf.gaussian(1.5), gv.psf.disk(4), gv.psf.motion(15, 30)]
    sets = [("Set12, shake", SET12, KERNELS, noise) for noise in (0.5, 2.55, 8)]
    for name, scenes, kernels, noise in [*sets, ("BSDS500, lens and motion", photographs(), shapes, 2.55)]:
        row(
            f"{name} | {noise}",
            [scores(f, scenes, exact(kernels), noise).mean() for f in (unchanged, *METHODS)],
        )
    methods = map(after_jpeg, (unchanged, *METHODS))
    row("the same, as JPEG | 2.55", [scores(f, photographs(), exact(shapes), 2.55).mean() for f in methods])


def peers():
    from skimage import restoration

    def mean(function, setting):
        def restore(blurred, psf):
            return [255 * function(image / 255, psf, setting, clip=False) for image in blurred]

        return scores(restore, SET12, exact(KERNELS), 2.55).mean()

    print("scikit-image at noise 2.55: Wiener at its best balance, Richardson-Lucy at its best count")
    wiener = max(mean(restoration.wiener, balance) for balance in (0.01, 0.03, 0.1, 0.3, 1))
    row("Set12, shake", [wiener, max(mean(restoration.richardson_lucy, count) for count in (1, 2, 5, 30))])


def sweep():
    print("dB by which the best single setting beats the default: Wiener, Richardson-Lucy, total variation")
    for noise, counts in ((0.5, (100, 200, 400, 800)), (2.55, (20, 35, 60, 100)), (8, (5, 8, 12, 20))):
        levels = [{"noise": noise * factor} for factor in (0.5, 0.7, 1, 1.4)]
        balances = [{"balance": noise**2 * factor} for factor in (5e-4, 1e-3, 2e-3, 4e-3)]
        settings = (levels + balances, [{"iterations": count} for count in counts], levels)
        losses = []
        for method, options in zip(METHODS[1:], settings, strict=True):
            default, *others = (
                scores(functools.partial(method, **chosen), SET12, exact(KERNELS[::3]), noise).mean()
                for chosen in [{}, *options]
            )
            losses.append(max(others) - default)
        row(noise, losses)


def wrong():
    print("Wrong PSFs, least gain over the blurred input: inverse, Wiener, Richardson-Lucy, total variation")
    psf = gv.psf
    errors = {
        "Gaussian, 10 % too wide": [(psf.gaussian(s), psf.gaussian(1.1 * s)) for s in (1, 2)],
        "disk of 5, given as 5.5 and 4.5": [(psf.disk(5), psf.disk(radius)) for radius in (5.5, 4.5)],
        "motion of 15 at 30°, given as 16 at 33°": [(psf.motion(15, 30), psf.motion(16, 33))],
        "shake, smoothed by σ 0.6": [(k, ndimage.gaussian_filter(k, 0.6)) for k in KERNELS[::4]],
    }
    for name, pairs in errors.items():
        for noise in (0.5, 2.55):
            before = scores(unchanged, SET12, pairs, noise)
            row(f"{name} | {noise}", [(scores(f, SET12, pairs, noise) - before).min() for f in METHODS])


def tiles():
    import dask.array

    print("Tiles of 384² against one piece, RMS and largest difference in grey levels, for each method")
    mosaic = np.block([[*SET12[:3]], [*SET12[3:6]], [*SET12[[6, 0, 4]]]])
    for name, psf in (("shake", KERNELS[0]), ("disk", gv.psf.disk(4)), ("motion", gv.psf.motion(15, 30))):
        (blurred,), _ = blur(mosaic[None], psf, 2.55)
        parts = dask.array.from_array(blurred, 384)
        differences = [f(parts, psf).compute(scheduler="synchronous") - f(blurred, psf) for f in METHODS]
        print(name, *(f"{np.sqrt(np.mean(d**2)):.4f} {np.abs(d).max():.3f} |" for d in differences))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (defaults, peers, sweep, wrong, tiles)}
    for name in sys.argv[1:] or parts:
        parts[name]()
