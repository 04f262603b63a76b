"""Draws the pictures of docs/restoration.md and docs/fourier.md."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from PIL import Image
from scipy import signal
from skimage import data, restoration

import gpuvision as gv


def save(name, panels, columns, size):
    figure, axes = plt.subplots(len(panels) // columns, columns, figsize=size, layout="constrained")
    for axis, (title, picture) in zip(axes.flat, panels.items(), strict=True):
        axis.imshow(picture, "gray", vmin=0, vmax=255)
        axis.set_title(title, fontsize=10)
        axis.set_axis_off()
    path = Path(__file__).with_name(name)
    figure.savefig(path, dpi=90)
    Image.open(path).convert("L").point(lambda value: value | 3).save(path, optimize=True)


def deconvolution():
    sharp, psf = data.camera()[60:330, 130:400].astype(float), gv.psf.motion(17, 30)  # a CC0 photograph
    blurred = signal.convolve(sharp, psf, "valid")
    blurred += np.random.default_rng(0).normal(0, 2, blurred.shape)
    truth = sharp[psf.shape[0] // 2 :, psf.shape[1] // 2 :][: blurred.shape[0], : blurred.shape[1]]

    def score(picture):
        return gv.metrics.psnr(picture, truth, data_range=255)

    wieners = (restoration.wiener(blurred, psf, balance, clip=False) for balance in np.logspace(-2, 0, 9))
    results = {
        "blurred, noise σ 2": blurred,
        "scikit-image wiener, best balance": max(wieners, key=score),
        "scikit-image richardson_lucy, 30": restoration.richardson_lucy(blurred, psf, 30, clip=False),
    }
    for name in ("total_variation", "wiener", "richardson_lucy"):
        results[name] = getattr(gv.restoration, name)(blurred, psf)
    panels = {f"{title}: {score(picture):.1f} dB": picture for title, picture in results.items()}
    save("restoration.png", panels, 3, (9.6, 6.9))


def frequencies():
    scene = gv.data.harbor((200, 280)).image
    y, x = np.indices(scene.shape)
    striped = scene + 25 * np.cos(2 * np.pi * (0.113 * x + 0.071 * y)) + 12 * np.cos(2 * np.pi * 0.31 * y)
    lit = scene * (0.62 + 0.38 * np.cos((x + 0.4 * y) / 40))
    panels = {
        "stripes": striped,
        "log_spectrum": 34 * (gv.fourier.log_spectrum(striped) - 6),
        "remove_periodic_noise": gv.fourier.remove_periodic_noise(striped),
        "uneven light": lit,
        "homomorphic": gv.fourier.homomorphic(lit),
        "highpass(0.05) + 128": gv.fourier.highpass(scene, 0.05) + 128,
    }
    save("fourier.png", panels, 3, (9.6, 5.1))


if __name__ == "__main__":
    deconvolution()
    frequencies()
