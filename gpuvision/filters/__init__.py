"""Linear filters and the median."""

from ._binomial import binomial
from ._box import box
from ._gaussian import gaussian
from ._isef import isef
from ._separable import convolve_separable

__all__ = ["binomial", "box", "convolve_separable", "gaussian", "isef"]
