"""Homomorphic filtering: evens out the light by damping the low frequencies of an image's logarithm."""

from __future__ import annotations

import math

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.borders import Border
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.layout import Region
from .._core.operation import Operation, Tile
from .._core.primitive import primitive
from .._core.program import Program
from .._core.statistics import Summary, summarise, survey_summary
from ._bands import checked_cutoff
from ._radial import Band, band_planes, padded
from ._transform import image_size
from ._units import Units

_PROGRAM = Program("fourier/homomorphic")
_FOG = 0.02  # of the mean. Added to every pixel, it keeps black finite and the noise of shadows small
_CYCLES = 5  # across the image, for the default cutoff


@primitive(lambda planes, units: np.log2(np.maximum(units.into(planes), 0) + np.float32(_FOG)))
def _logarithm(planes: Buffer, units: Units) -> Buffer:
    result = planes.empty_like()
    args = (planes, result, *planes.shape[1:], units.on(planes.device), _FOG)
    _PROGRAM.over_pixels("logarithm", planes.shape, *args, cost=30)
    return result


def _exponential_reference(logs: np.ndarray, place: Region, lift: np.ndarray, units: Units) -> np.ndarray:
    light = np.exp2(np.minimum(logs[place.slices] + lift[:, None, None], 127))
    return units.back(np.maximum(light - np.float32(_FOG), 0))


@primitive(_exponential_reference)
def _exponential(logs: Buffer, place: Region, lift: Buffer, units: Units) -> Buffer:
    """Undoes `_logarithm` within `place`, after adding each plane's `lift`."""
    result = logs.device.empty((logs.shape[0], *place.shape))
    args = (
        logs,
        *logs.shape[1:],
        place.top,
        place.left,
        result,
        *place.shape,
        lift,
        units.on(logs.device),
        _FOG,
    )
    _PROGRAM.over_pixels("exponential", result.shape, *args, cost=30)
    return result


def _run(tile: Tile, planes: Buffer, band: Band, border: Border) -> Buffer:
    units = Units.positive(survey_summary(tile, planes).require_finite("homomorphic"))
    frame, place = padded(planes, band, border)
    logs = _logarithm(frame, units)
    core = Region(*(edge + shift for edge, shift in zip(tile.core, 2 * place[:2], strict=True)))
    summary = tile.survey(lambda: summarise(logs, core), Summary.merge)
    lift = ((1 - band.inside) * summary.total / summary.pixels).astype(np.float32)
    return _exponential(band_planes(logs, band), place, planes.device.upload(lift), units)


def homomorphic(
    image: Image,
    cutoff: float | None = None,
    *,
    low_gain: float = 0.25,
    high_gain: float = 1.0,
    mode: str = "reflect",
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """Even out uneven lighting, which multiplies a scene and varies slowly.

    The image's logarithm is filtered, with a gain that goes from `low_gain` to `high_gain` along a Gaussian.
    The geometric mean stays as it was. Black is 0, or the least value if that is negative; 2 % of the mean is
    added before the logarithm and taken off at the end.

    Parameters
    ----------
    cutoff : float, optional
        The Gaussian's standard deviation in cycles per pixel. By default 5 cycles across the image.
    low_gain : float
        The power to which the lighting is raised, from 0, which removes it, to 10.
    high_gain : float
        The same for detail. Above 1 it raises the contrast.

    References
    ----------
    Parker, *Algorithms for Image Processing and Computer Vision*, 2nd edition, section 7.7.

    Examples
    --------
    Paper that is four times as bright on the right as on the left:

    >>> paper = np.tile(np.geomspace(50, 200, 256), (256, 1))
    >>> even = gv.fourier.homomorphic(paper)
    >>> round(float(even.max() / even.min()), 1)
    1.5
    """
    size, border = image_size(image, channel_axis), Border.checked(mode, cval)
    cutoff = min(_CYCLES / math.sqrt(math.prod(size)), 0.1) if cutoff is None else checked_cutoff(cutoff)
    gains = checks.number("low_gain", low_gain, 0, 10), checks.number("high_gain", high_gain, 0, 10)
    band = Band(0, cutoff, "gaussian", 2, *gains)
    operation = Operation(
        "homomorphic",
        lambda tile, planes: _run(tile, planes, band, border),
        band.halo(size),
        wraps=border.wraps,
        surveys=2,
        footprint=56,
    )
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)
