"""Cases for `gv.filters`."""

import numpy as np

from .. import filters
from .case import Case, picture

_KERNEL = np.triu(np.arange(30).reshape(6, 5) - 7)


def _with_hole() -> np.ndarray:
    image = picture(11, 19).copy()
    image[4, 5] = np.nan
    return image


CASES = [
    Case("convolve", lambda: filters.convolve(picture(2, 21, 37), _KERNEL), 1e-5),
    Case("convolve, FFT", lambda: filters.convolve(_with_hole(), _KERNEL, algorithm="fft"), 1e-5),
    Case("laplacian of gaussian", lambda: filters.laplacian_of_gaussian(picture(9, 19), 1), 1e-4),
    Case("median", lambda: [filters.median(picture(7, 19, dtype=t), n) for t, n in [("u1", 3), ("f8", 4)]]),
    Case("gaussian", lambda: filters.gaussian(picture(2, 21, 37), 1.5), 1e-5),
    Case("gaussian, long", lambda: filters.gaussian(picture(5, 9), (0.5, 80), mode="wrap"), 1e-5),
    Case("box", lambda: filters.box(picture(19, 35, dtype=np.uint8), (4, 7), mode="mirror"), 1e-5),
    Case("box, long", lambda: filters.box(picture(9, 70), (6, 39), mode="constant", cval=5), 1e-5),
    Case("isef", lambda: filters.isef(picture(2, 35, 67), 0.8, mode="mirror"), 1e-5),
]
