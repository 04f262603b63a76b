"""Morphology, labelling, distances and thinning."""

from ._differences import black_hat, gradient, top_hat
from ._distance import distance_transform
from ._erode import closing, dilate, erode, opening, smooth
from ._footprints import diamond, disk, line, rectangle
from ._granulometry import granulometry
from ._label import count, euler_number, label, remove_small
from ._patterns import boundary, hit_or_miss
from ._reconstruct import reconstruct
from ._thin import medial_axis, thin

__all__ = [
    "black_hat",
    "boundary",
    "closing",
    "count",
    "diamond",
    "dilate",
    "disk",
    "distance_transform",
    "erode",
    "euler_number",
    "gradient",
    "granulometry",
    "hit_or_miss",
    "label",
    "line",
    "medial_axis",
    "opening",
    "reconstruct",
    "rectangle",
    "remove_small",
    "smooth",
    "thin",
    "top_hat",
]
