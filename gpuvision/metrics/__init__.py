"""Scores of results against ground truth. They are computed on the host."""

from ._boundary_f import BoundaryCounts, boundary_counts, boundary_f
from ._edge_scores import edge_accuracy, kitchen_rosenfeld, pratt
from ._psnr import psnr

__all__ = [
    "BoundaryCounts",
    "boundary_counts",
    "boundary_f",
    "edge_accuracy",
    "kitchen_rosenfeld",
    "pratt",
    "psnr",
]
