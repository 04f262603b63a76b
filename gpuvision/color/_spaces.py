"""Conversions from RGB."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core.axes import Axes
from .._core.convert import astype
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image, operand
from .._core.operation import Operation, Output
from .._core.primitive import primitive
from .._core.program import Program
from ._white import checked_data_range, survey_white

_PROGRAM = Program("color/spaces")

# The shares of red and blue in X, Y and Z, each relative to D65 white. Green has the rest.
_XYZ_SHARES = ((0.4339499, 0.1898403), (0.2126729, 0.0721750), (0.0177566, 0.8727755))


def _unit_rgb(planes: np.ndarray, white: ArrayLike) -> np.ndarray:
    """(3, N, H, W), with white at 1."""
    rgb = np.moveaxis(planes[:, :3] / np.asarray(white, np.float32).reshape(-1, 1, 1, 1), 1, 0)
    return np.broadcast_to(rgb, (3, *rgb.shape[1:]))


def _lab_reference(planes: np.ndarray, white: ArrayLike) -> np.ndarray:
    red, green, blue = (
        np.where(c > 0.04045, ((np.abs(c) + 0.055) / 1.055) ** 2.4, c / 12.92)
        for c in _unit_rgb(planes, white)
    )
    xyz = (green + of_red * (red - green) + of_blue * (blue - green) for of_red, of_blue in _XYZ_SHARES)
    x, y, z = (np.where(t > (6 / 29) ** 3, np.cbrt(t) - 4 / 29, t * (841 / 108)) for t in xyz)
    return np.stack([116 * y, 500 * (x - y), 200 * (y - z)], 1)


def _hsv_reference(planes: np.ndarray, white: ArrayLike) -> np.ndarray:
    red, green, blue = _unit_rgb(planes, 1)
    value = np.maximum(np.maximum(red, green), blue)
    chroma = value - np.minimum(np.minimum(red, green), blue)
    sixths = np.select(
        [chroma == 0, red == value, green == value],
        [np.float32(0), (green - blue) / chroma, (blue - red) / chroma + 2],
        (red - green) / chroma + 4,
    )
    hue = np.where(sixths < 0, sixths + 6, sixths) / 6
    saturation = np.where((chroma == 0) | (value == 0), 0, chroma / value)
    return np.stack([hue, saturation, value / np.asarray(white, np.float32).reshape(-1, 1, 1)], 1)


def _convert(kernel: str, planes: Buffer, white: ArrayLike) -> Buffer:
    count, channels, height, width = planes.shape
    result = planes.device.empty((count, 3, height, width))
    whites = planes.device.upload(np.broadcast_to(np.asarray(white, np.float32), count))
    _PROGRAM.over_pixels(kernel, (count, height, width), planes, channels, whites, result, height, width)
    return result


@primitive(_lab_reference)
def lab_planes(planes: Buffer, white: ArrayLike) -> Buffer:
    """(N, 3, H, W) of L*, a* and b*, from (N, 1, 3 or 4, H, W) and one white level, or one per image."""
    return _convert("to_lab", planes, white)


@primitive(_hsv_reference)
def hsv_planes(planes: Buffer, white: ArrayLike) -> Buffer:
    """Like `lab_planes`."""
    return _convert("to_hsv", planes, white)


def check_rgb(operation: Operation, image: Image, channel_axis: ChannelAxis) -> int:
    """The number of channels of a grey or RGB(A) image."""
    shape = operand(image).shape
    channels = Axes.of(operation, shape, channel_axis).channels
    if channels not in (1, 3, 4):
        raise ValueError(
            f"{operation.name} takes grey or RGB(A) images, but image of shape {shape} has "
            f"{channels} channels; pick one band or three"
        )
    return channels


def _conversion(
    name: str, convert: Callable[[Buffer, ArrayLike], Buffer], data_range: float | None
) -> Operation:
    data_range = checked_data_range(data_range)
    return Operation(
        name,
        lambda tile, planes: convert(planes, survey_white(tile, planes, data_range)),
        halo=(0, 0),
        outputs=Output(lead=(3,), channels=True),
        surveys=int(data_range is None),
        channels="all",
        footprint=24,
    )


def to_gray(
    image: Image, *, channel_axis: ChannelAxis = "auto", out: Image | None = None, device: DeviceSpec = None
) -> Image:
    """The Rec. 601 luma, 0.299 R + 0.587 G + 0.114 B, in the image's own values. Alpha is ignored.

    Examples
    --------
    >>> gv.color.to_gray([[[100, 0, 0], [7, 7, 7]]])
    array([[29.9,  7. ]], dtype=float32)
    """
    operation = Operation("to_gray", lambda tile, planes: astype(planes, np.float32), (0, 0), channels="grey")
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)


def to_hsv(
    image: Image,
    *,
    data_range: float | None = None,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """Hue, saturation and value, each from 0 to 1 (Smith, "Color gamut transform pairs", 1978).

    Hue is a share of a full turn: 0 for red and for grey, 1/3 for green, 2/3 for blue. Alpha is dropped.

    Parameters
    ----------
    data_range : float, optional
        The value of white. By default the smallest of 1, 255 and 65535 that holds the image.

    Examples
    --------
    >>> gv.color.to_hsv([[[0, 51, 51]]])
    array([[[0.5, 1. , 0.2]]], dtype=float32)
    """
    operation = _conversion("to_hsv", hsv_planes, data_range)
    check_rgb(operation, image, channel_axis)
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)


def to_lab(
    image: Image,
    *,
    data_range: float | None = None,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """CIE 1976 L*, a* and b* of sRGB values, under D65. L* runs from 0 to 100, and grey has a* = b* = 0.

    Alpha is dropped.

    Parameters
    ----------
    data_range : float, optional
        The value of white. By default the smallest of 1, 255 and 65535 that holds the image.

    Examples
    --------
    >>> gv.color.to_lab([[[255, 0, 0], [255, 255, 255]]]).round()
    array([[[ 53.,  80.,  67.],
            [100.,   0.,   0.]]], dtype=float32)
    """
    operation = _conversion("to_lab", lab_planes, data_range)
    check_rgb(operation, image, channel_axis)
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)
