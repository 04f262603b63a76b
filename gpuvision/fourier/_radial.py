"""Filters whose gain depends only on the distance from frequency 0, with any border mode."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .._backends.device import Buffer
from .._core import layout
from .._core.borders import Border
from .._core.primitive import primitive
from .._core.program import Program
from . import _spectrum
from ._line import fast_length

_PROGRAM = Program("fourier/radial", headers=(_spectrum.HEADER,))
METHODS = ("butterworth", "gaussian", "ideal")  # in the kernel's order


class Band(NamedTuple):
    """The gain is `inside` between `low` and `high` cycles per pixel, and `outside` far from them."""

    low: float
    high: float
    method: str
    order: int
    inside: float = 1
    outside: float = 0

    @property
    def reach(self) -> float:
        """The pixels over which the filter's response to a point falls to about 1e-5."""
        if self.method == "ideal":
            return math.inf
        scale = min(self.low, (self.high - self.low) / 2) if self.low else self.high
        if self.method == "gaussian" and not self.low:
            return 16 + 5 / (2 * math.pi * scale)
        return 16 + 11.5 / (2 * math.pi * scale * math.sin(math.pi / (2 * self.order)))

    def halo(self, size: tuple[int, int]) -> tuple[int, int] | None:
        if self.method == "ideal":
            return None
        return math.ceil(min(self.reach, size[0])), math.ceil(min(self.reach, size[1]))

    @property
    def squares(self) -> tuple[float, ...]:
        """The edges, a little apart so that a frequency on one counts as inside; the centre; the width."""
        low, high = self.low, self.high
        return low**2 * (1 - 1e-6), high**2 * (1 + 1e-6), low * high, (high - low) ** 2


def _gains_reference(down: np.ndarray, across: np.ndarray, shape: tuple[int, int], band: Band) -> np.ndarray:
    down, rows = np.unique(down, return_inverse=True)  # the lower half mirrors the upper
    square, (low, high, centre, width) = down[:, None] + across, np.array(band.squares, np.float32)
    if band.method == "ideal":
        passed = ((low <= square) & (square <= high)).astype(np.float32)
    else:
        away = (square - centre) / width
        if band.low:
            away *= (square - centre) / np.maximum(square, 1e-30)
        away[0, 0] = np.inf if band.low else 0
        passed = np.exp(-away / 2) if band.method == "gaussian" else 1 / (1 + away**band.order)
    return (band.outside + (band.inside - band.outside) * passed)[None, rows]


@primitive(_gains_reference)
def _gains(down: Buffer, across: Buffer, shape: tuple[int, int], band: Band) -> Buffer:
    """From the squared frequencies of the rows and of the columns."""
    gains = _spectrum.empty_spectrum(down.device, 1, shape)
    profile = (METHODS.index(band.method), band.order, band.inside, band.outside)
    _PROGRAM.over_pixels(
        "radial_gains", gains.shape, gains, gains.shape[2], down, across, *band.squares, *profile
    )
    return gains


def band_planes(planes: Buffer, band: Band) -> Buffer:
    """Periodic, at the planes' own size."""
    device, shape = planes.device, (planes.shape[1], planes.shape[2])
    squares = [device.upload(np.square(f).astype(np.float32)) for f in _spectrum.frequencies(device, shape)]
    return _spectrum.filter_planes(planes, _gains(squares[0], squares[1], shape, band))


def _pad_reference(
    planes: np.ndarray, shape: tuple[int, int], place: layout.Region, border: Border
) -> np.ndarray:
    rows, columns = (place.top, shape[0] - place.bottom), (place.left, shape[1] - place.right)
    return border.pad(planes.astype(np.float32, copy=False), rows, columns)


@primitive(_pad_reference)
def _pad(planes: Buffer, shape: tuple[int, int], place: layout.Region, border: Border) -> Buffer:
    padded = planes.device.empty((planes.shape[0], *shape))
    args = (planes, *planes.shape[1:], padded, *shape, place.top, place.left, *border.args)
    _PROGRAM.over_pixels("pad", padded.shape, *args)
    return padded


def _extent(side: int, reach: float, mode: str) -> tuple[int, int]:
    """A padded axis's length, and where the image starts in it. One period of the extension is exact."""
    period = {"wrap": side, "reflect": 2 * side, "mirror": max(2 * side - 2, 1)}.get(mode, 0)
    if period and side + 2 * reach >= period:
        return period, 0
    margin = math.ceil(min(reach, max(side, 256)))
    return fast_length(side + 2 * margin), margin


def padded(planes: Buffer, band: Band, border: Border) -> tuple[Buffer, layout.Region]:
    """Planes that a periodic filter can take for the extended image, and where the image lies in them."""
    (rows, top), (columns, left) = (_extent(side, band.reach, border.mode) for side in planes.shape[1:])
    place = layout.Region(top, left, top + planes.shape[1], left + planes.shape[2])
    _spectrum.check_size((rows, columns))
    return (planes if place.shape == (rows, columns) else _pad(planes, (rows, columns), place, border)), place


def unpadded(planes: Buffer, place: layout.Region) -> Buffer:
    return planes if place.shape == planes.shape[1:] else layout.crop(planes, place)
