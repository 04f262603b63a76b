"""Correlation with a large kernel, by Fourier transforms of overlapping tiles."""

from __future__ import annotations

import math

import numpy as np

from .._backends.device import Buffer
from .._core.borders import Border
from .._core.primitive import primitive
from .._core.program import Program, blocks
from ..fourier._line import fast_length
from ..fourier._spectrum import filter_planes, transfer_function

_PROGRAM = Program("filters/overlap_save")
_BAND = {"cpu": 64, "gpu": 1}  # as in the kernel
_BATCH_PIXELS = {"cpu": 3 << 19, "gpu": 1 << 23}  # on a CPU, what stays in the last cache


def tile_side(length: int, taps: int) -> int:
    """The length of transform for an axis: whole vectors, few enough for the cache, and little overlap."""
    tiles = max(round(length / max(256, 4 * taps)), 1)
    needed = blocks(length, tiles) + taps - 1
    return fast_length(needed) if needed < 64 else 16 * fast_length(blocks(needed, 16))


def _correlate_reference(padded: np.ndarray, kernel: np.ndarray) -> np.ndarray:
    from scipy import fft

    shape = [fft.next_fast_len(n, real=True) for n in padded.shape[1:]]
    spectrum = fft.rfft2(padded, shape, workers=-1)
    spectrum *= fft.rfft2(kernel.astype(np.float32), shape, workers=-1).conj()
    height, width = np.subtract(padded.shape[1:], kernel.shape) + 1
    return fft.irfft2(spectrum, shape, workers=-1)[:, :height, :width]


def _reference(
    planes: np.ndarray, kernel: np.ndarray, origin: tuple[int, int], border: Border, has_nan: bool
) -> np.ndarray:
    rows, columns = ((at, n - 1 - at) for at, n in zip(origin, kernel.shape, strict=True))
    padded = border.pad(planes.astype(np.float32, copy=False), rows, columns)
    if not has_nan:
        return _correlate_reference(padded, kernel)
    missing = np.isnan(padded)
    result = _correlate_reference(np.where(missing, 0, padded), kernel)
    result[_correlate_reference(missing.astype(np.float32), kernel != 0) > 0.5] = np.nan
    return result


@primitive(_reference)
def overlap_save_planes(
    planes: Buffer, kernel: np.ndarray, origin: tuple[int, int], border: Border, has_nan: bool
) -> Buffer:
    """For values that a transform's sums cannot overflow. NaN takes a second pass, which finds its reach."""
    device, (count, height, width), result = planes.device, planes.shape, planes.empty_like()
    shape = (tile_side(height, kernel.shape[0]), tile_side(width, kernel.shape[1]))
    kept = [side - taps + 1 for side, taps in zip(shape, kernel.shape, strict=True)]
    total = count * blocks(height, kept[0]) * blocks(width, kept[1])
    # Three buffers of a batch's size stay below one of the image's.
    batch = blocks(min(_BATCH_PIXELS[device.schedule], max(planes.size // 4, 1 << 18)), math.prod(shape))
    centre, bands = [n // 2 for n in kernel.shape], blocks(shape[0], _BAND[device.schedule])
    for missing in range(1 + has_nan):
        transfer = transfer_function(device, kernel != 0 if missing else kernel, shape)
        for first in range(0, total, batch):
            tiles = device.empty((min(batch, total - first), *shape))
            grid, where = (tiles.shape[0], bands, shape[1]), (*shape, first, *kept)
            _PROGRAM.over_pixels(
                "cut_tiles", grid, planes, height, width, tiles, *where, *origin, *border.args, missing
            )
            tiles = filter_planes(tiles, transfer, adjoint=True)
            _PROGRAM.over_pixels("keep_tiles", grid, result, height, width, tiles, *where, *centre, missing)
    return result
