"""cuFFT's real transforms, with CuPy's rules for dtypes and sizes."""

import numpy as np

from .. import KernelFault
from .arrays import asarray


def rfft2(a, s=None):
    return asarray(np.fft.rfft2(a._use(), s))


def irfft2(a, s=None):
    """NumPy drops the imaginary parts that a real signal cannot have. cuFFT's result is then undefined."""
    spectrum = a._use()
    result = np.fft.irfft2(spectrum, s)
    paired = [0] if result.shape[-1] % 2 else [0, -1]
    columns = np.fft.ifft(spectrum[..., paired], axis=-2)
    if np.abs(columns.imag).max() > 1e-3 * np.abs(spectrum).max():
        raise KernelFault("cuFFT's inverse real transform needs a Hermitian spectrum")
    return asarray(result)
