"""Linear filters and the median."""

from ._binomial import binomial
from ._box import box
from ._gaussian import gaussian
from ._isef import isef
from ._laplacian_of_gaussian import laplacian_of_gaussian
from ._resistive_grid import resistive_grid
from ._separable import convolve_separable

__all__ = [
    "binomial",
    "box",
    "convolve_separable",
    "gaussian",
    "isef",
    "laplacian_of_gaussian",
    "resistive_grid",
]
