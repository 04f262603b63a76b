"""The real 2-D Fourier transform and its inverse, laid out as in NumPy."""

from __future__ import annotations

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.axes import Axes
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image, operand
from .._core.operation import Operation, Output
from . import _spectrum, _strips
from ._line import fast_length

__all__ = ["fast_length", "image_size", "irfft2", "irfft2_planes", "rfft2", "rfft2_planes"]


def rfft2_planes(planes: Buffer) -> Buffer:
    """(N, H, W) of any pixel type to (N, H, W // 2 + 1) complex64."""
    spectrum = _spectrum.forward(planes)
    if _spectrum.has_strips(planes.device):
        return _strips.to_natural(spectrum, (planes.shape[1], planes.shape[2]))
    return spectrum


def irfft2_planes(spectrum: Buffer, shape: tuple[int, int]) -> Buffer:
    """The normalised inverse of `rfft2_planes`. The spectrum is left as it was."""
    return _spectrum.inverse(
        _strips.from_natural(spectrum) if _spectrum.has_strips(spectrum.device) else spectrum, shape
    )


def image_size(image: Image, channel_axis: ChannelAxis) -> tuple[int, int]:
    """The height and width that dispatch will find, for an operation that depends on them."""
    return Axes.of(Operation("", rfft2_planes, None), operand(image).shape, channel_axis).size


def rfft2(
    image: Image, *, channel_axis: ChannelAxis = "auto", out: Image | None = None, device: DeviceSpec = None
) -> Image:
    """The spectrum of a real image of any size, as `numpy.fft.rfft2` gives it, in complex64.

    An image of H × W has a spectrum of H × (W // 2 + 1), not normalised, with the sum of all pixels first.
    Sides with no prime factor above 7 are the fastest. A NaN spreads over the whole spectrum.

    Examples
    --------
    >>> gv.fourier.rfft2([[1, 2], [3, 4]]).real
    array([[10., -2.],
           [-4.,  0.]], dtype=float32)
    """
    height, width = image_size(image, channel_axis)
    _spectrum.check_size((height, width))
    output = Output(np.complex64, size=(height, width // 2 + 1))
    operation = Operation("rfft2", lambda tile, planes: rfft2_planes(planes), None, output)
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)


def irfft2(
    spectrum: Image,
    shape: tuple[int, int],
    *,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """The real image that has this spectrum: the inverse of `rfft2`.

    Parameters
    ----------
    shape : (H, W)
        The image's size, since the spectrum does not tell an odd width from an even one.

    Examples
    --------
    >>> gv.fourier.irfft2([[10, -2], [-4, 0]], (2, 2))
    array([[1., 2.],
           [3., 4.]], dtype=float32)
    """
    if np.ndim(shape) != 1 or len(shape) != 2:
        raise ValueError(f"shape must be the image's (height, width), not {shape!r}")
    size = checks.per_axis("shape", shape, lambda name, n: checks.integer(name, n, 1, _spectrum.MAX_SIDE))
    _spectrum.check_size(size)
    given, needed = operand(spectrum, "spectrum", complex_too=True).shape, (size[0], size[1] // 2 + 1)
    if isinstance(channel_axis, str) and channel_axis == "auto" and given[-2:] == needed:
        channel_axis = None  # half of a narrow image could pass for channels
    operation = Operation(
        "irfft2",
        lambda tile, planes: irfft2_planes(planes, size),
        None,
        Output(size=size),
        accepts="complex64",
        footprint=32,
    )
    found = Axes.of(operation, given, channel_axis, "spectrum").size
    if found != needed:
        raise ValueError(f"shape={size} needs a spectrum of {needed} rows and columns, not one of {found}")
    return apply(operation, spectrum, device=device, channel_axis=channel_axis, out=out, name="spectrum")
