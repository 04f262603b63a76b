"""Gradients and edge detectors."""

__all__: list[str] = []
