"""Cases for the functions that the multigrid solver serves."""

import numpy as np

from .. import filters, restoration
from .case import Case, picture

CASES = [
    Case("resistive_grid", lambda: filters.resistive_grid(picture(3, 19), 0.4, mode="wrap"), 1e-5),
    Case("inpaint", lambda: restoration.inpaint(picture(5, 18), np.arange(90).reshape(5, 18) % 7 < 4), 1e-4),
]
