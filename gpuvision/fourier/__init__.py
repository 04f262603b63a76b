"""The Fourier transform, and filters defined on frequencies."""

from ._bands import bandpass, bandstop, highpass, lowpass
from ._homomorphic import homomorphic
from ._log_spectrum import log_spectrum
from ._notch import notch, remove_periodic_noise
from ._peaks import find_peaks
from ._transform import irfft2, rfft2

__all__ = [
    "bandpass",
    "bandstop",
    "find_peaks",
    "highpass",
    "homomorphic",
    "irfft2",
    "log_spectrum",
    "lowpass",
    "notch",
    "remove_periodic_noise",
    "rfft2",
]
