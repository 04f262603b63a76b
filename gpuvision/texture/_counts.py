"""Launches the maps of the features that need a window's histograms."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from .._backends.device import Buffer
from .._core.program import Program, blocks
from ._map_request import Request

_HEADERS = [f"texture/{name}.h" for name in ("pairs", "count_features", "counts_cpu", "counts_gpu")]
_PROGRAM = Program("texture/counts", headers=_HEADERS, max_group=128, WIDE_COUNTS=(0, 1))
_CPU_WINDOWS = 16
_LOCAL_WORDS = 5632
_LEAST_SCRATCH = 4 << 20

# Histograms and features are in the order of count_features.h.
_HISTOGRAMS = ("joint", "sum", "difference", "distance", "first", "second")
_NEEDS = {
    "asm": "joint",
    "energy": "joint",
    "max_probability": "joint",
    "entropy": "joint",
    "sum_entropy": "sum",
    "difference_entropy": "distance",
    "imc1": "joint first second",
    "imc2": "joint first second",
    "unser_entropy": "sum difference",
    "unser_energy": "sum difference",
}


class _Layout(NamedTuple):
    """Where things lie among a window's cells and in the table.

    The first cells take the missing pairs, one for each histogram. The table has an entry for each count:
    how c log c changes on the way to the next, above how c² does. It has a part for plain cells, one for
    the diagonal of a symmetric matrix, whose entries are twice its counts, and one of zeros for missing
    pairs. Then comes c log c itself.
    """

    starts: tuple[int, ...]  # each histogram's first cell, or 0 if it is not kept
    peaks: int  # the same for how many of the matrix's cells exceed each count
    cells: int
    diagonal: int
    missing: int
    logs: int
    shift: int  # the bits of an entry that belong to c²
    fraction: int  # the bits of c log c behind the point

    @classmethod
    def of(cls, request: Request, needed: Collection[str], peaks: bool) -> _Layout:
        levels, pairs = request.levels, request.most_pairs
        joint = levels * (levels + 1) // 2 if request.symmetric else levels**2
        starts, cells = [], len(_HISTOGRAMS)
        for name, size in zip(_HISTOGRAMS, (joint, 2 * levels, 2 * levels, *[levels] * 3), strict=True):
            cells -= size if name == "second" and name in needed and request.symmetric else 0
            starts.append(cells if name in needed else 0)
            cells += size if name in needed else 0
        diagonal = (2 if request.symmetric and "first" in needed else 1) * pairs + 1
        missing, logs = diagonal + pairs + 1, diagonal + 2 * (pairs + 1)
        # The changes of one line are added up before they are taken apart. That of c log c is below 32.
        shift = (request.window * 4 * (pairs + 1)).bit_length()
        fraction = min(30, 63 - shift - (32 * request.window).bit_length())
        with_peaks = (cells, cells + logs) if peaks else (0, cells)
        return cls(tuple(starts), *with_peaks, diagonal, missing, logs, shift, fraction)

    def table(self) -> np.ndarray:
        count, doubled = np.arange(self.diagonal + 1), self.missing - self.diagonal
        logs = np.rint(count * np.log2(np.maximum(count, 1)) * 2**self.fraction).astype(np.int64)
        rise, squares = np.diff(logs), 2 * count[:-1] + 1
        diagonal = ((rise + (1 << self.fraction)) << self.shift) + 2 * squares
        zeros = np.zeros(self.logs - self.missing, np.int64)
        return np.concatenate([(rise << self.shift) + squares, diagonal[:doubled], zeros, logs])


def _gpu_columns(words: int, group: int) -> int:
    """The windows of a group: as many as fit into local memory, but a few at least."""
    fitting = _LOCAL_WORDS // words
    return min(1 << fitting.bit_length() - 1, group) if fitting >= 4 else 8


def fill_count_maps(codes: Buffer, request: Request, maps: Mapping[str, Buffer]) -> None:
    """Fill those of `maps` that need histograms."""
    needed = {histogram for name in maps for histogram in _NEEDS.get(name, "").split()}
    if not needed:
        return
    layout = _Layout.of(request, needed, "max_probability" in maps)
    device, (count, *_, height, width) = codes.device, request.shape(codes.shape)
    on_cpu = device.schedule == "cpu"
    if on_cpu:
        bits, columns = 16 if layout.logs <= 1 << 16 else 32, _CPU_WINDOWS
        rows = blocks(max(256, 8 * request.window), request.step)
    else:
        bits = next(bits for bits in (8, 16, 32) if layout.diagonal <= 1 << bits)
        columns = _gpu_columns(blocks(layout.cells * bits, 32), _PROGRAM.group(device))
        rows = blocks(max(64, 4 * request.window), request.step)
    words = blocks(layout.cells * bits, 32) * columns if not on_cpu else layout.cells * bits * columns // 32
    tasks = count * blocks(height, rows) * blocks(width, columns)
    room = min(max(max(codes.nbytes, _LEAST_SCRATCH) // (4 * words), 2), tasks)
    in_local = not on_cpu and words <= _LOCAL_WORDS
    groups = min(room, device.limits.units) if on_cpu else tasks if in_local else room
    scratch = device.empty((1,) if in_local else (groups, words), np.uint32)
    plan = device.upload(np.array([*layout.starts, *layout[1:]], np.int32))
    args = (*request.arguments(codes, maps, tuple(_NEEDS)), plan, device.upload(layout.table()))
    args += (rows, columns, bits, scratch, device.upload(np.zeros(1, np.int32)))
    lines = 2 * (rows * min(request.step, request.window) + request.window) * len(request.offsets)
    cost = 60 * lines * len(needed) * blocks(request.window * columns, _PROGRAM.group(device))
    wide = int(on_cpu and bits == 32)
    for first in range(0, 1 if on_cpu else tasks, groups):
        size = (min(groups, tasks - first),)
        _PROGRAM.launch("count_maps", size, *args, first, tasks, cost=cost, WIDE_COUNTS=wide)
