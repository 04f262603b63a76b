"""Cases for `gv.relaxation`."""

import numpy as np

from .. import relaxation
from .case import Case, picture


def arrows(field: relaxation.EdgeField) -> np.ndarray:
    """A field as complex numbers, so that -179.99° is close to 180°."""
    return np.asarray(field.probability) * np.exp(1j * np.radians(np.asarray(field.direction)))


def _probabilities(*shape: int) -> np.ndarray:
    weights = np.random.default_rng(shape).random(shape, np.float32) ** 4
    return weights / weights.sum(-3, keepdims=True)


CASES = [
    Case("reinforce_edges", lambda: arrows(relaxation.reinforce_edges(picture(2, 9, 35), 2)), 1e-3),
    Case("relax", lambda: relaxation.relax(_probabilities(2, 2, 5, 19), None, 2, gain=9, freeze=0.9), 1e-3),
    Case(
        "relax, many labels",
        lambda: relaxation.relax(_probabilities(10, 5, 3), picture(3, 3, 10, 10) / 255, 1, mode="constant"),
        1e-3,
    ),
    Case(
        "detect_lines",
        lambda: relaxation.detect_lines(picture(2, 5, 19, dtype=np.uint8), method="nonlinear"),
        1e-3,
    ),
    Case("enhance_curves", lambda: relaxation.enhance_curves(picture(5, 7), 1), 1e-3),
    Case("sharpen_histogram", lambda: relaxation.sharpen_histogram(picture(2, 7, 19, dtype=np.uint8)), 1e-5),
]
