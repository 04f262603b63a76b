"""Co-occurrence maps in NumPy, a block of windows at a time."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._core.layout import Region
from .._core.program import blocks
from ._blocks import regions, surroundings
from ._formulas import ALL_FEATURES, VARIABLES, Variable
from ._map_request import Request

_CELLS = 1 << 19  # in the histograms of one row of a block
_BLOCK = 128  # rows and columns of pixels


class _Pairs(NamedTuple):
    """Those of one offset, by their first pixel. A window holds `tall` rows of `wide` of them."""

    i: np.ndarray
    j: np.ndarray
    valid: np.ndarray
    tall: int
    wide: int


class _Windows:
    """A `Distribution` for every step-th whole window of a block of levels, in which -1 is missing."""

    def __init__(self, block: np.ndarray, offsets: np.ndarray, request: Request) -> None:
        self.request, self.pairs = request, []
        height, width = block.shape
        for dy, dx in offsets.tolist():
            i, j = (
                block[max(0, -y) : height - max(0, y), max(0, -x) : width - max(0, x)]
                for y, x in ((dy, dx), (-dy, -dx))
            )
            rest = ((i >= 0) & (j >= 0), request.window - abs(dy), request.window - abs(dx))
            self.pairs.append(_Pairs(i, j, *rest))
        self._power_sums: dict[tuple[str, int], np.ndarray] = {}
        self._slid: dict[str, np.ndarray] = {}
        self.count = self._power_sum("i", 0)

    def _sum(self, variable: Variable) -> np.ndarray:
        total, step = np.zeros((), np.int64), self.request.step
        for i, j, valid, tall, wide in self.pairs:
            values = variable(i, j) + variable(j, i) if self.request.symmetric else variable(i, j)
            running = np.pad(values * valid, ((1, 0), (1, 0))).cumsum(0)
            running = (running[tall:] - running[:-tall])[::step].cumsum(1)
            total = total + (running[:, wide:] - running[:, :-wide])[:, ::step]
        return total

    def _power_sum(self, name: str, power: int) -> np.ndarray:
        if (name, power) not in self._power_sums:
            self._power_sums[name, power] = self._sum(lambda i, j: VARIABLES[name](i, j) ** power)
        return self._power_sums[name, power]

    def mean(self, variable: Variable) -> np.ndarray:
        return self._sum(variable) / self.count

    def central(self, name: str, order: int) -> np.ndarray:
        sums = [self.count, *(self._power_sum(name, power) for power in range(1, order + 1))]
        # Moved first to the whole number nearest their mean, which is exact, the sums do not cancel.
        for centre in (np.rint(sums[1] / np.maximum(self.count, 1)).astype(np.int64), None):
            by = sums[1] / self.count if centre is None else centre
            for done in range(order):
                for k in range(order, done, -1):
                    sums[k] = sums[k] - by * sums[k - 1]
        return sums[order] / self.count

    def _lines(self, name: str) -> tuple[list[tuple[np.ndarray, int]], int]:
        """For each offset the cells as (rows, windows, pairs) and a window's height; the number of cells."""
        levels, lines = self.request.levels, []
        size = levels**2 if name == "i,j" else 3 * levels
        for first, second, valid, tall, wide in self.pairs:
            orders = [(first, second), (second, first)][: 1 + self.request.symmetric]
            cells = [i * levels + j if name == "i,j" else VARIABLES[name](i, j) + levels for i, j in orders]
            row = np.where(valid[..., None], np.stack(cells, 2), size).reshape(len(valid), -1)
            windows = sliding_window_view(row, wide * len(orders), 1)[:, :: self.request.step * len(orders)]
            lines.append((windows, tall))
        return lines, size + 1

    def _slide_histograms(self, name: str) -> np.ndarray:
        """The sums of c log c and of c² over the counts, and the largest count if it is asked for."""
        (lines, size), (rows, columns), step = self._lines(name), self.count.shape, self.request.step
        counts, starts = np.zeros((columns, size), np.int32), size * np.arange(columns)[:, None]
        flat, c = counts.reshape(-1), np.arange(2 * self.request.most_pairs + 1)
        c_log_c = c * np.log2(np.maximum(c, 1))
        logs, squares, result = np.zeros(columns), np.zeros(columns), np.zeros((3, rows, columns))
        for row in range(rows):
            for cells, tall in lines:
                top, kept = row * step, max(tall - step, 0) if row else 0
                leaving = range(top - step, top - step + tall - kept) if row else ()
                for sign, ys in ((-1, leaving), (1, range(top + kept, top + tall))):
                    for y in ys:
                        touched = cells[y] + starts
                        before = flat.take(touched)
                        np.add.at(flat, touched.ravel(), np.int32(sign))
                        after = flat.take(touched)
                        # A cell that changes by k stands k times among the touched.
                        rise = (c_log_c.take(after) - c_log_c.take(before)) / (after - before)
                        logs += sign * np.einsum("ij->i", rise)
                        squares += sign * np.einsum("ij->i", after + before)
            missing = counts[:, -1].astype(np.int64)
            result[:2, row] = logs - c_log_c[missing], squares - missing**2
            if name == "i,j" and "max_probability" in self.request.features:
                result[2, row] = counts[:, :-1].max(1)
        return result

    def _histograms(self, name: str) -> np.ndarray:
        if name not in self._slid:
            self._slid[name] = self._slide_histograms(name)
        return self._slid[name]

    def entropy(self, name: str) -> np.ndarray:
        logs, squares, _ = self._histograms("i" if name == "j" and self.request.symmetric else name)
        return np.where(squares == self.count**2, 0, np.log2(self.count) - logs / self.count)

    def squares(self, name: str) -> np.ndarray:
        return self._histograms(name)[1] / self.count**2

    def peak(self) -> np.ndarray:
        return self._histograms("i,j")[2] / self.count


def _fill_block(block: np.ndarray, request: Request, maps: list[np.ndarray]) -> None:
    totals, held = np.zeros((len(maps), *maps[0].shape[-2:])), np.zeros(maps[0].shape[-2:])
    for layer, offsets in enumerate(request.groups):
        windows = _Windows(block, offsets, request)
        held += windows.count > 0
        for name, map_, total in zip(request.features, maps, totals, strict=True):
            values = ALL_FEATURES[name](windows)
            if request.combine is None:
                map_[layer] = np.where(windows.count > 0, values, np.nan)
            else:
                total += np.where(windows.count > 0, values, 0)
                map_[...] = total / held


def reference_maps(codes: np.ndarray, request: Request) -> tuple[np.ndarray, ...]:
    shape, radius, step = request.shape(codes.shape), request.window // 2, request.step
    maps = tuple(np.empty(shape, np.float32) for _ in request.features)
    side = max(_BLOCK, 2 * request.window)
    rows, columns = blocks(side, step), blocks(min(_CELLS // request.levels**2 * step, side), step)
    for image, region in regions(shape, rows, columns):
        top, left, bottom, right = (step * n for n in region)
        centres = Region(top, left, bottom - step + 1, right - step + 1)
        block = surroundings(codes[image], centres, radius, np.int64(0)) - 1
        _fill_block(block, request, [map_[image][region.slices] for map_ in maps])
    return maps
