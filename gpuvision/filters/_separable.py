"""Convolution along the rows and then the columns."""

from __future__ import annotations

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core.borders import Border
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.operation import Operation
from .._core.primitive import primitive
from .._core.program import Program
from ._stencil import HEADER, Strips
from ._weights import checked_weights, uploaded

_PROGRAM = Program("filters/separable", headers=(HEADER,))
_MAX_FUSED_TAPS = {"cpu": 601, "gpu": 33}


def _reference(
    planes: np.ndarray, ky: np.ndarray, kx: np.ndarray, border: Border, divisor: float = 1, flip: bool = False
) -> np.ndarray:
    from scipy import ndimage

    along = ndimage.convolve1d if flip else ndimage.correlate1d
    result = along(planes, kx, 2, np.float32, *border)
    along(result, ky, 1, result, border.mode, border.cval * kx.sum())
    return result if divisor == 1 else np.divide(result, np.float32(divisor), out=result)


@primitive(_reference)
def separable_planes(
    planes: Buffer, ky: np.ndarray, kx: np.ndarray, border: Border, divisor: float = 1, flip: bool = False
) -> Buffer:
    """Correlate with ``np.outer(ky, kx) / divisor``, or convolve if `flip` is set."""
    device, (_, height, width) = planes.device, planes.shape
    above, before = ((len(k) - flip) // 2 for k in (ky, kx))
    if flip:
        ky, kx = ky[::-1], kx[::-1]
    result = planes.empty_like()
    if max(len(ky), len(kx)) <= _MAX_FUSED_TAPS[device.schedule]:
        strips = Strips.plan(planes, len(ky))
        weights = uploaded(device, np.concatenate([ky, kx], dtype=np.float32))
        kernel = (weights, len(ky), len(kx), above, before)
        args = (planes, result, height, width, *kernel, *border.args, divisor)
        _PROGRAM.launch("separable", strips.groups(planes), *args, *strips, cost=16 * weights.size)
        return result
    partial, second = planes.empty_like(), Border(border.mode, border.cval * kx.sum())
    passes = (
        (planes, partial, kx, before, False, border, 1),
        (partial, result, ky, above, True, second, divisor),
    )
    for src, dst, taps, origin, vertical, edge, by in passes:
        weights = device.upload(taps.astype(np.float32))
        along = (src, dst, height, width, weights, len(taps), origin, vertical, *edge.args, by)
        _PROGRAM.over_pixels("along_axis", planes.shape, *along, cost=8 * len(taps))
    return result


def convolve_separable(
    image: Image,
    kernel_y: Image,
    kernel_x: Image,
    *,
    mode: str = "reflect",
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """Convolve with ``np.outer(kernel_y, kernel_x)``, one axis at a time.

    Parameters
    ----------
    kernel_y, kernel_x : 1-D array
        The weights down the columns and along the rows, at most 65535 each. NaN spreads over the whole
        rectangle, zero weights included.

    Examples
    --------
    >>> gv.filters.convolve_separable([[0, 0, 1, 0, 0]], [1], [1, 2, 3])
    array([[0., 1., 2., 3., 0.]], dtype=float32)
    """
    ky, kx = checked_weights("kernel_y", kernel_y, 1), checked_weights("kernel_x", kernel_x, 1)
    border = Border.checked(mode, cval)
    operation = Operation(
        "convolve_separable",
        lambda tile, planes: separable_planes(planes, ky, kx, border, flip=True),
        halo=(len(ky) // 2, len(kx) // 2),
        wraps=border.wraps,
    )
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)
