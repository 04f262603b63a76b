"""Gradients of colour."""

from __future__ import annotations

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.axes import Axes
from .._core.borders import Border
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image, operand
from .._core.operation import Operation, Output, Tile
from .._core.primitive import primitive
from .._core.program import Program
from ..filters._gaussian import MAX_SIGMA, gaussian_planes, gaussian_weights
from ._gradient import Gradient
from ._neighbours import HEADER, Ring, degrees, half_angle, length
from ._thresholds import after_smoothing

_PROGRAM = Program("edges/color_gradient", headers=(HEADER,))
_METHODS = ("vector", "mean", "chromaticity", "hue")
_LUMA = (0.299, 0.587, 0.114)


def _coordinates_reference(planes: np.ndarray, hue: bool) -> np.ndarray:
    r, g, b = np.moveaxis(planes[:, :3], 1, 0).astype(np.float32)
    if hue:
        u, v = ((r - g) + (r - b)) / 2, 0.8660254 * (g - b)
        chroma = length(u, v)
        pair = [np.where(chroma <= 1e-6 * np.abs(g), 0, 57.29578 * (each / chroma)) for each in (u, v)]
    else:
        total = r + g + b
        pair = [np.where(total == 0, 1 / 3, each / total) for each in (r, g)]
    return np.stack([*pair, _LUMA[0] * r + _LUMA[1] * g + _LUMA[2] * b], 1)


@primitive(_coordinates_reference)
def _coordinates(planes: Buffer, hue: bool) -> Buffer:
    """(N, 3, H, W): two coordinates of colour alone, and the luma.

    Hue is a point on a circle of circumference 360, so that it has no seam, and grey is the centre.
    """
    count, channels, height, width = planes.shape
    result = planes.device.empty((count, 3, height, width))
    _PROGRAM.over_pixels(
        "color_coordinates", (count, height, width), planes, result, channels, height, width, hue
    )
    return result


def _vector_reference(
    planes: np.ndarray, weights: np.ndarray, averages: bool, border: Border
) -> tuple[np.ndarray, np.ndarray]:
    trace, cosine, sine, mean, light_x, light_y = np.zeros((6, len(planes), *planes.shape[2:]))
    for channel, (share, lightness) in enumerate(weights):
        gx, gy = (slope.astype(np.float64) for slope in Ring.of(planes[:, channel], border).slopes())
        light_x += lightness * gx
        light_y += lightness * gy
        if share:
            mean += share * length(gx, gy)
            trace += share * (gx * gx + gy * gy)
            cosine += share * (gx * gx - gy * gy)
            sine += share * (2 * gx * gy)
    gap = np.sqrt(cosine**2 + sine**2)
    magnitude = (mean if averages else np.sqrt((trace + gap) / 2)).astype(np.float32)
    nx, ny = half_angle(cosine, sine)
    turn = np.where(nx * light_x + ny * light_y < 0, -1, 1)
    direction = degrees(turn * ny, turn * nx).astype(np.float32)
    return magnitude, np.where(direction == -180, 180, direction)


@primitive(_vector_reference)
def _vector_gradient(
    planes: Buffer, weights: np.ndarray, averages: bool, border: Border
) -> tuple[Buffer, Buffer]:
    """`weights` has a row for each channel that is used, as edges/color_gradient.cl describes."""
    device, (count, channels, height, width) = planes.device, planes.shape
    magnitude, direction = device.empty((count, height, width)), device.empty((count, height, width))
    layout = (channels, len(weights), height, width)
    args = (planes, magnitude, direction, *layout, device.upload(weights), averages, border.args[0])
    _PROGRAM.over_pixels("vector_gradient", magnitude.shape, *args, cost=60 * channels)
    return magnitude, direction


def _weights(channels: int, method: str) -> np.ndarray:
    if method in ("chromaticity", "hue"):
        return np.array([(1, 0), (1, 0), (0, 1)], np.float32)
    lightness = _LUMA if channels in (3, 4) else [1 / channels] * channels
    return np.array([(1 / len(lightness), each) for each in lightness], np.float32)


def color_gradient(
    image: Image,
    sigma: float = 1.0,
    *,
    method: str = "vector",
    mode: str = "reflect",
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    device: DeviceSpec = None,
) -> Gradient:
    """The slope of colour, which also sees edges between equally light colours.

    The direction is that of the fastest change, turned toward the lighter side. Of four channels, the last
    is taken as alpha and left out.

    Parameters
    ----------
    sigma : float
        The Gaussian that smooths before Sobel's operator, in pixels, from 0 to 4000.
    method : {"vector", "mean", "chromaticity", "hue"}
        "vector" is Di Zenzo's: the RMS slope of the channels in the direction where it is greatest. "mean"
        averages the channels' magnitudes. Both take any number of bands, and give `gradient`'s result where
        they are all equal. The other two need RGB and ignore shading: "chromaticity" is the slope of
        Nevatia's (R, G) / (R + G + B), and "hue" that of the colour's angle around the grey axis, in
        degrees per pixel.

    References
    ----------
    Di Zenzo, "A note on the gradient of a multi-image", 1986. Parker, Algorithms for Image Processing and
    Computer Vision, 2011, section 2.7.

    Examples
    --------
    Red rises as green falls:

    >>> image = [[(0, 6, 0), (3, 3, 0), (6, 0, 0)]]
    >>> round(float(gv.edges.color_gradient(image, 0, method="mean").magnitude[0, 1]), 3)
    2.0
    """
    sigma, method = checks.number("sigma", sigma, 0, MAX_SIGMA), checks.choice("method", method, _METHODS)
    border, halo = Border.checked(mode, cval), len(gaussian_weights(sigma)) // 2 + 1
    colour_only = method in ("chromaticity", "hue")
    if colour_only and mode == "constant":  # whatever cval is, it is a grey
        border = Border(mode, 0 if method == "hue" else 1 / 3)

    def run(tile: Tile, planes: Buffer) -> tuple[Buffer, Buffer]:
        weights = _weights(planes.shape[1], method)
        if colour_only:
            planes = _coordinates(planes, method == "hue")
        count, channels, height, width = planes.shape
        if sigma:
            planes = gaussian_planes(planes.view((count * channels, height, width)), sigma, border)
        planes = planes.view((count, channels, height, width))
        return _vector_gradient(planes, weights, method == "mean", after_smoothing(border))

    operation = Operation(
        "color_gradient", run, (halo, halo), (Output(), Output()), border.wraps, channels="all", footprint=24
    )
    shape = operand(image).shape
    if colour_only and Axes.of(operation, shape, channel_axis).channels not in (3, 4):
        raise ValueError(f"method={method!r} needs an RGB image, not one of shape {shape}")
    return Gradient(*apply(operation, image, device=device, channel_axis=channel_axis))
