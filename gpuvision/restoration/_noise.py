"""The standard deviation of white noise, from the highest frequencies of the flattest blocks."""

from __future__ import annotations

import functools
import math
from typing import Any

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.operation import Operation, Output, Tile
from .._core.primitive import measurement
from .._core.program import Program
from .._core.statistics import survey_summary

_PROGRAM = Program("restoration/noise")
_SIDE = 8
_BLOCKS = 4096  # about the most that are sampled from one image
_FLATTEST = 0.25  # the share of blocks that counts
NOISE_HALO = _SIDE // 2


@functools.cache
def _tables(rows: int, columns: int) -> np.ndarray:
    """For blocks of that size: the two cosine bases as [pixel, frequency], and the weights of the bands."""
    tables = np.zeros((4, _SIDE, _SIDE), np.float32)
    for basis, n in zip(tables, (rows, columns), strict=False):
        pixel, frequency = np.ogrid[:n, :n]
        basis[:n, :n] = np.cos(np.pi * (pixel + 0.5) * frequency / n) * np.sqrt((1 + (frequency > 0)) / n)
    rank = np.add.outer(np.arange(rows), np.arange(columns))
    high = (rank >= 0.7 * rank.max()) & (rank > 0)
    for weights, band in zip(tables[2:], (~high & (rank > 1), high), strict=True):  # a slope is no structure
        weights[:rows, :columns] = band / max(band.sum(), 1)
    return tables


def _bands_reference(planes: np.ndarray, tops: np.ndarray, lefts: np.ndarray) -> np.ndarray:
    rows, columns = (min(n, _SIDE) for n in planes.shape[1:])
    down, across, *weights = _tables(rows, columns).astype(np.float64)
    windows = np.lib.stride_tricks.sliding_window_view(planes, (rows, columns), (1, 2))
    values = windows[:, tops[:, None], lefts].astype(np.float64)
    terms = down[:rows].T @ (values - values[..., :1, :1]) @ across[:columns]
    return np.sqrt(np.square(terms).reshape(len(planes), -1, _SIDE**2) @ np.reshape(weights, (2, -1)).T)


@measurement(_bands_reference)
def _bands(planes: Buffer, tops: np.ndarray, lefts: np.ndarray) -> np.ndarray:
    """(N, blocks, 2): the RMS of the low and of the high cosine terms of each block."""
    device, (count, height, width) = planes.device, planes.shape
    bands = device.empty((count, len(tops) * len(lefts), 2))
    tables = device.upload(_tables(min(height, _SIDE), min(width, _SIDE)))
    corners = (device.upload(tops), device.upload(lefts), len(tops), len(lefts))
    items = (len(lefts), len(tops), count)
    _PROGRAM.over_items("block_bands", items, planes, height, width, *corners, tables, bands, cost=2000)
    return bands.numpy().astype(np.float64)


def owned_starts(tile: Tile, planes: Buffer, axis: int, starts: np.ndarray, side: int) -> np.ndarray:
    """Of blocks that begin at `starts` in the image, where those centred in this tile's core begin in it."""
    starts = starts - tile.origin[axis]
    owned = (tile.core[axis] <= starts + side // 2) & (starts + side // 2 < tile.core[axis + 2])
    return starts[owned & (starts >= 0) & (starts + side <= planes.shape[axis + 1])].astype(np.int32)


def _starts(tile: Tile, planes: Buffer, axis: int) -> np.ndarray:
    length, side = tile.image_shape[axis], min(tile.image_shape[axis], _SIDE)
    spacing = max(math.isqrt(math.prod(tile.image_shape) // _BLOCKS), length // _BLOCKS, min(length // 32, 5))
    step = spacing | 1  # an odd step meets the blocks of a JPEG file at every phase
    return owned_starts(
        tile, planes, axis, np.arange((length - side) % step // 2, length - side + 1, step), side
    )


def _sample(tile: Tile, planes: Buffer) -> np.ndarray:
    tops, lefts = _starts(tile, planes, 0), _starts(tile, planes, 1)
    return _bands(planes, tops, lefts) if tops.size and lefts.size else np.empty((planes.shape[0], 0, 2))


def _flattest(low: np.ndarray, high: np.ndarray, share: float) -> tuple[float, float]:
    """The mean power in both bands of the blocks that have the least in the low one."""
    last = int(share * len(low))
    limit = np.partition(low, last)[last]
    # Weights that fall gradually keep the result from jumping when rounding reorders two blocks.
    weights = np.clip(11 - 10 * low / limit, 0, 1) if limit > 0 else low == 0
    return weights @ low**2 / weights.sum(), weights @ high**2 / weights.sum()


def _sigma(bands: np.ndarray) -> float:
    low, high = bands[np.isfinite(bands[:, 0] + bands[:, 1])].T
    varied = low + high > 0
    if not varied.any():
        return 0.0
    low, high = low[varied], high[varied]
    # White noise leaves the bands independent, so choosing by one does not bias the other.
    structure, noise = _flattest(low, high, _FLATTEST)
    # Blocks of one value are clipped or filled in. But where they abound and the rest are edges, the
    # image is a drawing.
    if varied.mean() < 2 / 3 and structure > 4 * noise:
        return 0.0
    # Even these blocks leak some structure into the high band. The next flattest show how much.
    more_structure, more_noise = _flattest(low, high, 2 * _FLATTEST)
    rise = more_structure - structure
    leak = np.clip((more_noise - noise) / rise, 0, 0.1) if rise > 0 else 0
    return math.sqrt(noise - np.clip(0.7 * leak * (structure - noise), 0, noise / 2))


def _merge(parts: list[np.ndarray]) -> np.ndarray:
    return np.array([_sigma(bands) for bands in np.concatenate(parts, 1)])


def survey_noise(tile: Tile, planes: Buffer) -> np.ndarray:
    """The noise of whole images as (N,) float64, from one tile's planes. Counts as one survey.

    Tiles give the untiled value if their halo is at least NOISE_HALO. Blocks with a missing pixel are left
    out. The result is 0 for an image without noise, or with no complete block.
    """
    return tile.survey(lambda: _sample(tile, planes), _merge)


def _run(tile: Tile, planes: Buffer) -> np.ndarray:
    survey_summary(tile, planes).require_finite("estimate_noise")
    return survey_noise(tile, planes)


def estimate_noise(image: Image, *, channel_axis: ChannelAxis = "auto", device: DeviceSpec = None) -> Any:
    """The standard deviation of the white noise in an image, in the image's own values.

    Some 4000 blocks of 8 × 8 pixels are sampled. In the quarter with the least at low frequencies, the
    estimate is the RMS of the highest cosine terms, less what structure leaks into them. Clipped areas are
    left out. Noise that was smoothed, as by JPEG or by resampling, is underestimated.

    Returns
    -------
    float
        Or an array of them, one for each image of a batch and each channel.

    References
    ----------
    Ponomarenko, Lukin, Zriakhov, Kaarna and Astola, "An automatic approach to lossy compression of AVIRIS
    images", IGARSS 2007.

    Examples
    --------
    >>> step = np.repeat([[50, 200]], 100, axis=1) + np.random.default_rng(0).normal(0, 4, (200, 200))
    >>> round(gv.restoration.estimate_noise(step))
    4
    """
    output = Output(np.float64, per_image=True)
    operation = Operation("estimate_noise", _run, (NOISE_HALO,) * 2, output, surveys=2, footprint=8)
    noise = apply(operation, image, device=device, channel_axis=channel_axis)
    return float(noise) if isinstance(noise, np.floating) else noise
