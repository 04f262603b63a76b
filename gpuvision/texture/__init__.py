"""Texture descriptors, for whole images and as maps."""

from ._edge_density import edge_density
from ._features import glcm_features
from ._glcm import glcm
from ._hurst import hurst
from ._laws import laws_energy
from ._maps import glcm_maps, sum_difference
from ._moments import local_moments
from ._quantize import quantize
from ._surface import curvature, vector_dispersion

__all__ = [
    "curvature",
    "edge_density",
    "glcm",
    "glcm_features",
    "glcm_maps",
    "hurst",
    "laws_energy",
    "local_moments",
    "quantize",
    "sum_difference",
    "vector_dispersion",
]
