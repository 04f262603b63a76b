"""The largest or least value under a footprint, exactly, in any dtype."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .._backends.device import Buffer
from .._core import checks
from .._core.borders import MODES, Border
from .._core.keys import HEADER, KEY_BYTES, order_of, raw_bits, value_range
from .._core.primitive import primitive
from .._core.program import Program, blocks
from . import _chords
from ._footprints import Window

_CHORDS = Program("morphology/extremes", headers=(HEADER,), KEY_BYTES=KEY_BYTES)
_RECTANGLES = Program("morphology/rectangles", headers=(HEADER,), KEY_BYTES=KEY_BYTES)
_PIECE = {"cpu": (129, 129), "gpu": (15, 33)}  # as in extremes.cl


class Outside(NamedTuple):
    """What lies outside the image: one of SciPy's modes, or with None a value that never wins."""

    mode: str | None = None
    cval: Any = 0

    @classmethod
    def checked(cls, mode: Any, cval: Any, dtype: np.dtype) -> Outside:
        border = Border.exact(checks.choice("mode", mode, (None, *MODES)) or "nearest", cval, dtype)
        return cls(mode, border.cval)

    def border(self, dtype: np.dtype, largest: bool) -> Border:
        if self.mode is None:
            return Border("constant", dtype.type(value_range(dtype)[not largest]))
        return Border(self.mode, dtype.type(self.cval))


NEVER_WINS = Outside()


def _trimmed(window: Window, shape: tuple[int, ...]) -> Window:
    """A rectangle that reaches over the image twice sees nothing more by reaching further, in any mode."""
    top, left = max(window.above - 2 * shape[1], 0), max(window.before - 2 * shape[2], 0)
    mask = window.mask[top : window.above + 2 * shape[1] + 1, left : window.before + 2 * shape[2] + 1]
    return Window(mask, window.above - top, window.before - left)


def _reference(planes: np.ndarray, window: Window, largest: bool, outside: Outside) -> np.ndarray:
    (_, height, width), better = planes.shape, np.maximum if largest else np.minimum
    full = window.mask.all()
    mask, above, before = _trimmed(window, planes.shape) if full else window
    reach = (above, len(mask) - 1 - above), (before, mask.shape[1] - 1 - before)
    runs = outside.border(planes.dtype, largest).pad(planes, *reach)
    if full:
        while (step := min(runs.shape[1] - height, len(mask) + height - runs.shape[1])) > 0:
            runs = better(runs[:, :-step], runs[:, step:])
        mask = mask[:1]
    result = None
    for level, taps in enumerate(_chords.taps_by_level(mask)):
        if step := (1 << level) // 2:
            runs = better(runs[..., :-step], runs[..., step:])
        for y, x in taps:
            shifted = runs[:, y : y + height, x : x + width]
            result = shifted.copy() if result is None else better(result, shifted, out=result)
    return np.asarray(result)


def _by_chords(planes: Buffer, window: Window, rules: tuple[int, ...]) -> Buffer:
    device, (count, height, width), size = planes.device, planes.shape, planes.dtype.itemsize
    plan, pieces = _chords.plan(window, _PIECE[device.schedule])
    rows, columns = (64, 1024 // size) if device.schedule == "cpu" else (16, 32)
    result, groups = planes.empty_like(planes.dtype), (blocks(width, columns), blocks(height, rows), count)
    args = (planes, result, height, width, *rules, device.upload(plan), pieces)
    _CHORDS.launch("chords", groups, *args, cost=8 * plan.size + 500 * pieces, KEY_BYTES=size)
    return result


def _rectangle_by_rows(planes: Buffer, window: Window, rules: tuple[int, ...]) -> Buffer:
    device, (count, height, width), (tall, wide) = planes.device, planes.shape, window.mask.shape
    # Each item starts by reading `tall` rows, so a tall rectangle gets no more items than there are cores.
    units, total = device.limits.units, count * height
    rows = max(blocks(total, 4 * units), min(4 * tall, blocks(total, units)))
    items, pitch = blocks(total, rows), 64 * blocks(2 * width + wide + 256, 64)
    result, scratch = planes.empty_like(planes.dtype), device.empty((items, pitch), planes.dtype)
    extent = (tall, window.above, wide, window.before)
    args = (planes, result, height, width, *rules, *extent, count, rows, scratch, pitch)
    _RECTANGLES.launch("rectangle", (items,), *args, KEY_BYTES=planes.dtype.itemsize)
    return result


def _rectangle_by_columns(planes: Buffer, window: Window, rules: tuple[int, ...]) -> Buffer:
    device, size = planes.device, planes.dtype.itemsize
    for tall, above in zip(window.mask.shape, window[1:], strict=True):
        count, height, width = planes.shape
        partial, turned = planes.empty_like(planes.dtype), device.empty((count, width, height), planes.dtype)
        args = (planes, partial, height, width, *rules, tall, above)
        items = (width, blocks(height, tall), count)
        _RECTANGLES.over_items("down_columns", items, *args, cost=20 * tall, KEY_BYTES=size)
        squares = (blocks(width, 32), blocks(height, 32), count)
        _RECTANGLES.launch("transpose", squares, partial, turned, height, width, KEY_BYTES=size)
        planes = turned
    return planes


@primitive(_reference)
def extreme_planes(planes: Buffer, window: Window, largest: bool, outside: Outside) -> Buffer:
    """The largest value in each pixel's window, or the least. NaN wins either way."""
    border, limits = outside.border(planes.dtype, largest), planes.device.limits
    rules = (*order_of(planes.dtype, largest), border.args[0], raw_bits(border.cval, planes.dtype))
    if window.mask.all():
        window = _trimmed(window, planes.shape)
        if limits.schedule == "cpu" and planes.shape[2] * planes.dtype.itemsize >= 4 * limits.lanes:
            return _rectangle_by_rows(planes, window, rules)
        if limits.schedule == "gpu" and np.greater(window.mask.shape, _PIECE["gpu"]).any():
            return _rectangle_by_columns(planes, window, rules)
    return _by_chords(planes, window, rules)


def erode_planes(planes: Buffer, footprint: np.ndarray, outside: Outside = NEVER_WINS) -> Buffer:
    return extreme_planes(planes, Window.of(footprint), False, outside)


def dilate_planes(planes: Buffer, footprint: np.ndarray, outside: Outside = NEVER_WINS) -> Buffer:
    return extreme_planes(planes, Window.of(footprint).reflected, True, outside)


def opening_planes(planes: Buffer, footprint: np.ndarray, outside: Outside = NEVER_WINS) -> Buffer:
    return dilate_planes(erode_planes(planes, footprint, outside), footprint, outside)


def closing_planes(planes: Buffer, footprint: np.ndarray, outside: Outside = NEVER_WINS) -> Buffer:
    return erode_planes(dilate_planes(planes, footprint, outside), footprint, outside)
