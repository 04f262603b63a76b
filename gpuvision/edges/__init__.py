"""Gradients and edge detectors."""

from ._gradient import Gradient, gradient
from ._hysteresis import hysteresis
from ._nonmaxima import suppress_nonmaxima

__all__ = ["Gradient", "gradient", "hysteresis", "suppress_nonmaxima"]
