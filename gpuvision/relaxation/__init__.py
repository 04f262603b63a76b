"""Relaxation labelling of edges, curves and classes."""

from ._compatibilities import compatibilities
from ._curves import enhance_curves
from ._field import EdgeField, edge_field
from ._lines import detect_lines
from ._reinforce import reinforce_edges
from ._relax import relax
from ._sharpen import sharpen_histogram
from ._thin import thin_edges

__all__ = [
    "EdgeField",
    "compatibilities",
    "detect_lines",
    "edge_field",
    "enhance_curves",
    "reinforce_edges",
    "relax",
    "sharpen_histogram",
    "thin_edges",
]
