"""Cases for the functions that the multigrid solver serves."""

from typing import Any

import numpy as np

from .. import filters, restoration
from .case import Case, Peer, photograph


def _large_hole(shape: tuple[int, int]) -> np.ndarray:
    y, x = np.ogrid[-1 : 1 : shape[0] * 1j, -1 : 1 : shape[1] * 1j]
    return np.where(y * y + x * x < 0.64, np.float32(np.nan), photograph(shape))


def _scratches(shape: tuple[int, int]) -> np.ndarray:
    y, x = np.indices(shape)
    return np.where((x + y // 3) % 97 < 4, np.float32(np.nan), photograph(shape))


def _telea(cv2: Any, image: np.ndarray) -> np.ndarray:
    return cv2.inpaint(np.nan_to_num(image), np.isnan(image).view(np.uint8), 3, cv2.INPAINT_TELEA)


def _by_cosines(fft: Any, image: np.ndarray) -> np.ndarray:
    down, across = (2 - 2 * np.cos(np.pi / n * np.arange(n, dtype=np.float32)) for n in image.shape)
    return fft.idctn(fft.dctn(image, workers=-1) / (1 + 64 * (down[:, None] + across)), workers=-1)


_TELEA = Peer("OpenCV's Telea", "cv2", _telea)
_BIHARMONIC = Peer(
    "scikit-image's biharmonic",
    "skimage.restoration",
    lambda m, a: m.inpaint_biharmonic(np.nan_to_num(a), np.isnan(a)),
)

CASES = [
    Case("inpaint, scratches", restoration.inpaint, [_TELEA, _BIHARMONIC], _scratches, (1024, 1024), 1e-4),
    Case("inpaint, half the image, 1024²", restoration.inpaint, [_TELEA], _large_hole, (1024, 1024), 1e-4),
    Case("inpaint, half the image, 4096²", restoration.inpaint, [], _large_hole, (4096, 4096), 1e-4),
    Case(
        "resistive_grid, length 8",
        lambda a: filters.resistive_grid(a, 8),
        [Peer("SciPy's cosine transform", "scipy.fft", _by_cosines)],
        photograph,
        (2048, 2048),
    ),
    Case(
        "resistive_grid, length 100", lambda a: filters.resistive_grid(a, 100), [], photograph, (2048, 2048)
    ),
]
