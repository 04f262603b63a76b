"""Cases for the gradients and detectors of `gv.edges`."""

import numpy as np

from .. import edges
from .case import Case, picture


def _arrows(gradient: edges.Gradient) -> np.ndarray:
    """Angles wrap, and mean little where the slope is small, so gradients are compared as vectors."""
    return gradient.magnitude * np.exp(1j * np.radians(gradient.direction))


def _colours(height: int, width: int) -> np.ndarray:
    grey = picture(height, width)
    return np.dstack([grey, grey[::-1], 255 - grey[:, ::-1]])


def _thinned() -> np.ndarray:
    return edges.suppress_nonmaxima(picture(11, 37), 7 * picture(11, 37)[::-1], mode="constant")


CASES = [
    Case("gradient", lambda: _arrows(edges.gradient(picture(2, 9, 37), mode="constant")), 1e-5),
    Case("gradient, Kirsch", lambda: _arrows(edges.gradient(picture(9, 37, dtype=np.uint8), "kirsch")), 1e-5),
    Case("suppress_nonmaxima", _thinned),
    Case("color_gradient", lambda: _arrows(edges.color_gradient(_colours(9, 37))), 1e-4),
    Case(
        "color_gradient, hue", lambda: edges.color_gradient(_colours(9, 21), 0, method="hue").magnitude, 1e-4
    ),
    Case("canny", lambda: edges.canny(picture(35, 37) + 1000)),
    Case("shen_castan", lambda: edges.shen_castan(picture(19, 37, dtype=np.uint8), 0.6, high=30)),
    Case("marr_hildreth", lambda: edges.marr_hildreth(picture(17, 37), 1.5, threshold=20)),
    Case("multiscale_veto", lambda: edges.multiscale_veto(picture(13, 37), 20, order=8)),
    Case("boundary_strength", lambda: edges.boundary_strength(_colours(11, 21)), 1e-4),
]
