"""Global and local thresholds."""

from ._global import (
    cluster,
    compare,
    edge_pixels,
    huang,
    isodata,
    johannsen,
    kapur,
    mean,
    minimum_error,
    otsu,
    percentile,
    pun,
    two_peaks,
    yager,
)
from ._multi_otsu import multi_otsu

__all__ = [
    "cluster",
    "compare",
    "edge_pixels",
    "huang",
    "isodata",
    "johannsen",
    "kapur",
    "mean",
    "minimum_error",
    "multi_otsu",
    "otsu",
    "percentile",
    "pun",
    "two_peaks",
    "yager",
]
