"""Texture descriptors, for whole images and as maps."""

from ._features import glcm_features
from ._glcm import glcm
from ._maps import glcm_maps, sum_difference
from ._quantize import quantize

__all__ = ["glcm", "glcm_features", "glcm_maps", "quantize", "sum_difference"]
