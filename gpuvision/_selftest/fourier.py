"""Cases for `gv.fourier`."""

import numpy as np

from .. import fourier
from .case import Case, picture


def _both_ways(*shape: int) -> tuple[np.ndarray, np.ndarray]:
    spectrum = fourier.rfft2(picture(*shape))
    return spectrum, fourier.irfft2(spectrum, (shape[-2], shape[-1]))


def _striped() -> np.ndarray:
    y, x = np.indices((27, 35))
    return picture(27, 35) + 40 * np.cos(1.9 * x - 1.1 * y)


CASES = [
    Case("rfft2 and irfft2", lambda: _both_ways(2, 15, 56), 1e-5),
    Case("rfft2 and irfft2, primes", lambda: _both_ways(11, 17), 1e-5),
    Case("log_spectrum", lambda: fourier.log_spectrum(picture(7, 18, dtype=np.uint8)), 1e-4),
    Case("bandstop", lambda: fourier.bandstop(picture(9, 10), 0.1, 0.3), 1e-5),
    Case("homomorphic", lambda: fourier.homomorphic(picture(9, 7, dtype=np.uint16)), 1e-4),
    Case("remove_periodic_noise", lambda: fourier.remove_periodic_noise(_striped()), 1e-4),
    Case("notch", lambda: fourier.notch(picture(9, 21), [(0.2, 0.3)], width=0.05), 1e-4),
]
