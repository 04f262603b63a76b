"""Cases for `gv.relaxation`."""

from typing import Any

import numpy as np

from .. import relaxation
from .case import Case, Peer, photograph

_COEFFICIENTS = np.random.default_rng(0).uniform(-1, 1, (3, 3, 9, 9)).astype(np.float32)
_STEPS = 10
_SHAPE = (1024, 1024)


def _labels(shape: tuple[int, int]) -> np.ndarray:
    weights = np.random.default_rng(0).random((9, *shape), np.float32)
    return weights / weights.sum(0)


def _with_tensordot(xp: Any, p: Any) -> Any:
    """Relaxation as one would write it in NumPy or CuPy."""
    (height, width), coefficients = p.shape[1:], xp.asarray(_COEFFICIENTS / 9)
    for _ in range(_STEPS):
        around, support = xp.pad(p, ((0, 0), (1, 1), (1, 1)), "symmetric"), xp.ones_like(p)
        for dy, dx in np.ndindex(3, 3):
            support += xp.tensordot(coefficients[dy, dx], around[:, dy : dy + height, dx : dx + width], 1)
        p = p * xp.maximum(support, 0)
        p /= p.sum(0)
    return p


CASES = [
    Case(
        "reinforce_edges, 3 steps",
        lambda a: relaxation.reinforce_edges(a).probability,
        [Peer("vectorised NumPy", "", lambda gv, a: gv.relaxation.reinforce_edges(a, device="numpy"), 50)],
        photograph,
        _SHAPE,
        1e-3,
    ),
    Case(
        f"relax, 9 labels, {_STEPS} steps",
        lambda p: relaxation.relax(p, _COEFFICIENTS, _STEPS),
        [
            Peer("NumPy tensordot", "numpy", _with_tensordot, 8),
            Peer("CuPy tensordot", "cupy", _with_tensordot),
        ],
        _labels,
        _SHAPE,
        1e-3,
    ),
    Case(
        "enhance_curves",
        relaxation.enhance_curves,
        [
            Peer("scikit-image sato", "skimage.filters", lambda filters, a: filters.sato(a, [1])),
            Peer("cuCIM sato", "cucim.skimage.filters", lambda filters, a: filters.sato(a, [1])),
        ],
        photograph,
        _SHAPE,
        1e-3,
    ),
]
