"""Cases for `gv.color`."""

import numpy as np

from .. import color
from .case import Case, Peer, photograph


def _rgb(shape: tuple[int, int]) -> np.ndarray:
    grey = photograph(shape, np.uint8)
    return np.dstack([grey, grey // 2 + grey[::-1] // 2, grey // 2 + grey[:, ::-1] // 2])


CASES = [
    Case(
        "to_lab, uint8",
        color.to_lab,
        [
            Peer("scikit-image", "skimage.color", lambda module, a: module.rgb2lab(a)),
            Peer("OpenCV", "cv2", lambda cv2, a: cv2.cvtColor(a * np.float32(1 / 255), cv2.COLOR_RGB2Lab)),
            Peer("cuCIM", "cucim.skimage.color", lambda module, a: module.rgb2lab(a)),
        ],
        _rgb,
        (2048, 2048),
        1e-4,
    ),
    Case(
        "color.quantize, 16 colours",
        lambda a: color.quantize(a, 16),
        [Peer("Pillow", "PIL.Image", lambda module, a: module.fromarray(a).quantize(16))],
        _rgb,
        (2048, 2048),
        0,
    ),
]
