"""Deconvolution and inpainting."""

__all__: list[str] = []
