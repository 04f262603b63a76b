"""The Fourier transform, and filters defined on frequencies."""

from ._transform import irfft2, rfft2

__all__ = ["irfft2", "rfft2"]
