"""Cases for deconvolution in `gv.restoration`."""

import numpy as np

from .. import restoration
from .._backends.selection import get_device
from ..restoration._frame import shorten
from .case import Case, picture

_PSF = np.array([[1, 4, 0], [2, 9, 3]])


def _shortened() -> list[np.ndarray]:
    """Only images of several hundred pixels a side come to this step."""
    frame = get_device().upload(picture(1, 19, 21))
    return [shorten(frame, axis, 3, 5).numpy() for axis in (0, 1)]


CASES = [
    Case("estimate_noise", lambda: restoration.estimate_noise(picture(2, 13, 19, dtype=np.uint8)), 1e-4),
    Case("wiener", lambda: restoration.wiener(picture(7, 6), _PSF), 1e-4),
    Case("wiener, shortened frame", _shortened, 1e-5),
    Case("inverse", lambda: restoration.inverse(picture(5, 9), _PSF, cutoff=0.4, border="periodic"), 1e-4),
    Case(
        "richardson_lucy", lambda: restoration.richardson_lucy(picture(7, 11, dtype=np.uint16), _PSF, 2), 1e-3
    ),
    Case(
        "total_variation", lambda: restoration.total_variation(picture(5, 7), _PSF, border="periodic"), 1e-3
    ),
]
