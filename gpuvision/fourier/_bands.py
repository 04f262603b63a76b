"""Low-pass, high-pass, band-pass and band-stop filters."""

from __future__ import annotations

from typing import Any

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.borders import Border
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.operation import Operation, Tile
from .._core.statistics import summarise
from ._radial import METHODS, Band, band_planes, padded, unpadded
from ._transform import image_size

_NARROWEST = 1e-7  # cycles per pixel


def checked_cutoff(cutoff: Any) -> float:
    return checks.number("cutoff", cutoff, _NARROWEST, 1)


def _edges(low: Any, high: Any) -> tuple[float, float]:
    low, high = checks.number("low", low, 0, 1), checks.number("high", high, 0, 1)
    if high - low < _NARROWEST:
        raise ValueError(f"low must be below high, but they are {low:g} and {high:g}")
    return low, high


def _band(edges: tuple[float, float], method: Any, order: Any, *, stop: bool = False) -> Band:
    method, order = checks.choice("method", method, METHODS), checks.integer("order", order, 1, 64)
    return Band(*edges, method, order if method == "butterworth" else 2, not stop, stop)


def _filtered(
    name: str,
    image: Image,
    band: Band,
    border: Border,
    channel_axis: ChannelAxis,
    out: Image | None,
    device: DeviceSpec,
) -> Image:
    def run(tile: Tile, planes: Buffer) -> Buffer:
        summarise(planes, tile.core).require_finite(name)
        frame, place = padded(planes, band, border)
        return unpadded(band_planes(frame, band), place)

    halo = band.halo(image_size(image, channel_axis))
    operation = Operation(name, run, halo, wraps=border.wraps, footprint=48)
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)


def lowpass(
    image: Image,
    cutoff: float,
    *,
    method: str = "butterworth",
    order: int = 2,
    mode: str = "reflect",
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """Keep the frequencies below a cutoff.

    Parameters
    ----------
    cutoff : float
        In cycles per pixel, from 1e-7 to 1. The finest detail along an axis is 0.5.
    method : {"butterworth", "gaussian", "ideal"}
        With t the frequency over the cutoff, the gain is 1 / (1 + t**(2 * order)), exp(-t**2 / 2), or 1 up
        to t = 1 and 0 beyond. The ideal filter rings at every edge.
    order : int
        The steepness of the Butterworth filter, from 1 to 64.

    References
    ----------
    Parker, *Algorithms for Image Processing and Computer Vision*, 2nd edition, section 7.7.1.

    Examples
    --------
    A Butterworth filter halves a wave at its cutoff:

    >>> gv.fourier.lowpass([[12, 10, 8, 10]], 0.25, mode="wrap").round(3)
    array([[11., 10.,  9., 10.]], dtype=float32)
    """
    band = _band((0, checked_cutoff(cutoff)), method, order)
    return _filtered("lowpass", image, band, Border.checked(mode, cval), channel_axis, out, device)


def highpass(
    image: Image,
    cutoff: float,
    *,
    method: str = "butterworth",
    order: int = 2,
    mode: str = "reflect",
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """Keep the frequencies above a cutoff: the image less its `lowpass`.

    Parameters
    ----------
    cutoff : float
        In cycles per pixel, from 1e-7 to 1. The finest detail along an axis is 0.5.
    method : {"butterworth", "gaussian", "ideal"}
        The shape of the gain, as in `lowpass`.
    order : int
        The steepness of the Butterworth filter, from 1 to 64.

    Examples
    --------
    >>> gv.fourier.highpass([[12, 8, 12, 8]], 0.1, method="ideal", mode="wrap").round(3)
    array([[ 2., -2.,  2., -2.]], dtype=float32)
    """
    band = _band((0, checked_cutoff(cutoff)), method, order, stop=True)
    return _filtered("highpass", image, band, Border.checked(mode, cval), channel_axis, out, device)


def bandpass(
    image: Image,
    low: float,
    high: float,
    *,
    method: str = "butterworth",
    order: int = 2,
    mode: str = "reflect",
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """Keep the frequencies between two cutoffs.

    The gain at frequency f is that of `lowpass` with t = |f² − low · high| / (f · (high − low)), which is 1
    at both edges and 0 at their geometric mean.

    Parameters
    ----------
    low, high : float
        The band's edges in cycles per pixel, with 0 ≤ low < high ≤ 1.
    method : {"butterworth", "gaussian", "ideal"}
        The shape of the gain, as in `lowpass`.
    order : int
        The steepness of the Butterworth filter, from 1 to 64.

    Examples
    --------
    >>> gv.fourier.bandpass([[13, 11, 9, 7]], 0.2, 0.3, method="ideal", mode="wrap").round(3)
    array([[ 2.,  2., -2., -2.]], dtype=float32)
    """
    band = _band(_edges(low, high), method, order)
    return _filtered("bandpass", image, band, Border.checked(mode, cval), channel_axis, out, device)


def bandstop(
    image: Image,
    low: float,
    high: float,
    *,
    method: str = "butterworth",
    order: int = 2,
    mode: str = "reflect",
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """Remove the frequencies between two cutoffs: the image less its `bandpass`.

    Parameters
    ----------
    low, high : float
        The band's edges in cycles per pixel, with 0 ≤ low < high ≤ 1.
    method : {"butterworth", "gaussian", "ideal"}
        The shape of the gain, as in `lowpass`.
    order : int
        The steepness of the Butterworth filter, from 1 to 64.

    Examples
    --------
    >>> gv.fourier.bandstop([[13, 11, 9, 7]], 0.2, 0.3, method="ideal", mode="wrap").round(3)
    array([[11.,  9., 11.,  9.]], dtype=float32)
    """
    band = _band(_edges(low, high), method, order, stop=True)
    return _filtered("bandstop", image, band, Border.checked(mode, cval), channel_axis, out, device)
