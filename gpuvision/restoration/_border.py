"""Finds what lay outside the image, so that a periodic filter can restore it without ringing.

The band of a frame gets the values that the Wiener filter's model explains best: those that minimise
z·Qz, with Q the filter `Gain.MISFIT`. Filtering that frame then equals the least-squares restoration that
ignores the band altogether (Reeves, "Fast image restoration without boundary artifacts", 2005).
"""

from __future__ import annotations

import numpy as np

from .._backends.device import Buffer
from .._core import layout
from .._core.primitive import primitive
from .._core.program import Program, blocks
from ..fourier._spectrum import filter_planes, transfer_function
from ..fourier._transform import fast_length
from ._frame import shorten
from ._gains import Gain, Penalty, gains

_PROGRAM = Program("restoration/border")

# Conjugate gradients gain nothing visible after this many steps. With more, or with a sharper
# preconditioner, rounding errors grow until devices disagree.
_STEPS = 12
_SHARPNESS = 0.03

Known = tuple[int, int]  # the rows and columns of a frame that are not its band


def reach(psf: np.ndarray) -> tuple[int, int]:
    """How many rows and columns away a pixel still has a visible effect on the restoration."""
    return 4 * psf.shape[0] + 32, 4 * psf.shape[1] + 32


def _bands(known: Known) -> tuple[tuple[slice, ...], ...]:
    return np.s_[:, known[0] :, :], np.s_[:, : known[0], known[1] :]


def _dot_reference(a: np.ndarray, b: np.ndarray, known: Known) -> np.ndarray:
    return np.sum([(a[band] * b[band]).sum((1, 2), np.float64) for band in _bands(known)], 0)


@primitive(_dot_reference)
def _dot(a: Buffer, b: Buffer, known: Known) -> Buffer:
    """The product of two bands, as partial sums that only `_mix` reads."""
    count, height, width = a.shape
    groups = min(blocks(height, 16), 64)
    parts = a.device.empty((count, groups))
    _PROGRAM.launch("band_dot", (groups, count), a, b, height, width, *known, groups, parts)
    return parts


def _mix_reference(
    target: np.ndarray, source: np.ndarray, above: np.ndarray, below: np.ndarray, sign: int, known: Known
) -> None:
    ratio = np.where(below > 1e-30, above / below, 0).astype(np.float32)[:, None, None]
    for band in _bands(known):
        target[band] = (
            target[band] + sign * ratio * source[band] if sign else source[band] + ratio * target[band]
        )


@primitive(_mix_reference)
def _mix(target: Buffer, source: Buffer, above: Buffer, below: Buffer, sign: int, known: Known) -> None:
    """In the band, with r = above / below: target += sign * r * source, or source + r * target for sign 0."""
    count, height, width = target.shape
    groups = above.shape[1]
    args = (target, source, height, width, *known, groups, above, below, sign)
    _PROGRAM.launch("band_mix", (groups, count), *args)


def _solve(frame: Buffer, known: Known, transfer: Buffer, penalty: Penalty) -> None:
    shape = (frame.shape[1], frame.shape[2])
    misfit = gains(transfer, shape, penalty, Gain.MISFIT)
    preconditioner = gains(transfer, shape, penalty, Gain.PRECONDITIONER, _SHARPNESS)
    gradient, direction = (layout.full(frame.device, frame.shape, 0) for _ in range(2))
    previous = _dot(gradient, gradient, known)
    _mix(gradient, filter_planes(frame, misfit), previous, previous, 0, known)
    for _ in range(_STEPS):
        steepest = filter_planes(gradient, preconditioner)
        size = _dot(gradient, steepest, known)
        _mix(direction, steepest, size, previous, 0, known)
        change = filter_planes(direction, misfit)
        curvature = _dot(direction, change, known)
        _mix(frame, direction, size, curvature, -1, known)
        _mix(gradient, change, size, curvature, -1, known)
        previous = size


def fill_band(frame: Buffer, known: Known, psf: np.ndarray, transfer: Buffer, penalty: Penalty) -> None:
    """Replace the first guess in a frame's band. `transfer` is the PSF's at the frame's size."""
    shape, margins = frame.shape[1:], reach(psf)
    short = [
        fast_length(2 * margin + side - n) for margin, side, n in zip(margins, shape, known, strict=True)
    ]
    if short[0] / shape[0] + short[1] / shape[1] > 0.7:
        _solve(frame, known, transfer, penalty)
        return
    # The middle of a large image has no say, so each arm of the band is solved in a frame without it.
    across = shorten(frame, 1, shape[1] - short[1], margins[1])
    left = short[1] - shape[1] + known[1]
    _solve(across, (known[0], left), transfer_function(frame.device, psf, (shape[0], short[1])), penalty)
    layout.paste(across, layout.Region(0, left, shape[0], short[1]), frame, 0, known[1])
    down = shorten(frame, 0, shape[0] - short[0], margins[0])
    top = short[0] - shape[0] + known[0]
    _solve(down, (top, shape[1]), transfer_function(frame.device, psf, (short[0], shape[1])), penalty)
    layout.paste(down, layout.Region(top, 0, short[0], shape[1]), frame, known[0], 0)
