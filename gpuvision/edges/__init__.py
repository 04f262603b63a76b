"""Gradients and edge detectors."""

from ._boundaries import boundaries, boundary_strength
from ._canny import canny
from ._color_gradient import color_gradient
from ._fuzzy import fuzzy
from ._fuzzy_model import FuzzyModel
from ._fuzzy_strength import fuzzy_strength
from ._fuzzy_training import train_fuzzy
from ._gradient import Gradient, gradient
from ._hysteresis import hysteresis
from ._marr_hildreth import marr_hildreth
from ._multiscale_veto import multiscale_veto
from ._nonmaxima import suppress_nonmaxima
from ._shen_castan import shen_castan

__all__ = [
    "FuzzyModel",
    "Gradient",
    "boundaries",
    "boundary_strength",
    "canny",
    "color_gradient",
    "fuzzy",
    "fuzzy_strength",
    "gradient",
    "hysteresis",
    "marr_hildreth",
    "multiscale_veto",
    "shen_castan",
    "suppress_nonmaxima",
    "train_fuzzy",
]
