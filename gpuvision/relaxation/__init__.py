"""Relaxation labelling of edges, curves and classes."""

from ._compatibilities import compatibilities
from ._field import EdgeField, edge_field
from ._reinforce import reinforce_edges
from ._relax import relax

__all__ = ["EdgeField", "compatibilities", "edge_field", "reinforce_edges", "relax"]
