"""Point spread functions, for `restoration` and `filters.convolve`."""

from ._shapes import disk, gaussian, motion

__all__ = ["disk", "gaussian", "motion"]
