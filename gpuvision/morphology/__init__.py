"""Morphology, labelling, distances and thinning."""

__all__: list[str] = []
