"""Deconvolution and inpainting."""

from ._noise import estimate_noise

__all__ = ["estimate_noise"]
