"""Cases for `gv.morphology` and for hysteresis, which is built on it."""

import numpy as np

from .. import edges, morphology
from .case import Case, picture


def _grey(*shape: int) -> np.ndarray:
    return picture(*shape, dtype=np.uint8)


def _blobs(*shape: int) -> np.ndarray:
    return picture(*shape) > 105


CASES = [
    Case(
        "morphology: disk", lambda: morphology.gradient(_grey(2, 19, 37), morphology.disk(2), mode="mirror")
    ),
    Case("morphology: rectangle", lambda: morphology.erode(picture(19, 35), morphology.rectangle(16, 6))),
    Case("morphology: label", lambda: morphology.label(_blobs(2, 19, 67))),
    Case("morphology: remove_small", lambda: morphology.remove_small(_blobs(9, 67), 4, connectivity=4)),
    Case("morphology: euler_number", lambda: morphology.euler_number(_blobs(9, 67))),
    Case("morphology: reconstruct", lambda: morphology.reconstruct(_grey(5, 9) - 20, _grey(5, 9))),
    Case("morphology: distance", lambda: morphology.distance_transform(picture(9, 67) > 62), 1e-6),
    Case("morphology: thin", lambda: morphology.thin(_blobs(9, 67), prepare=True)),
    Case("morphology: medial_axis", lambda: morphology.medial_axis(_blobs(7, 13))),
    Case("hysteresis", lambda: edges.hysteresis(picture(19, 67), 105, 125)),
]
