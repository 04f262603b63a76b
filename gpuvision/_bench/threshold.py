"""Cases for `gv.threshold`."""

import functools
from typing import Any

import numpy as np

from .. import data, threshold
from .case import Case, Peer, photograph

_SHAPE = (2048, 2048)


def _page(shape: tuple[int, int]) -> np.ndarray:
    sheet = data.page((512, 512)).image.astype(np.uint8)
    return np.pad(sheet, [(0, max(n - 512, 0)) for n in shape], "symmetric")[: shape[0], : shape[1]]


def _sixteen_bits(shape: tuple[int, int]) -> np.ndarray:
    return (photograph(shape) * 257).astype(np.uint16)


def _peers(name: str, *args: Any) -> list[Peer]:
    modules = {"scikit-image": "skimage.filters", "cuCIM": "cucim.skimage.filters"}
    return [Peer(peer, module, lambda m, a: getattr(m, name)(a, *args)) for peer, module in modules.items()]


def _local(name: str, peers: list[Peer], tolerance: float = 1e-3) -> Case:
    return Case(f"threshold.{name}", getattr(threshold, name), peers, _page, _SHAPE, tolerance)


_OTSU = _peers("threshold_otsu")
_OPENCV_OTSU = Peer("OpenCV, with the mask", "cv2", lambda cv2, a: cv2.threshold(a, 0, 1, cv2.THRESH_OTSU))
_OPENCV_MEAN = Peer(
    "OpenCV", "cv2", lambda cv2, a: cv2.adaptiveThreshold(a, 1, cv2.ADAPTIVE_THRESH_MEAN_C, 0, 255, 9)
)
_SAUVOLA = _peers("threshold_sauvola", 31)
_NEAREST = [Peer("scikit-image's Sauvola", _SAUVOLA[0].needs, _SAUVOLA[0].run)]
_EIGHT_BITS = functools.partial(photograph, dtype=np.uint8)

CASES = [
    Case("otsu, uint8", threshold.otsu, [_OPENCV_OTSU, *_OTSU], _EIGHT_BITS),
    Case("otsu, uint16", threshold.otsu, [_OPENCV_OTSU, *_OTSU], _sixteen_bits),
    Case("otsu, float32", threshold.otsu, _OTSU, photograph),
    Case(
        "multi_otsu, 4 classes",
        lambda a: threshold.multi_otsu(a, 4),
        _peers("threshold_multiotsu", 4),
        _EIGHT_BITS,
    ),
    _local("sauvola", _SAUVOLA, 1e-4),
    _local("moving_average", [_OPENCV_MEAN], 1e-4),
    *(_local(name, _NEAREST) for name in ("chow_kaneko", "edge_level", "relaxation", "document")),
]
