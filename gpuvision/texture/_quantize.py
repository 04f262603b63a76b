"""Grey values to a few levels."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.levels import Bins
from .._core.operation import Operation, Output, Tile
from .._core.primitive import primitive
from .._core.program import Program, blocks
from .._core.statistics import survey_summary

PROGRAM = Program("texture/quantize", headers=("core/levels.h",))
MAX_LEVELS = 4096


def _reference(planes: np.ndarray, bins: Bins, as_codes: bool) -> np.ndarray:
    result = np.empty(planes.shape, np.uint16 if as_codes else np.int32)
    count, height, width = planes.shape
    if planes.dtype.kind == "u" and height * width > 256**planes.itemsize:
        tables = (bins.levels(np.arange(256**planes.itemsize)[None]) + as_codes).astype(result.dtype)
    else:
        tables = None
    rows = blocks(1 << 16, count * width)  # the definition works in float64, a band at a time
    for band in (slice(top, top + rows) for top in range(0, height, rows)):
        if tables is None:
            result[:, band] = bins.levels(planes[:, band]) + as_codes
        else:
            for image in range(count):
                tables[image % len(tables)].take(planes[image, band], out=result[image, band], mode="clip")
    return result


@primitive(_reference)
def _to_levels(planes: Buffer, bins: Bins, as_codes: bool) -> Buffer:
    result, table = planes.empty_like(np.uint16 if as_codes else np.int32), bins.table()
    tables = (planes.device.upload(table), table.shape[1] if len(table) > 1 else 0)
    PROGRAM.over_pixels(
        "to_levels", planes.shape, planes, *tables, bins.count, as_codes, result, *planes.shape[1:]
    )
    return result


class Quantizer(NamedTuple):
    levels: int
    range: tuple[float, float] | None

    @classmethod
    def checked(cls, levels: Any, range: Any, most: int = MAX_LEVELS) -> Quantizer:
        levels = checks.integer("levels", levels, 2, most)
        if range is None:
            return cls(levels, None)
        allowed = f"range must be None or a pair (low, high) with low below high, not {range!r}"
        if not isinstance(range, tuple | list | np.ndarray):
            raise TypeError(allowed)
        if np.shape(np.asarray(range, object)) != (2,):
            raise ValueError(allowed)
        low, high = (checks.number("each end of range", end, -1e300, 1e300) for end in range)
        if low >= high:
            raise ValueError(allowed)
        return cls(levels, (low, high))

    @property
    def surveys(self) -> int:
        return int(self.range is None)

    def _bins(self, tile: Tile, planes: Buffer) -> Bins:
        low, high = self.range or survey_summary(tile, planes)[:2]
        return Bins(low, high, self.levels)

    def levels_of(self, tile: Tile, planes: Buffer) -> Buffer:
        """As int32, with -1 for a missing pixel."""
        return _to_levels(planes, self._bins(tile, planes), False)

    def codes_of(self, tile: Tile, planes: Buffer) -> Buffer:
        """The levels plus 1 as uint16, with 0 for a missing pixel."""
        return _to_levels(planes, self._bins(tile, planes), True)


def quantize(
    image: Image,
    levels: int = 32,
    *,
    range: tuple[float, float] | None = None,
    mask: Image | None = None,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """Each pixel's level, ``floor((v - low) / (high - low) * levels)`` clipped to the levels, as int32.

    A missing pixel gets -1. An image of one value is all level 0.

    Parameters
    ----------
    levels : int
        From 2 to 4096.
    range : (low, high), optional
        By default the least and the greatest finite valid pixel of each image. Pass ``(0, levels)`` for an
        image that holds levels already, and one fixed range for images that are to be compared.
    mask : bool array, optional
        True where valid. NaN is never valid.

    Examples
    --------
    >>> gv.texture.quantize([[1000, 1003, 1007, 1010, np.nan]], 4)
    array([[ 0,  1,  2,  3, -1]], dtype=int32)
    """
    quantizer = Quantizer.checked(levels, range)
    operation = Operation(
        "quantize", quantizer.levels_of, (0, 0), Output(np.int32), surveys=quantizer.surveys, channels="grey"
    )
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out, mask=mask)
