"""Texture descriptors, for whole images and as maps."""

__all__: list[str] = []
