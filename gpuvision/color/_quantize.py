"""Reduces an image to a few colours."""

from __future__ import annotations

import functools
from typing import NamedTuple

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.layout import Region, full
from .._core.operation import Operation, Output, Tile
from .._core.primitive import measurement, primitive
from .._core.program import Program, blocks
from ._palette import METHODS, STEPS, choose_palette
from ._spaces import check_rgb
from ._white import survey_range

_PROGRAM = Program("color/palette")
_MAX_COLORS = 256
_BIN_SHIFT, _BINS = 9, 32**3  # as in palette.cl
_PART_PIXELS = 1 << 22  # whose sums fit 32 bits


class Quantized(NamedTuple):
    """An image of few colours. For one image, ``palette[indices]`` is the picture.

    Attributes
    ----------
    indices : int32, (..., H, W)
        -1 for a missing pixel.
    palette : float32, (..., colors, 3)
        In the image's own values, from dark to light. A grey image gives (..., colors, 1).
    """

    indices: Image
    palette: Image


def _steps(channels: np.ndarray, scale: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """One image's colours as (C, pixels) whole numbers, and which are valid."""
    values = channels[:3].reshape(len(channels[:3]), -1).astype(np.float32)
    valid = np.logical_and.reduce(np.isfinite(values))
    steps = ((values - scale[0]) * np.float64(scale[1]) + 0.5).astype(np.float32)  # one fused multiply-add
    return np.fmin(np.fmax(steps, 0), STEPS).astype(np.int32), valid


def _count_reference(planes: np.ndarray, image: int, core: Region, scales: np.ndarray) -> np.ndarray:
    parts, valid = _steps(planes[image][core.slices], scales[image])
    parts, grey = parts[:, valid], len(parts) == 1
    bins = parts[0] if grey else np.ravel_multi_index(tuple(parts >> _BIN_SHIFT), (32,) * 3)
    beyond = np.zeros((3, len(bins))) if grey else parts % (1 << _BIN_SHIFT)
    return np.stack([np.bincount(bins, weights, _BINS) for weights in (None, *beyond)], 1).astype(np.int64)


@measurement(_count_reference)
def _count(planes: Buffer, image: int, core: Region, scales: np.ndarray) -> np.ndarray:
    """(bins, 4) for one image: the number of pixels, and their sums beyond the bin's corner."""
    device, (_, channels, height, width), total = planes.device, planes.shape, np.zeros((_BINS, 4), np.int64)
    for left in range(core.left, core.right, _PART_PIXELS // 16):
        strip = core._replace(left=left, right=min(left + _PART_PIXELS // 16, core.right))
        tall, wide = strip.shape
        if device.schedule == "cpu":
            part_rows = min(_PART_PIXELS // wide, max(blocks(tall, device.limits.units), 8 * _BINS // wide))
            rows, columns = part_rows, wide
        else:
            rows, columns, part_rows = 16, _PROGRAM.group(device), _PART_PIXELS // wide // 16 * 16
        bins = full(device, (blocks(tall, part_rows), _BINS, 4), 0, np.int32)
        args = (
            planes,
            channels,
            device.upload(scales),
            height,
            width,
            image,
            *strip,
            rows,
            columns,
            part_rows,
        )
        _PROGRAM.launch("count_colours", (blocks(wide, columns), blocks(tall, rows)), *args, bins, cost=1000)
        total += bins.numpy().sum(0, np.int64)
    return total


def _occupied(planes: Buffer, core: Region, scales: np.ndarray) -> list[np.ndarray]:
    """For each image, the rows of its histogram that are not empty, behind their numbers."""
    histograms = (_count(planes, image, core, scales) for image in range(planes.shape[0]))
    return [np.column_stack([np.flatnonzero(each[:, 0]), each[each[:, 0] > 0]]) for each in histograms]


def _palettes(method: str, colors: int, grey: bool, tiles: list[list[np.ndarray]]) -> np.ndarray:
    palettes = []
    for parts in zip(*tiles, strict=True):
        rows = np.concatenate(parts)
        bins, position = np.unique(rows[:, 0], return_inverse=True)
        counts, *beyond = (np.bincount(position, column) for column in rows.T[1:])
        corners = [bins] if grey else np.array(np.unravel_index(bins, (32,) * 3)) << _BIN_SHIFT
        means = np.transpose(
            [corner + total / counts for corner, total in zip(corners, beyond, strict=False)]
        )
        palettes.append(choose_palette(method, means, counts, colors))
    return np.array(palettes)


def _nearest_reference(planes: np.ndarray, scales: np.ndarray, tables: np.ndarray) -> np.ndarray:
    count, _, height, width = planes.shape
    result, rows = np.empty((count, height, width), np.int32), blocks(1 << 17, width * tables.shape[1])
    for image, table in enumerate(tables.astype(np.float64)):  # whole numbers, and exact
        for band in (slice(top, top + rows) for top in range(0, height, rows)):
            parts, valid = _steps(planes[image, :, band], scales[image])
            nearest = (parts.T @ table.T[: len(parts)] + table[:, 3]).argmin(1)
            result[image, band] = np.where(valid, nearest, -1).reshape(-1, width)
    return result


@primitive(_nearest_reference)
def _nearest(planes: Buffer, scales: np.ndarray, tables: np.ndarray) -> Buffer:
    device, (count, channels, height, width), colors = planes.device, planes.shape, tables.shape[1]
    result = device.empty((count, height, width), np.int32)
    args = (planes, channels, device.upload(scales), height, width, device.upload(tables), colors, result)
    _PROGRAM.over_pixels("nearest_colour", result.shape, *args, cost=10 * colors)
    return result


def _run(method: str, colors: int, tile: Tile, planes: Buffer) -> tuple[Buffer, np.ndarray]:
    low, high = survey_range(tile, planes)
    low, span = np.where(low <= high, low, np.nan), np.maximum(high - low, 0)
    scales = np.stack([low, STEPS / np.where(span > 1e-34, span, np.inf)], 1).astype(np.float32)
    merge = functools.partial(_palettes, method, colors, planes.shape[1] == 1)
    palettes = tile.survey(lambda: _occupied(planes, tile.core, scales), merge)
    tables = np.zeros((len(palettes), colors, 4), np.int32)
    tables[..., : palettes.shape[2]] = -2 * np.rint(palettes)
    tables[..., 3] = (np.rint(palettes) ** 2).sum(2)
    return _nearest(planes, scales, tables), low[:, None, None] + palettes * span[:, None, None] / STEPS


def quantize(
    image: Image,
    colors: int,
    method: str = "median_cut",
    *,
    channel_axis: ChannelAxis = "auto",
    device: DeviceSpec = None,
) -> Quantized:
    """Choose a palette for each image, and give each pixel the index of its nearest colour.

    Distances are Euclidean, on values rounded to 1/16320 of the image's range. Alpha is ignored, and a pixel
    with NaN in a channel gets -1. If fewer colours are found than asked for, the palette repeats its last.

    Parameters
    ----------
    colors : int
        From 1 to 256.
    method : {"median_cut", "popularity", "uniform"}
        ``"median_cut"`` halves the colours again and again (Heckbert, "Color image quantization for frame
        buffer display", 1982), and then refines the palette by four rounds of k-means. ``"popularity"``
        takes the mean colours of the fullest cells of a coarse grid. ``"uniform"`` takes the centres of an
        even grid from the image's least value to its greatest.

    Examples
    --------
    >>> indices, palette = gv.color.quantize([[[255, 0, 0], [0, 0, 255], [245, 0, 0]]], 2)
    >>> indices
    array([[1, 0, 1]], dtype=int32)
    >>> palette
    array([[  0.,   0., 255.],
           [250.,   0.,   0.]], dtype=float32)
    """
    colors = checks.integer("colors", colors, 1, _MAX_COLORS)
    run = functools.partial(_run, checks.choice("method", method, METHODS), colors)
    channels = min(check_rgb(Operation("quantize", run, None), image, channel_axis), 3)
    outputs = (Output(np.int32), Output(lead=(colors, channels), per_image=True))
    operation = Operation("quantize", run, (0, 0), outputs, surveys=2, channels="all")
    return Quantized(*apply(operation, image, device=device, channel_axis=channel_axis))
