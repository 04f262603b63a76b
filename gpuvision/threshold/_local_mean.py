"""Thresholds from the mean and the deviation of a window around each pixel."""

from __future__ import annotations

import dataclasses
from typing import Any

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.axes import Axes
from .._core.borders import Border
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image, operand
from .._core.operation import Operation, Tile
from .._core.primitive import primitive
from .._core.program import Program
from .._core.statistics import survey_summary
from ..filters._box import box_planes
from ._normalize import normalize, scales

_PROGRAM = Program("threshold/local_mean")
_MAX_WINDOW = 4095


def _reference(
    planes: np.ndarray,
    means: np.ndarray,
    squares: np.ndarray,
    valid: np.ndarray | None,
    table: np.ndarray,
    rule: _Rule,
) -> np.ndarray:
    black, span, cval = table.T[..., None, None]
    if rule.border.mode == "constant":
        reached = (np.minimum(np.arange(n, dtype=np.float32), rule.window // 2) for n in planes.shape[1:])
        outside = 1 - np.outer(*((side + side[::-1] + 1) / rule.window for side in reached))
        means, squares = means + outside * cval, squares + outside * cval**2
        valid = None if valid is None else valid + outside
    if valid is not None:
        means, squares = means / valid, squares / valid
    factor = (
        rule.share + rule.slope * np.sqrt(np.maximum(squares - means**2, 0)) if rule.slope else rule.share
    )
    return np.where(np.isfinite(planes), black + span * ((means + 0.5) * factor), np.float32(np.nan))


@primitive(_reference)
def _threshold(
    planes: Buffer, means: Buffer, squares: Buffer, valid: Buffer | None, table: np.ndarray, rule: _Rule
) -> Buffer:
    result = planes.empty_like()
    inputs = (planes, means, squares, valid or means, valid is not None, planes.device.upload(table))
    numbers = (rule.share, rule.slope, rule.border.mode == "constant", rule.window)
    _PROGRAM.over_pixels("local_threshold", planes.shape, *inputs, *numbers, result, *planes.shape[1:])
    return result


@dataclasses.dataclass(frozen=True)
class _Rule:
    """``black + (mean - black) * (share + slope * deviation / (white - black))``."""

    window: int
    share: float
    slope: float
    range: tuple[float, float] | None
    border: Border

    def run(self, tile: Tile, planes: Buffer) -> Buffer:
        summary = survey_summary(tile, planes)
        black, white = (np.where(summary.finite > 0, end, 0) for end in (summary.low, summary.high))
        if self.range:
            black[:], white[:] = self.range
        units = scales((black + white) / 2, white - black)  # centred, which keeps the variance precise

        def window_mean(power: int) -> Buffer:
            size, border = (self.window, self.window), Border(self.border.mode)
            return box_planes(normalize(planes, units, power, 0), size, border, tile.origin[0])

        means = window_mean(1)
        squares = window_mean(2) if self.slope else means
        valid = window_mean(0) if np.any(summary.finite < summary.pixels) else None
        table = np.stack([black, white - black, (self.border.cval - units[:, 0]) * units[:, 1]], 1)
        return _threshold(planes, means, squares, valid, table.astype(np.float32), self)

    def operation(self, name: str) -> Operation:
        halo = self.window // 2, self.window // 2
        return Operation(
            name, self.run, halo, wraps=self.border.wraps, surveys=1, channels="grey", footprint=28
        )


def _checked_range(value: Any) -> tuple[float, float] | None:
    if value is None:
        return None
    if np.shape(value) != (2,):
        raise ValueError(f"range must be None or a pair (black, white), not {value!r}")
    black = checks.number("range", value[0], -1e38, 1e38)
    return black, checks.number("the second value of range", value[1], high=1e38, above=black)


def sauvola(
    image: Image,
    window: int = 31,
    *,
    k: float = 0.2,
    range: tuple[float, float] | None = None,
    mask: Image | None = None,
    mode: str = "reflect",
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """A threshold surface for dark marks on a light ground (Sauvola and Pietikäinen, 2000).

    It is ``m * (1 + k * (s / R - 1))``, where m and s are the window's mean above black and its standard
    deviation, and R is half the range. With ``range=(0, 255)`` and ``mode="mirror"`` it equals
    scikit-image's for an 8-bit image. The surface is NaN at missing pixels.

    Parameters
    ----------
    window : int
        The side of the square, odd, from 3 to 4095. It should be several times the widest stroke.
    k : float
        How far the threshold lies below the mean where the window is flat, from 0 to 1.
    range : (black, white), optional
        By default the image's least and greatest value. Give it if an image may hold no marks at all.

    Examples
    --------
    >>> row = np.array([[200, 200, 90, 180, 140, 120, 20, 100]])
    >>> (row > gv.threshold.sauvola(row, 3)).astype(int)
    array([[1, 1, 0, 1, 1, 1, 0, 1]])
    """
    window, k = checks.integer("window", window, 3, _MAX_WINDOW, odd=True), checks.number("k", k, 0, 1)
    rule = _Rule(window, 1 - k, 2 * k, _checked_range(range), Border.checked(mode, cval))
    return apply(
        rule.operation("sauvola"), image, device=device, channel_axis=channel_axis, out=out, mask=mask
    )


def moving_average(
    image: Image,
    window: int | None = None,
    *,
    percent: float = 15.0,
    range: tuple[float, float] | None = None,
    mask: Image | None = None,
    mode: str = "reflect",
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """A threshold surface that lies a fixed share below the local mean (Wellner, 1993).

    The mean is over a square around the pixel, as Bradley and Roth (2007) take it. Wellner's runs along a
    scan line, which favours one side and cannot be tiled. The surface is NaN at missing pixels.

    Parameters
    ----------
    window : int, optional
        The side of the square, odd, from 3 to 4095. By default an eighth of the image's width, but from 15
        to 255.
    percent : float
        How far below the mean the threshold lies, on the way to black, from 0 to 100.
    range : (black, white), optional
        By default the image's least and greatest value. Give it if an image may hold no marks at all.

    Examples
    --------
    >>> gv.threshold.moving_average([[0, 90, 210, 90]], 3, percent=10).round(2)
    array([[ 27.,  90., 117., 117.]], dtype=float32)
    """
    share = 1 - checks.number("percent", percent, 0, 100) / 100
    side = 3 if window is None else checks.integer("window", window, 3, _MAX_WINDOW, odd=True)
    rule = _Rule(side, share, 0, _checked_range(range), Border.checked(mode, cval))
    if window is None:
        width = Axes.of(rule.operation("moving_average"), operand(image).shape, channel_axis).size[1]
        rule = dataclasses.replace(rule, window=min(max(width // 8 | 1, 15), 255))
    operation = rule.operation("moving_average")
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out, mask=mask)
