"""Cases for `gv.color`."""

import numpy as np

from .. import color
from .case import Case, picture

CASES = [
    Case("to_lab", lambda: color.to_lab(picture(3, 5, 19), channel_axis=0), 1e-4),
    Case("to_hsv", lambda: color.to_hsv(picture(3, 5, 19, dtype=np.uint8), channel_axis=0), 1e-5),
    Case("color.quantize", lambda: color.quantize(picture(3, 5, 19), 5, channel_axis=0)),
]
