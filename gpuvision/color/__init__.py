"""Colour spaces and colour quantisation."""

__all__: list[str] = []
