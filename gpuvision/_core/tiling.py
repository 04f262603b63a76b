"""Cuts an input into overlapping tiles, and runs an operation on one of them.

`piecewise` does that for an array that is too large for its device, and `lazy` for a Dask array.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from .._backends.device import Device
from .axes import Axes
from .execution import Call, execute
from .kinds import Operand
from .layout import Region
from .operation import Operation, Output, Tile
from .program import blocks


class Span(NamedTuple):
    """Along one axis, a tile answers for `start` to `stop` and reads `first` to `last`, ends excluded.

    What it reads goes past the axis only if the border wraps.
    """

    number: int
    start: int
    stop: int
    first: int
    last: int

    def stretches(self, length: int) -> list[slice]:
        """What it reads, as slices of the axis."""
        laps = range(self.first // length * length, self.last, length)
        return [slice(max(self.first - lap, 0), min(self.last - lap, length)) for lap in laps]


Piece = tuple[Span, ...]  # one for each axis of the input


@dataclass(frozen=True)
class Plan:
    """The spans along each axis of an input."""

    operation: Operation
    axes: Axes
    spans: tuple[tuple[Span, ...], ...]

    @classmethod
    def near(cls, operation: Operation, axes: Axes, cuts: Sequence[Sequence[int]]) -> Plan:
        """Cut each axis as near the given positions as the operation allows."""
        grid = math.lcm(operation.align, *(output.step for output in operation.results))
        halos = dict(zip(axes.spatial, operation.halo or (0, 0), strict=True))
        spans = []
        for axis, (length, wanted) in enumerate(zip(axes.shape, cuts, strict=True)):
            unit = grid if axis in halos else 1
            halo = blocks(halos.get(axis, 0), unit) * unit
            if axis not in axes.independent and (axis not in halos or operation.halo is None):
                wanted = ()
            ends = sorted({0, length, *(cut // unit * unit for cut in wanted if cut < length)})
            low, high = (-halo, length + halo) if operation.wraps and len(ends) > 2 else (0, length)
            spans.append(
                tuple(
                    Span(n, start, stop, max(start - halo, low), min(stop + halo, high))
                    for n, (start, stop) in enumerate(itertools.pairwise(ends))
                )
            )
        return cls(operation, axes, tuple(spans))

    @property
    def surveys(self) -> int:
        """How many passes over the tiles come before the one that gives results."""
        return self.operation.surveys if any(len(self.spans[axis]) > 1 for axis in self.axes.spatial) else 0

    def groups(self) -> Iterator[list[Piece]]:
        """The tiles, in lists that cover the same images and so share their surveys."""
        choices = [
            [spans] if axis in self.axes.spatial else [(span,) for span in spans]
            for axis, spans in enumerate(self.spans)
        ]
        return (list(itertools.product(*chosen)) for chosen in itertools.product(*choices))

    def place(self, piece: Piece, output: Output) -> tuple[slice, ...]:
        """Where a tile's result goes in the whole one."""
        return tuple(
            slice(0, size) if axis is None else _stepped(self.axes, axis, output, *piece[axis][1:3])
            for axis, size in self.axes.result_axes(output)
        )


def _stepped(axes: Axes, axis: int, output: Output, start: int, stop: int) -> slice:
    step = output.step if axis in axes.spatial else 1
    return slice(start // step, blocks(stop, step))


class Finding(Exception):
    """Stops a tile at a survey whose answer is not known yet."""

    def __init__(self, part: Any, merge: Callable[[list[Any]], Any]) -> None:
        super().__init__(part, merge)
        self.part, self.merge = part, merge


class Answers(NamedTuple):
    """Those of the surveys so far. `complete` is set once a pass has met no further survey."""

    values: tuple[Any, ...] = ()
    complete: bool = False

    def after(self, findings: Sequence[Finding | None]) -> Answers:
        made = [finding for finding in findings if finding is not None]
        if not made:
            return Answers(self.values, complete=True)
        if len(made) < len(findings):
            raise RuntimeError("some tiles of an image made a survey that others did not")
        return Answers((*self.values, made[0].merge([finding.part for finding in made])))


class _Replay(Tile):
    answers: Iterator[Any]

    def _answer(self, measure: Callable[[], Any], merge: Callable[[list[Any]], Any]) -> Any:
        for answer in self.answers:
            return answer
        raise Finding(measure(), merge)


@dataclass(frozen=True)
class Runner:
    """Runs tiles. `blocks` are what a piece reads of each image, and then of the mask if there is one."""

    operation: Operation
    axes: Axes
    masked: bool

    def survey(
        self, piece: Piece, blocks: Sequence[Operand], answers: Answers, device: Device
    ) -> Finding | None:
        try:
            if not answers.complete:
                self.results(piece, blocks, answers, device)
        except Finding as stop:
            return Finding(stop.part, stop.merge)  # a new one, since a traceback would keep the buffers
        return None

    def results(self, piece: Piece, blocks: Sequence[Operand], answers: Answers, device: Device) -> list[Any]:
        """Without their halo, in the kind of the first block."""
        axes = replace(self.axes, shape=blocks[0].shape)
        rows, columns = (piece[axis] for axis in axes.spatial)
        top, left = rows.start - rows.first, columns.start - columns.first
        core = Region(top, left, rows.stop - rows.first, columns.stop - columns.first)
        where = (core, (rows.first, columns.first), self.axes.size, self.operation.surveys)
        tile = Tile(*where)
        if not tile.is_whole:
            tile = _Replay(*where)
            tile.answers = iter(answers.values)
        images, mask = (blocks[:-1], blocks[-1]) if self.masked else (blocks, None)
        results = execute(Call(self.operation, axes, images, mask), device, tile)
        return [
            blocks[0].wrap(result)[(*self._core(axes, piece, output), ...)]
            for result, output in zip(results, self.operation.results, strict=True)
        ]

    @staticmethod
    def _core(axes: Axes, piece: Piece, output: Output) -> Iterator[slice]:
        for axis, _ in axes.result_axes(output):
            if axis is None:
                yield slice(None)
            else:
                span = piece[axis]
                yield _stepped(axes, axis, output, span.start - span.first, span.stop - span.first)


def axes_read(call: Call) -> list[tuple[Operand, tuple[int, ...]]]:
    """The images and then the mask, each with the input's axes that its own stand for."""
    every = tuple(range(len(call.axes.shape)))
    arrays = [(image, every) for image in call.images]
    if call.mask is not None:
        plain = tuple(axis for axis in every if axis != call.axes.channel)
        arrays.append((call.mask, plain[-len(call.mask.shape) :]))
    return arrays
