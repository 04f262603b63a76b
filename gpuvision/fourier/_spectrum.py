"""Spectra in the layout that suits their device, for work that comes back to pixels.

Such a spectrum is complex64 of shape (N, lines, span), which only this module and kernels that include
fourier/spectrum.h can read. NumPy references get it as `numpy.fft.rfft2` lays it out.
"""

from __future__ import annotations

from types import ModuleType

import numpy as np

from .._backends.device import Buffer, Device
from .._core import layout
from .._core.primitive import primitive
from .._core.program import blocks
from . import _stockham, _strips
from ._line import line_of

HEADER = "fourier/spectrum.h"

# Kernels number the elements of a plane in 32 bits, also after Bluestein's algorithm has doubled them.
MAX_SIDE = 1 << 22
MAX_PIXELS = 1 << 30


def check_size(shape: tuple[int, ...]) -> None:
    height, width = shape[-2:]
    if max(height, width) > MAX_SIDE or height * width > MAX_PIXELS:
        raise ValueError(
            f"an image of {height:,} × {width:,} is too large for one Fourier transform: "
            f"the limits are {MAX_SIDE:,} pixels a side and {MAX_PIXELS:,} in all"
        )


def has_strips(device: Device) -> bool:
    return device.backend != "numpy" and device.schedule == "cpu"


def _schedule(buffer: Buffer, shape: tuple[int, ...]) -> ModuleType:
    check_size(shape)
    return _strips if has_strips(buffer.device) else _stockham


def _forward_reference(planes: np.ndarray) -> np.ndarray:
    from scipy import fft

    return fft.rfft2(planes.astype(np.float32, copy=False), workers=_workers(planes))


def _inverse_reference(spectrum: np.ndarray, shape: tuple[int, int]) -> np.ndarray:
    from scipy import fft

    return fft.irfft2(spectrum, shape, workers=_workers(spectrum))


def _workers(values: np.ndarray) -> int:
    return -1 if values.size > 1 << 17 else 1


@primitive(_forward_reference)
def forward(planes: Buffer) -> Buffer:
    """The spectra of (N, H, W) planes of any pixel type."""
    return _schedule(planes, planes.shape).forward(planes)


@primitive(_inverse_reference)
def inverse(spectrum: Buffer, shape: tuple[int, int]) -> Buffer:
    """The planes of that shape whose spectra these are. The spectra may be overwritten."""
    return _schedule(spectrum, shape).inverse(spectrum, shape)


def _filter_reference(planes: np.ndarray, transfer: np.ndarray, adjoint: bool = False) -> np.ndarray:
    spectrum = _forward_reference(planes)
    by_period = spectrum.reshape(-1, *transfer.shape)
    by_period *= transfer.conj() if adjoint else transfer
    return _inverse_reference(by_period.reshape(spectrum.shape), planes.shape[1:])


@primitive(_filter_reference)
def filter_planes(planes: Buffer, transfer: Buffer, adjoint: bool = False) -> Buffer:
    """Periodic convolution, or correlation if `adjoint`. The planes of `transfer` repeat as needed."""
    return _schedule(planes, planes.shape).filtered(planes, transfer, adjoint)


def transfer_function(device: Device, kernel: np.ndarray, shape: tuple[int, int]) -> Buffer:
    """The one spectrum of a kernel, no larger than `shape`, whose centre is element ``size // 2``."""
    check_size(shape)
    weights, placed = device.upload(kernel[None].astype(np.float32)), layout.full(device, (1, *shape), 0)
    rows, columns = (
        [(0, n // 2, side - n // 2), (n // 2, n, 0)] for n, side in zip(kernel.shape, shape, strict=True)
    )
    for top, bottom, y in rows:
        for left, right, x in columns:
            if top < bottom and left < right:
                layout.paste(weights, layout.Region(top, left, bottom, right), placed, y, x)
    return forward(placed)


def frequencies(device: Device, shape: tuple[int, int]) -> tuple[np.ndarray, np.ndarray]:
    """Cycles per pixel of a spectrum's rows and of its columns, for tables at BIN_ROW and BIN_COLUMN."""
    down, columns = np.fft.fftfreq(shape[0]), shape[1] // 2 + 1
    if has_strips(device):
        down = down[line_of(device, shape[0]).terms]
        columns = blocks(columns, device.limits.lanes) * device.limits.lanes
    return down, np.minimum(np.arange(columns) / shape[1], 0.5)


def empty_spectrum(device: Device, count: int, shape: tuple[int, int]) -> Buffer:
    if has_strips(device):
        return _strips.empty(device, count, shape[0], shape[1] // 2 + 1)
    return device.empty((count, shape[0], shape[1] // 2 + 1), np.complex64)
