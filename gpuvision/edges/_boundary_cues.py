"""The planes from which boundaries are judged, and the ridges that are candidates."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._backends.device import Buffer
from .._core.operation import Tile
from .._core.primitive import primitive
from .._core.program import Program
from .._core.statistics import survey_summary
from ..filters._gaussian import gaussian_planes
from ..restoration._noise import survey_noise
from ._activity import survey_activity
from ._neighbours import HEADER, REFLECT, Ring, half_angle, length
from ._ridges import RIDGES, on_ridge

_PROGRAM = Program("edges/boundary_cues", headers=(HEADER, RIDGES))
REACH = 37  # the widest Gaussian, after the finest and Sobel's operator
_CUES = 13
_BINS = np.arange(5, dtype=np.float32)[:, None, None]
_LUMA = np.array([0.299, 0.587, 0.114], np.float32)
_CHANNEL_WEIGHTS = np.array([1, 2, 2], np.float32)[:, None, None]
_FINE_WEIGHT = 0.15
_FAINTEST = 0.008
_DOUBTFUL_NOISE = (0, 0.05, 0.05)  # where chroma is constant, a low estimate of its noise depends on rounding
_ABOVE_NOISE = 0.3  # the size of a ridge at about three standard deviations of unit noise


class Cues(NamedTuple):
    """For N images. Values are in units of each image's spread, about its mean.

    Attributes
    ----------
    candidates : (N, H, W) bool
    tensors : (N, 3, H, W)
        The structure tensor of colour: the trace, and the cosine and sine of twice its angle.
    colours : (N, 3, H, W)
        Lightness, red against green and yellow against blue, at sigma 2.
    near, far : (N, 13, H, W)
        At sigma 3 and 8: the colours; the activity of grain, lightness and chroma; the fine orientation;
        and a histogram of lightness in five bins.
    wholes : (N, 5)
        The mean colour, measured from black, and the mean activity of grain and of lightness.
    """

    candidates: Buffer
    tensors: Buffer
    colours: Buffer
    near: Buffer
    far: Buffer
    wholes: Buffer


def _opponents(r: np.ndarray, g: np.ndarray, b: np.ndarray) -> np.ndarray:
    return np.stack([_LUMA[0] * r + _LUMA[1] * g + _LUMA[2] * b, r - g, 0.35 * ((r - b) + (g - b))], 1)


def _colours_reference(planes: np.ndarray, tables: np.ndarray) -> np.ndarray:
    scaled = (planes[:, :3] - tables[:, :3, None, None]) * tables[:, 3:, None, None]
    return _opponents(*np.moveaxis(scaled, 1, 0))


@primitive(_colours_reference)
def _opponent_colours(planes: Buffer, tables: np.ndarray) -> Buffer:
    count, _, height, width = planes.shape
    colours = planes.device.empty((count, 3, height, width))
    args = (planes, colours, *planes.shape[1:], planes.device.upload(tables))
    _PROGRAM.over_pixels("opponent_colours", (count, height, width), *args)
    return colours


def _local_reference(
    colours: np.ndarray, fine: np.ndarray, middle: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    def tensor(gx: np.ndarray, gy: np.ndarray) -> np.ndarray:
        parts = (gx * gx + gy * gy, gx * gx - gy * gy, 2 * gx * gy)
        return np.stack([(_CHANNEL_WEIGHTS * part).sum(1) for part in parts], 1)

    gx, gy = Ring.of(fine, REFLECT).slopes()
    at_fine, squares = tensor(gx, gy), gx * gx + gy * gy
    activity = [np.abs(colours[:, 0] - fine[:, 0]), np.sqrt(squares[:, 0]), np.sqrt(squares[:, 1:].sum(1))]
    orientation = at_fine[:, 1:] / (at_fine[:, :1] + 4e-4)
    bins = np.maximum(1 - np.abs(np.clip(1.25 * colours[:, :1] + 2, 0, 4) - _BINS), 0)
    cues = np.concatenate([colours, np.sqrt(np.stack(activity, 1) + 0.002), orientation, bins], 1)
    return cues, tensor(*Ring.of(middle, REFLECT).slopes()) + _FINE_WEIGHT * at_fine


@primitive(_local_reference)
def _local_cues(colours: Buffer, fine: Buffer, middle: Buffer) -> tuple[Buffer, Buffer]:
    count, _, height, width = colours.shape
    cues, tensors = colours.device.empty((count, _CUES, height, width)), colours.empty_like()
    args = (colours, fine, middle, cues, tensors, height, width)
    _PROGRAM.over_pixels("local_cues", (count, height, width), *args, cost=300)
    return cues, tensors


def _ridges_reference(tensors: np.ndarray, middle: np.ndarray, limits: np.ndarray) -> np.ndarray:
    trace, cosine, sine = np.moveaxis(tensors, 1, 0)
    sizes, (gx, gy) = np.sqrt(trace + length(cosine, sine)), Ring.of(middle[:, 0], REFLECT).slopes()
    pixels = np.nonzero(sizes > limits[:, None, None])
    right, up = half_angle(cosine[pixels], sine[pixels])
    turn = np.where(right * gx[pixels] + up * gy[pixels] < -1e-4 * (np.abs(right) + np.abs(up)), -1, 1)
    candidates = np.zeros(sizes.shape, bool)
    candidates[pixels] = on_ridge(
        REFLECT.pad(sizes, (2, 2), (2, 2)), pixels, turn * right, turn * up, 1e-5, 0.98
    )
    return candidates


@primitive(_ridges_reference)
def _ridges(tensors: Buffer, middle: Buffer, limits: np.ndarray) -> Buffer:
    device, (count, _, height, width) = tensors.device, tensors.shape
    sizes, candidates = device.empty((count, height, width)), device.empty((count, height, width), bool)
    _PROGRAM.over_pixels("tensor_sizes", sizes.shape, tensors, sizes, height, width)
    args = (tensors, sizes, middle, candidates, height, width, device.upload(limits))
    _PROGRAM.over_pixels("tensor_ridges", sizes.shape, *args, cost=150)
    return candidates


def _flat(stack: Buffer) -> Buffer:
    return stack.view((stack.shape[0] * stack.shape[1], *stack.shape[2:]))


def smooth_stack(stack: Buffer, sigma: float) -> Buffer:
    return gaussian_planes(_flat(stack), sigma, REFLECT).view(stack.shape)


def survey_cues(name: str, tile: Tile, planes: Buffer) -> Cues:
    """From (N, C, H, W) grey or RGB(A) planes. It makes four surveys."""
    count, channels = planes.shape[:2]

    def rgb(values: np.ndarray) -> np.ndarray:
        return np.broadcast_to(values.reshape(count, channels)[:, :3], (count, 3))

    summary = survey_summary(tile, _flat(planes)).require_finite(name)
    means, black, white = summary.total / summary.pixels, rgb(summary.low).min(1), rgb(summary.high).max(1)
    spread = rgb(survey_activity(tile, _flat(planes), means, REFLECT).spread).mean(1)
    varied = (rgb(summary.high) - rgb(summary.low)).max(1) > 1e-6 * np.maximum(white, -black) + 1e-35
    # The share of the range bounds all values, however small the only object is.
    gain = np.divide(1, spread + 0.04 * (white - black), out=np.zeros(count), where=varied)

    colours = _opponent_colours(planes, np.column_stack([rgb(means), gain]).astype(np.float32))
    noise = np.maximum(survey_noise(tile, _flat(colours)).reshape(count, 3) - _DOUBTFUL_NOISE, 0)
    noise = np.sqrt(noise**2 @ _CHANNEL_WEIGHTS.ravel())
    limits, middle = np.maximum(_ABOVE_NOISE * noise, _FAINTEST), smooth_stack(colours, 2)
    cues, tensors = _local_cues(colours, smooth_stack(colours, 1), middle)
    del colours
    totals = survey_summary(tile, _flat(cues))
    candidates = _ridges(tensors, middle, limits.astype(np.float32))
    activities = totals.total.reshape(count, _CUES)[:, 3:5] / totals.pixels
    wholes = np.column_stack([_opponents(*((rgb(means).T - black) * gain)), activities])
    near, far = (smooth_stack(cues, sigma) for sigma in (3, 8))
    return Cues(candidates, tensors, middle, near, far, planes.device.upload(wholes.astype(np.float32)))
