"""How much goes on in an image: the measurements from which thresholds and smoothing are chosen."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._backends.device import Buffer
from .._core.borders import Border
from .._core.layout import Region
from .._core.operation import Tile
from .._core.primitive import measurement, primitive
from .._core.program import Program
from ._neighbours import HEADER, Ring, length

_PROGRAM = Program("edges/activity", headers=(HEADER,))
_SAMPLED_PIXELS = 1 << 20  # larger images are measured on some of their rows


class Activity(NamedTuple):
    """One entry per plane.

    Attributes
    ----------
    clutter
        The squared mean of the square root of the slope. Texture raises it far more than a few strong edges.
    steepest
        The largest slope.
    spread
        The mean distance of the values from their mean.
    """

    clutter: np.ndarray
    steepest: np.ndarray
    spread: np.ndarray


def _rows_reference(
    planes: np.ndarray, region: Region, every: int, centres: np.ndarray, border: Border
) -> np.ndarray:
    sampled = np.s_[:, region.top : region.bottom : every, region.left : region.right]
    ring = Ring(*(view[sampled] for view in Ring.of(planes, border)))
    roots, distances = np.sqrt(length(*ring.slopes())), np.abs(ring.c - centres[:, None, None])
    return np.stack([roots.sum(2, float), roots.max(2), distances.mean(2, float)], 2)


@measurement(_rows_reference)
def _rows(planes: Buffer, region: Region, every: int, centres: np.ndarray, border: Border) -> np.ndarray:
    """(N, rows, 3), as edges/activity.cl describes."""
    (count, height, width), rows = planes.shape, len(range(region.top, region.bottom, every))
    parts = planes.device.empty((count, rows, 3))
    place = (height, width, border.args[0], region.top, region.left, region.right, every, rows)
    _PROGRAM.launch(
        "measure_activity",
        (rows, count),
        planes,
        *place,
        planes.device.upload(centres),
        parts,
        cost=width / 4,
    )
    return parts.numpy().astype(np.float64)


def survey_activity(tile: Tile, planes: Buffer, means: np.ndarray, border: Border) -> Activity:
    """Of whole images with those mean values. It counts as one survey, and reaches one pixel."""
    height, width = tile.image_shape
    every = min(height * width // _SAMPLED_PIXELS, height // 256) | 1
    region = tile.core._replace(top=tile.core.top + -(tile.origin[0] + tile.core.top) % every)
    pixels = len(range(0, height, every)) * width

    def measure() -> np.ndarray:
        if region.top >= region.bottom:
            return np.zeros((len(means), 0, 3))
        return _rows(planes, region, every, means.astype(np.float32), border) * (1, 1, region.shape[1])

    def merge(parts: list[np.ndarray]) -> Activity:
        sums, most, distances = np.moveaxis(np.concatenate(parts, 1), 2, 0)
        return Activity((sums.sum(1) / pixels) ** 2, most.max(1) ** 2, distances.sum(1) / pixels)

    return tile.survey(measure, merge)


@primitive(lambda planes, border: np.sqrt(length(*Ring.of(planes, border).slopes())))
def root_slopes(planes: Buffer, border: Border) -> Buffer:
    """The square root of Sobel's magnitude."""
    result = planes.empty_like()
    _PROGRAM.over_pixels(
        "root_slopes", planes.shape, planes, result, *planes.shape[1:], border.args[0], cost=40
    )
    return result


@primitive(lambda planes, offsets: planes - offsets[:, None, None])
def subtract_offsets(planes: Buffer, offsets: np.ndarray) -> Buffer:
    """`offsets` holds a float32 for each plane."""
    result = planes.empty_like()
    args = (planes, result, *planes.shape[1:], planes.device.upload(offsets))
    _PROGRAM.over_pixels("subtract_offsets", planes.shape, *args)
    return result
