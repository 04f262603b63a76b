"""Blurred scenes for the tests of deconvolution."""

import functools

import numpy as np
from scipy import signal

import gpuvision as gv

# Lopsided, and even in height, so that a flip or a shift shows.
HOOK = np.array([[0, 0, 1, 3, 4], [0, 0, 0, 0, 3], [0, 0, 0, 1, 2], [5, 4, 3, 2, 0]]) / 28


@functools.cache
def scene(shape=(72, 90)):
    return gv.data.harbor(shape, noise=0).image.astype(float)


def photographed(sharp, psf, noise):
    """The part of a blurred scene that owes nothing to a border, and the same part of the sharp one."""
    blurred = signal.fftconvolve(sharp, psf, "valid")
    (top, left), (height, width) = ((n - 1) // 2 for n in psf.shape), blurred.shape
    blurred += np.random.default_rng(0).normal(0, noise, blurred.shape)
    return blurred, sharp[top : top + height, left : left + width]


def psnr(image, truth):
    return 10 * np.log10(255**2 / np.mean((image - truth) ** 2))
