"""Cases for `gv.filters`."""

import numpy as np

from .. import filters
from .case import Case, picture

CASES = [
    Case("gaussian", lambda: filters.gaussian(picture(2, 21, 37), 1.5), 1e-5),
    Case("gaussian, long", lambda: filters.gaussian(picture(5, 9), (0.5, 80), mode="wrap"), 1e-5),
    Case("box", lambda: filters.box(picture(19, 35, dtype=np.uint8), (4, 7), mode="mirror"), 1e-5),
    Case("isef", lambda: filters.isef(picture(2, 35, 67), 0.8, mode="mirror"), 1e-5),
]
