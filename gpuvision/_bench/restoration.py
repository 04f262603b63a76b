"""Cases for deconvolution in `gv.restoration`."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .. import filters, psf, restoration
from .case import Case, Peer, photograph

_PSF = psf.disk(7)


def _blurred(shape: tuple[int, int]) -> np.ndarray:
    noise = np.random.default_rng(0).standard_normal(shape, np.float32)
    return filters.convolve(photograph(shape), _PSF, mode="wrap") + 2 * noise


def _peers(run: Callable[[Any, Any, Any], Any], target: float | None, what: str = "") -> list[Peer]:
    """`run` is given the module, the image, and the PSF in the image's kind of array."""

    def with_psf(module: Any, image: Any) -> Any:
        return run(module, image, np.asarray(_PSF, like=image))

    return [
        Peer(f"scikit-image{what}", "skimage.restoration", with_psf, target),
        Peer(f"cuCIM{what}", "cucim.skimage.restoration", with_psf),
    ]


def _wiener(module: Any, image: Any, weights: Any) -> Any:
    return module.wiener(image, weights, 0.01, clip=False)


def _richardson_lucy(steps: int) -> Callable[[Any, Any, Any], Any]:
    return lambda module, image, weights: module.richardson_lucy(image, weights, steps, clip=False)


CASES = [
    Case(
        "wiener, periodic",
        lambda a: restoration.wiener(a, _PSF, balance=0.01, border="periodic"),
        _peers(_wiener, 5),
        _blurred,
        tolerance=1e-4,
    ),
    Case(
        "wiener, defaults",
        lambda a: restoration.wiener(a, _PSF),
        _peers(_wiener, None, ", periodic"),
        _blurred,
        tolerance=1e-4,
    ),
    Case(
        "richardson_lucy, 5 steps",
        lambda a: restoration.richardson_lucy(a, _PSF, 5),
        _peers(_richardson_lucy(5), 5),
        _blurred,
        tolerance=1e-3,
    ),
    Case(
        "total_variation",
        lambda a: restoration.total_variation(a, _PSF),
        _peers(_richardson_lucy(10), 1, ", 10 Richardson-Lucy steps"),
        _blurred,
        (1024, 1024),
        1e-3,
    ),
]
