"""Removes periodic noise: subtracts each wave, and damps the frequencies around those that are uneven."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.convert import astype
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image, host_array
from .._core.operation import Operation, Tile
from .._core.primitive import primitive
from .._core.program import Program
from . import _spectrum
from ._peaks import MAX_PEAKS, Spectra
from ._waves import Wave

_PROGRAM = Program("fourier/notch", headers=(_spectrum.HEADER,))
_UNEVEN_WIDTH = 2.5  # bins


def _starts(counts: Sequence[int]) -> np.ndarray:
    """Where each plane's rows start in a table for all planes, and where the last ones end."""
    return np.cumsum([0, *counts]).astype(np.int32)


def _subtract_reference(
    planes: np.ndarray, starts: np.ndarray, down: np.ndarray, across: np.ndarray
) -> np.ndarray:
    return planes - np.stack([down[a:b].T @ across[a:b] for a, b in itertools.pairwise(starts)])


@primitive(_subtract_reference)
def _subtract(planes: Buffer, starts: Buffer, down: Buffer, across: Buffer) -> Buffer:
    """Less the outer products of each plane's rows of the two tables."""
    result = planes.empty_like()
    args = (planes, result, *planes.shape[1:], starts, down, across)
    _PROGRAM.over_pixels("subtract_products", planes.shape, *args, cost=4 * down.shape[0] / planes.shape[0])
    return result


def _gains_reference(
    starts: np.ndarray, down: np.ndarray, across: np.ndarray, shape: tuple[int, int]
) -> np.ndarray:
    gains = np.ones((len(starts) - 1, down.shape[1], across.shape[1]), np.float32)
    for plane, (a, b) in zip(gains, itertools.pairwise(starts), strict=True):
        for row in range(a, b):
            plane *= 1 - np.outer(down[row], across[row])
    gains[:, 0, 0] = 1
    return gains


@primitive(_gains_reference)
def _gains(starts: Buffer, down: Buffer, across: Buffer, shape: tuple[int, int]) -> Buffer:
    """The product of 1 less each outer product. The mean is kept."""
    gains = _spectrum.empty_spectrum(starts.device, starts.size - 1, shape)
    args = (gains, *gains.shape[1:], starts, down, down.shape[1], across, across.shape[1])
    _PROGRAM.over_pixels("notch_gains", gains.shape, *args, cost=4 * down.shape[0] / gains.shape[0])
    return gains


def _without_waves(planes: Buffer, waves: list[list[Wave]], scales: np.ndarray) -> Buffer:
    _, height, width = planes.shape
    down, across = [], []
    for scale, found in zip(scales, waves, strict=True):
        for wave in found:
            column = scale * wave.amplitude * np.exp(2j * np.pi * wave.down / height * np.arange(height))
            row = np.exp(2j * np.pi * wave.across / width * np.arange(width))
            down += [column.real, -column.imag]
            across += [row.real, row.imag]
    tables = (
        _starts([2 * len(found) for found in waves]),
        np.array(down, np.float32),
        np.array(across, np.float32),
    )
    return _subtract(planes, *map(planes.device.upload, tables))


def _damped(planes: Buffer, waves: list[list[Wave]], widths: np.ndarray) -> Buffer:
    """With Gaussian notches at the waves and their mirror images. `widths` is (fy, fx)."""
    device, shape = planes.device, (planes.shape[1], planes.shape[2])
    centres = np.array(
        [np.divide(wave[:2], shape) * sign for found in waves for wave in found for sign in (1, -1)]
    )
    down, across = (
        np.exp(-0.5 * (((frequency - centre[:, None] + 0.5) % 1 - 0.5) / width) ** 2).astype(np.float32)
        for frequency, centre, width in zip(
            _spectrum.frequencies(device, shape), centres.T, widths, strict=True
        )
    )
    starts = _starts([2 * len(found) for found in waves])
    gains = _gains(device.upload(starts), device.upload(down), device.upload(across), shape)
    return _spectrum.filter_planes(planes, gains)


def _operation(name: str, peaks: np.ndarray | None, width: float | None) -> Operation:
    def run(tile: Tile, planes: Buffer) -> Buffer:
        spectra = Spectra(name, tile, planes)
        waves = spectra.search() if peaks is None else spectra.measure(peaks)
        if not any(waves):
            return astype(planes, np.float32)
        result = _without_waves(planes, waves, spectra.units.scale)
        wide = [[wave for wave in found if (wave.uneven if width is None else width)] for found in waves]
        widths = _UNEVEN_WIDTH / np.array(spectra.shape) if width is None else np.array([width, width])
        return _damped(result, wide, widths) if any(wide) else result

    return Operation(name, run, None, footprint=32)


def _checked_peaks(peaks: Image) -> np.ndarray:
    given = np.asarray(host_array(peaks, "peaks"), float)
    if given.size and (given.ndim not in (1, 2) or given.shape[-1] != 2 or given.size > 2 * MAX_PEAKS):
        raise ValueError(
            f"peaks must be up to {MAX_PEAKS} pairs (fy, fx), not an array of shape {given.shape}"
        )
    pairs = given.reshape(-1, 2)
    pairs = pairs[~np.isnan(pairs).all(1)]
    for pair in pairs[~(np.abs(pairs) <= 0.5).all(1)]:
        raise ValueError(
            f"peaks must be in cycles per pixel, from -0.5 to 0.5, not {tuple(pair.tolist())}; "
            "divide a position in the spectrum by the image's height and width"
        )
    return pairs


def notch(
    image: Image,
    peaks: Image,
    *,
    width: float | None = None,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """Remove the waves of given frequencies.

    Each wave is fitted and subtracted, so it goes right up to the borders even if it does not fit the image a
    whole number of times. A frequency that is up to one cycle per image off a clear peak is corrected.

    Parameters
    ----------
    peaks : (k, 2) array
        Up to 256 pairs (fy, fx) in cycles per pixel, as `find_peaks` gives them. (−fy, −fx) is the same wave.
    width : float, optional
        Also damp the frequencies around each peak, by a Gaussian with this standard deviation in cycles per
        pixel. By default that is done, over 2.5 cycles per image, only for a wave whose strength drifts.

    References
    ----------
    Parker, *Algorithms for Image Processing and Computer Vision*, 2nd edition, section 7.5, which sets the
    peaks to zero in place of fitting them.

    Examples
    --------
    >>> striped = 100 + 20 * np.cos(2 * np.pi * 0.23 * np.tile(np.arange(64), (64, 1)))
    >>> round(float(gv.fourier.notch(striped, [(0, 0.23)]).std()), 1)
    0.0
    """
    width = None if width is None else checks.number("width", width, 0, 0.5)
    operation = _operation("notch", _checked_peaks(peaks), width)
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)


def remove_periodic_noise(
    image: Image,
    *,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """Find stripes and other periodic noise, and remove them: `find_peaks` and `notch`, on each channel.

    An image in which nothing is found comes back unchanged. A pattern in the scene itself is removed too, if
    it is regular and fills the whole frame.

    Examples
    --------
    >>> scene = gv.data.harbor((200, 300)).image
    >>> stripes = 20 * np.cos(2 * np.pi * 0.31 * np.arange(300))
    >>> bool(np.std(gv.fourier.remove_periodic_noise(scene + stripes) - scene) < 0.5)
    True
    """
    operation = _operation("remove_periodic_noise", None, None)
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)
