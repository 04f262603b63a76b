"""Correlation as a sum over the kernel's weights."""

from __future__ import annotations

import functools
import itertools

import numpy as np

from .._backends.device import Buffer
from .._core.borders import Border
from .._core.elementwise import accumulate
from .._core.layout import full
from .._core.primitive import primitive
from .._core.program import Program, blocks
from ._stencil import HEADER, Strips
from ._weights import uploaded

_PROGRAM = Program("filters/direct", headers=(HEADER,))
_MAX_SIDE, _MOST_TAPS, _PITCH = 33, 7, 2096  # as in the kernel


@functools.lru_cache(maxsize=64)
def _runs(used: bytes, height: int) -> np.ndarray:
    """The row, column and length of each run of True, in a kernel given column after column."""
    steps = np.diff(np.frombuffer(used, np.int8).reshape(-1, height), prepend=0, append=0)
    (columns, starts), (_, ends) = np.nonzero(steps == 1), np.nonzero(steps == -1)
    runs = []
    for column, start, end in zip(columns.tolist(), starts.tolist(), ends.tolist(), strict=True):
        parts = blocks(end - start, _MOST_TAPS)
        cuts = [start + (end - start) * n // parts for n in range(parts + 1)]
        runs += [(first, column, last - first) for first, last in itertools.pairwise(cuts)]
    return np.array(runs, np.int32)


def _block(planes: Buffer, kernel: np.ndarray, above: int, before: int, border: Border) -> Buffer:
    device, result, used = planes.device, planes.empty_like(), kernel.T != 0
    weights, runs = kernel.T[used].astype(np.float32), _runs(used.tobytes(), len(kernel))
    strips = Strips.plan(planes, len(kernel), _PITCH)
    taps = (uploaded(device, weights), uploaded(device, runs), len(runs), *kernel.shape, above, before)
    args = (planes, result, *planes.shape[1:], *taps, *border.args, *strips)
    _PROGRAM.launch("direct", strips.groups(planes), *args, cost=16 * weights.size)
    return result


def _reference(planes: np.ndarray, kernel: np.ndarray, origin: tuple[int, int], border: Border) -> np.ndarray:
    from scipy import ndimage

    (above, before), (ny, nx), (_, height, width) = origin, kernel.shape, planes.shape
    # SciPy folds borders only so far, skips tiny weights, and keeps a table of the kernel's size squared.
    if ny <= height and nx <= width and kernel.size <= 2500 and np.all(np.abs(kernel[kernel != 0]) > 1e-15):
        shift = (0, above - ny // 2, before - nx // 2)
        return ndimage.correlate(planes, kernel[None], np.float32, *border, shift)
    padded = border.pad(planes.astype(np.float32), (above, ny - 1 - above), (before, nx - 1 - before))
    total = np.zeros(planes.shape)
    for y, x in np.argwhere(kernel):
        total += kernel[y, x] * padded[:, y : y + height, x : x + width]
    return total.astype(np.float32)


@primitive(_reference)
def direct_planes(planes: Buffer, kernel: np.ndarray, origin: tuple[int, int], border: Border) -> Buffer:
    """`origin` is the weight that lies on the pixel itself."""
    total = None
    for y, x in itertools.product(*(range(0, n, _MAX_SIDE) for n in kernel.shape)):
        block = kernel[y : y + _MAX_SIDE, x : x + _MAX_SIDE]
        if not np.count_nonzero(block):
            continue
        if total is None:
            total = _block(planes, block, origin[0] - y, origin[1] - x, border)
        else:
            accumulate(total, _block(planes, block, origin[0] - y, origin[1] - x, border))
    return full(planes.device, planes.shape, 0) if total is None else total
