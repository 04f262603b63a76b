"""Cases for the fuzzy detectors of `gv.edges`."""

import numpy as np

from .. import edges
from .case import Case, picture

_INTERVAL = edges.FuzzyModel(
    "interval", median=1, sigma=0, t_norm=("minimum", "product"), t_conorm=("nilpotent", "lukasiewicz")
)

CASES = [
    Case("fuzzy", lambda: edges.fuzzy(picture(15, 21), edges.FuzzyModel(threshold=4), continuity=1), 1e-3),
    Case("fuzzy_strength", lambda: edges.fuzzy_strength(picture(2, 5, 19, dtype=np.uint8), _INTERVAL), 1e-5),
]
