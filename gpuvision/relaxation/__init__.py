"""Relaxation labelling of edges, curves and classes."""

__all__: list[str] = []
