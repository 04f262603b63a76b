"""Linear filters and the median."""

from ._binomial import binomial
from ._box import box
from ._convolve import convolve, correlate
from ._gaussian import gaussian
from ._isef import isef
from ._laplacian_of_gaussian import laplacian_of_gaussian
from ._median import median
from ._resistive_grid import resistive_grid
from ._separable import convolve_separable

__all__ = [
    "binomial",
    "box",
    "convolve",
    "convolve_separable",
    "correlate",
    "gaussian",
    "isef",
    "laplacian_of_gaussian",
    "median",
    "resistive_grid",
]
