"""Cases for `gv.filters`."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from .. import filters
from .case import Case, Peer, photograph


def _ndimage(run: Callable[[Any, Any], Any]) -> list[Peer]:
    return [Peer("SciPy", "scipy.ndimage", run), Peer("CuPy", "cupyx.scipy.ndimage", run)]


def _convolution(side: int, target: float | None, shape: tuple[int, int] = (4096, 4096)) -> Case:
    kernel = np.random.default_rng(side).random((side, side), np.float32)
    peers = [
        Peer(
            "OpenCV", "cv2", lambda cv2, a: cv2.filter2D(a, -1, kernel, borderType=cv2.BORDER_REFLECT), target
        ),
        *_ndimage(lambda ndimage, a: ndimage.correlate(a, np.asarray(kernel, like=a))),
    ]
    name = f"correlate, {side}×{side}" + (", small image" if shape[0] < 4096 else "")
    return Case(name, lambda a: filters.correlate(a, kernel), peers, photograph, shape)


def _gaussian(sigma: int) -> Case:
    size = (8 * sigma + 1,) * 2
    peers = [
        Peer(
            "OpenCV",
            "cv2",
            lambda cv2, a: cv2.GaussianBlur(a, size, sigma, borderType=cv2.BORDER_REFLECT),
            1.2,
        ),
        *_ndimage(lambda ndimage, a: ndimage.gaussian_filter(a, sigma)),
    ]
    return Case(f"gaussian, σ {sigma}", lambda a: filters.gaussian(a, sigma), peers, photograph)


def _box(size: int) -> Case:
    peers = [
        Peer("OpenCV", "cv2", lambda cv2, a: cv2.blur(a, (size, size), borderType=cv2.BORDER_REFLECT)),
        *_ndimage(lambda ndimage, a: ndimage.uniform_filter(a, size)),
    ]
    return Case(f"box, {size}×{size}", lambda a: filters.box(a, size), peers, photograph)


def _isef(b: float) -> Case:
    peers = [Peer("a.copy()", "", lambda _, a: a.copy(), 1 / 2.5)]
    return Case(f"isef, b {b}", lambda a: filters.isef(a, b), peers, photograph)


def _median(size: int, dtype: type) -> Case:
    peers = [
        Peer("OpenCV", "cv2", lambda cv2, a: cv2.medianBlur(a, size)),
        *_ndimage(lambda ndimage, a: ndimage.median_filter(a, size)),
    ]
    name, make = f"median, {size}×{size}, {np.dtype(dtype)}", functools.partial(photograph, dtype=dtype)
    return Case(name, lambda a: filters.median(a, size), peers, make, (2048, 2048), 0)


CASES = [
    _convolution(3, 1),
    _convolution(7, 1.5),
    _convolution(15, 1.5),
    _convolution(31, 1),
    _convolution(3, None, (256, 256)),
    _gaussian(2),
    _gaussian(8),
    _box(101),
    _isef(0.5),
    _isef(0.99),
    _median(3, np.uint8),
    _median(5, np.float32),
]
