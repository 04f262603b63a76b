"""Deconvolution and inpainting."""

from ._inpaint import inpaint
from ._inverse import inverse
from ._noise import estimate_noise
from ._richardson_lucy import richardson_lucy
from ._total_variation import total_variation
from ._wiener import wiener

__all__ = ["estimate_noise", "inpaint", "inverse", "richardson_lucy", "total_variation", "wiener"]
