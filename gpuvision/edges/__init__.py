"""Gradients and edge detectors."""

from ._canny import canny
from ._fuzzy import fuzzy
from ._fuzzy_model import FuzzyModel
from ._fuzzy_strength import fuzzy_strength
from ._fuzzy_training import train_fuzzy
from ._gradient import Gradient, gradient
from ._hysteresis import hysteresis
from ._nonmaxima import suppress_nonmaxima
from ._shen_castan import shen_castan

__all__ = [
    "FuzzyModel",
    "Gradient",
    "canny",
    "fuzzy",
    "fuzzy_strength",
    "gradient",
    "hysteresis",
    "shen_castan",
    "suppress_nonmaxima",
    "train_fuzzy",
]
