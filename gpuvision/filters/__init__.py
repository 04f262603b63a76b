"""Linear filters and the median."""

from ._box import box
from ._gaussian import gaussian
from ._separable import convolve_separable

__all__ = ["box", "convolve_separable", "gaussian"]
