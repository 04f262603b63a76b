"""Global and local thresholds."""

from ._chow_kaneko import chow_kaneko
from ._document import document
from ._edge_level import edge_level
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
from ._local_mean import moving_average, sauvola
from ._multi_otsu import multi_otsu
from ._relaxation import relaxation

__all__ = [
    "chow_kaneko",
    "cluster",
    "compare",
    "document",
    "edge_level",
    "edge_pixels",
    "huang",
    "isodata",
    "johannsen",
    "kapur",
    "mean",
    "minimum_error",
    "moving_average",
    "multi_otsu",
    "otsu",
    "percentile",
    "pun",
    "relaxation",
    "sauvola",
    "two_peaks",
    "yager",
]
