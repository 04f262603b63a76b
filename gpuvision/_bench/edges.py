"""Cases for the gradients and detectors of `gv.edges`."""

from typing import Any

import numpy as np

from .. import edges
from .case import Case, Peer, photograph

_HIGH = 40
_SOBEL_OF_STEP = 2.02  # the other libraries' response to a step of height 1, at σ 1.4
_THEIR_THRESHOLDS = (_HIGH / 2 * _SOBEL_OF_STEP, _HIGH * _SOBEL_OF_STEP)


def _bytes(shape: tuple[int, int]) -> np.ndarray:
    return photograph(shape, np.uint8)


def _colours(shape: tuple[int, int]) -> np.ndarray:
    grey = _bytes(shape)
    return np.dstack([grey, grey // 2 + grey[::-1] // 2, grey // 2 + grey[:, ::-1] // 2])


def _opencv_canny(cv2: Any, image: np.ndarray) -> np.ndarray:
    return cv2.Canny(cv2.GaussianBlur(image, (0, 0), 1.4), *_THEIR_THRESHOLDS, L2gradient=True)


def _scikit_canny(feature: Any, image: Any) -> Any:
    return feature.canny(image, 1.4, *_THEIR_THRESHOLDS)


def _opencv_gradient(cv2: Any, image: np.ndarray) -> Any:
    return cv2.cartToPolar(cv2.Sobel(image, -1, 1, 0), cv2.Sobel(image, -1, 0, 1), angleInDegrees=True)


def _scipy_gradient(ndimage: Any, image: Any) -> Any:
    gx, gy = ndimage.sobel(image, 1), ndimage.sobel(image, 0)
    return np.hypot(gx, gy), np.arctan2(gy, gx)


CASES = [
    Case(
        "gradient, Sobel",
        lambda a: edges.gradient(a).magnitude,
        [
            Peer("OpenCV", "cv2", _opencv_gradient),
            Peer("SciPy", "scipy.ndimage", _scipy_gradient),
            Peer("CuPy", "cupyx.scipy.ndimage", _scipy_gradient),
        ],
        photograph,
    ),
    Case(
        "canny, uint8",
        lambda a: edges.canny(a, high=_HIGH),
        [
            Peer("OpenCV", "cv2", _opencv_canny, 1),
            Peer("scikit-image", "skimage.feature", _scikit_canny),
            Peer("cuCIM", "cucim.skimage.feature", _scikit_canny),
        ],
        _bytes,
        tolerance=5e-5,
    ),
    Case(
        "shen_castan, uint8",
        lambda a: edges.shen_castan(a, high=_HIGH),
        [Peer("our Canny", "", lambda gv, a: gv.edges.canny(a, high=_HIGH), 0.5)],
        _bytes,
        tolerance=5e-5,
    ),
    Case("boundaries, 321×481 RGB", edges.boundaries, [], _colours, (321, 481), tolerance=5e-5),
]
