"""Smoothing by a grid of resistors."""

from __future__ import annotations

import math

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.borders import Border
from .._core.convert import astype
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.layout import Region
from .._core.operation import Operation
from .._core.primitive import primitive
from .._core.program import Program
from .._core.statistics import summarise
from . import _multigrid
from ._convolve import correlate_planes
from ._network import read_out

_PROGRAM = Program("filters/resistive_grid")
_MAX_LENGTH = 10000
_MAX_CONVOLVED_REACH = 256
_NEGLIGIBLE_LENGTH = 1e-4  # its square is below float32's precision


def _reference(
    planes: np.ndarray, units: np.ndarray, ground: float, border: Border
) -> tuple[np.ndarray, ...]:
    def axis(size: int) -> np.ndarray:
        share, joined, borders = np.ones(size), np.ones(size), np.bincount([0, size - 1])
        if border.mode == "mirror" and size > 1:
            share[[0, -1]] = 0.5
        joined[-1] = border.wraps and size > 1
        return np.array([share, joined, borders * (border.mode == "constant")], np.float32)

    zero, unit = units.T[..., None, None]
    (tall, down, rows), (wide, across, columns) = axis(planes.shape[1])[..., None], axis(planes.shape[2])
    own, outward = ground * tall * wide, rows + columns
    current = own * ((planes - zero) / unit)
    if border.mode == "constant":
        current += outward * ((border.cval - zero) / unit)
    network = (np.broadcast_to(each, planes.shape) for each in (tall * across, wide * down, own + outward))
    return *network, current


@primitive(_reference)
def _wire(planes: Buffer, units: np.ndarray, ground: float, border: Border) -> tuple[Buffer, ...]:
    results = tuple(planes.empty_like() for _ in range(4))
    args = (planes, planes.device.upload(units), ground, *border.args, *results, *planes.shape[1:])
    _PROGRAM.over_pixels("wire_grid", planes.shape, *args)
    return results


def _reach(length: float) -> int:
    """Beyond this distance lies a millionth of the response."""
    return math.ceil(math.log(1e6) / (2 * math.asinh(0.5 / max(length, _NEGLIGIBLE_LENGTH))))


def _response(length: float) -> np.ndarray:
    """The voltages around one node that is fed, in a grid without borders."""
    size = 2 * _reach(length) + 1
    curvature = 2 - 2 * np.cos(2 * np.pi * np.arange(size) / size)
    spectrum = 1 / (1 + length**2 * (curvature[:, None] + curvature[: size // 2 + 1]))
    return np.fft.fftshift(np.fft.irfft2(spectrum, (size, size)))


def resistive_grid_planes(planes: Buffer, length: float, border: Border) -> Buffer:
    low, high, *_ = summarise(planes, Region.whole(planes)).require_finite("resistive_grid")
    if length < _NEGLIGIBLE_LENGTH:
        return astype(planes, np.float32)
    if border.mode != "constant" and _reach(length) <= min(_MAX_CONVOLVED_REACH, min(planes.shape[1:]) // 4):
        # Such a border is that of an endless grid with a repeated image. "nearest" reflects the voltages.
        mode = "reflect" if border.mode == "nearest" else border.mode
        return correlate_planes(planes, _response(length), Border(mode))
    if border.mode == "constant":
        low, high = np.minimum(low, border.cval), np.maximum(high, border.cval)
    units = _multigrid.units(low, high)
    *network, current = _wire(planes, units, length**-2, border)
    return read_out(_multigrid.solve(network, current), units, planes, False)


def resistive_grid(
    image: Image,
    length: float,
    *,
    mode: str = "reflect",
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """Smooth as a grid of resistors does: solve ``u - length**2 * laplacian(u) = image`` (Dron, 1992).

    The Laplacian is the 5-point one, and `mode` extends u as in `scipy.ndimage.laplace`. With the default, no
    current crosses the frame and the mean is kept. Short lengths are a convolution with the grid's response;
    others are solved by multigrid, in a time that does not depend on `length`.

    Parameters
    ----------
    length : float
        The distance in pixels over which the response to a line falls by a factor of e, from 0 to 10000.

    Examples
    --------
    >>> gv.filters.resistive_grid([[0, 8, 0]], 1).round(3)
    array([[2., 4., 2.]], dtype=float32)
    """
    length = checks.number("length", length, 0, _MAX_LENGTH)
    border = Border.checked(mode, cval)
    if border.mode == "constant":
        checks.number("cval", cval, -3e38, 3e38)
    reach = _reach(length)
    operation = Operation(
        "resistive_grid",
        lambda tile, planes: resistive_grid_planes(planes, length, border),
        halo=(reach, reach),
        wraps=border.wraps,
        footprint=_multigrid.FOOTPRINT + 12,
    )
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)
