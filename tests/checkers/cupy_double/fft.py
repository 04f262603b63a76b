"""cuFFT's real transforms, with CuPy's rules for dtypes and sizes, and a plan cache that holds memory."""

from types import SimpleNamespace

import numpy as np

from .. import KernelFault
from .arrays import asarray, empty
from .machine import machine

__all__ = ["config", "irfft2", "rfft2"]


def get_plan_cache():
    return machine.plans[machine.device]


config = SimpleNamespace(get_plan_cache=get_plan_cache)


def _plan(a):
    if not machine.has_cufft:
        raise ImportError("libcufft.so.11: cannot open shared object file")
    plans = get_plan_cache()
    if a.shape not in plans and len(plans) < 16:
        plans[a.shape] = empty(a.shape, a.dtype)


def rfft2(a):
    _plan(a)
    return asarray(np.fft.rfft2(a._use()))


def irfft2(x, s=None, *, overwrite_x=False):
    """That of `cupyx.scipy.fft`. NumPy drops what a real image's spectrum cannot hold; cuFFT is undefined."""
    _plan(x)
    spectrum = x._use(writing=overwrite_x)
    result = np.fft.irfft2(spectrum, s)
    columns = np.fft.ifft(spectrum[..., [0] if result.shape[-1] % 2 else [0, -1]], axis=-2)
    if np.abs(columns.imag).max() > 1e-4 * np.abs(columns).max():
        raise KernelFault("cuFFT's inverse real transform needs a Hermitian spectrum")
    if overwrite_x:
        spectrum[...] = np.nan
    return asarray(result)
