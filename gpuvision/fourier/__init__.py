"""Fourier transforms and frequency filters."""

__all__: list[str] = []
