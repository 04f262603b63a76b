"""Cases for `gv.morphology` and for hysteresis, which is built on it."""

from __future__ import annotations

import functools

import numpy as np

from .. import edges, morphology
from .case import Case, Peer, photograph

_SHAPE = (2048, 2048)
_SQUARE = np.ones((3, 3), np.uint8)


def spiral(shape: tuple[int, int], pitch: int) -> np.ndarray:
    """One line that winds from the top left corner to the middle, with its turns `pitch` pixels apart."""
    mask, (height, width) = np.zeros(shape, bool), shape
    for inset in range(0, (min(shape) - pitch) // 2, pitch):
        bottom, right = height - 1 - inset, width - 1 - inset
        mask[inset, max(inset - pitch, 0) : right] = mask[inset : bottom + 1, right] = True
        mask[bottom, inset:right] = mask[inset + pitch : bottom, inset] = True
    return mask


def _objects(shape: tuple[int, int]) -> np.ndarray:
    return photograph(shape) > 140


def _grey(shape: tuple[int, int]) -> np.ndarray:
    return photograph(shape, np.uint8)


def _weak_spiral(shape: tuple[int, int]) -> np.ndarray:
    strength = spiral(shape, 8).astype(np.float32)
    strength[0, 0] = 2
    return strength


@functools.lru_cache(maxsize=1)
def _short_contours(shape: tuple[int, int]) -> np.ndarray:
    """The same spiral, cut into pieces of 32 pixels that have a strong pixel each."""
    y, x = np.ogrid[: shape[0], : shape[1]]
    return spiral(shape, 8) * np.array([0, 2, *[1] * 30], np.float32)[(y + x) % 32]


def _erosion(name: str, footprint: np.ndarray, *more: Peer) -> Case:
    peers = [
        Peer("SciPy", "scipy.ndimage", lambda ndimage, a: ndimage.grey_erosion(a, footprint=footprint), 3),
        Peer("OpenCV", "cv2", lambda cv2, a: cv2.erode(a, footprint.view(np.uint8))),
        Peer(
            "CuPy",
            "cupyx.scipy.ndimage",
            lambda ndimage, a: ndimage.grey_erosion(a, footprint=_like(a, footprint)),
        ),
    ]
    return Case(f"erode, {name}", lambda a: morphology.erode(a, footprint), [*peers, *more], _grey, _SHAPE, 0)


def _like(image: np.ndarray, footprint: np.ndarray) -> np.ndarray:
    """The footprint in the image's kind of array."""
    return np.asarray(footprint, like=image)


def _thinning(method: str) -> Case:
    peers = [
        Peer("scikit-image", "skimage.morphology", lambda module, a: module.skeletonize(a), 3),
        Peer("cuCIM", "cucim.skimage.morphology", lambda module, a: module.thin(a)),
    ]
    return Case(f"thin, {method}", lambda a: morphology.thin(a, method), peers, _objects, _SHAPE, 0)


_LABELLERS = [
    Peer("SciPy", "scipy.ndimage", lambda ndimage, a: ndimage.label(a, _SQUARE), 3),
    Peer("OpenCV", "cv2", lambda cv2, a: cv2.connectedComponents(a.view(np.uint8))),
    Peer("CuPy", "cupyx.scipy.ndimage", lambda ndimage, a: ndimage.label(a, _SQUARE)),
]
_DISTANCES = [
    Peer("SciPy", "scipy.ndimage", lambda ndimage, a: ndimage.distance_transform_edt(a), 3),
    Peer(
        "OpenCV",
        "cv2",
        lambda cv2, a: cv2.distanceTransform(a.view(np.uint8), cv2.DIST_L2, cv2.DIST_MASK_PRECISE),
    ),
    Peer("CuPy", "cupyx.scipy.ndimage", lambda ndimage, a: ndimage.distance_transform_edt(a)),
]

CASES = [
    _erosion("3×3", morphology.rectangle(3, 3)),
    _erosion(
        "101×101",
        morphology.rectangle(101, 101),
        Peer("3×3", "", lambda gv, a: gv.morphology.erode(a, _SQUARE)),
    ),
    _erosion("disk of radius 5", morphology.disk(5)),
    Case("label", morphology.label, _LABELLERS, _objects, _SHAPE, 0),
    Case("distance_transform", morphology.distance_transform, _DISTANCES, _objects, _SHAPE, 1e-6),
    *map(_thinning, ("holt", "zhang_suen", "stentiford")),
    Case(
        "reconstruct, uint8",
        lambda a: morphology.reconstruct(morphology.erode(a, _SQUARE), a),
        [Peer("scikit-image", "skimage.morphology", lambda m, a: m.reconstruction(m.erosion(a, _SQUARE), a))],
        _grey,
        (1024, 1024),
        0,
    ),
    Case(
        "hysteresis, one spiral",
        lambda a: edges.hysteresis(a, 0.5, 1.5),
        [
            Peer(
                "short contours", "", lambda gv, a: gv.edges.hysteresis(_short_contours(a.shape), 0.5, 1.5), 1
            )
        ],
        _weak_spiral,
        tolerance=0,
    ),
]
