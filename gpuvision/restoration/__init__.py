"""Deconvolution and inpainting."""

from ._inpaint import inpaint
from ._noise import estimate_noise

__all__ = ["estimate_noise", "inpaint"]
