"""Turns an operation on Dask arrays into a graph, with a task for each tile and each pass."""

from __future__ import annotations

import bisect
import functools
import itertools
import uuid
from collections.abc import Sequence
from typing import Any

import dask.array
from dask._task_spec import convert_legacy_graph
from dask.array.utils import meta_from_array
from dask.highlevelgraph import HighLevelGraph
from dask.task_spec import DataNode, Task, TaskRef

from .._backends.device import Device
from .._backends.errors import DeviceMemoryError
from .._backends.selection import DeviceSpec, get_device
from .execution import Call
from .kinds import Operand, join, operand
from .operation import Output
from .tiling import Answers, Piece, Plan, Runner, Span, axes_read

Graph = dict[Any, Any]

_ANSWERS = "gpuvision-answers-"


def build(call: Call, device: DeviceSpec) -> list[Any]:
    """The results as Dask arrays. Each worker looks `device` up for itself."""
    operation, first = call.operation, call.images[0].array
    if operation.halo is None and any(first.numblocks[axis] > 1 for axis in call.axes.spatial):
        rows, columns = call.axes.spatial
        raise ValueError(
            f"{operation.name} cannot run in tiles: each pixel of its result depends on the whole image. "
            f"If one image fits in memory, pass image.rechunk({{{rows}: -1, {columns}: -1}})"
        )
    plan = Plan.near(operation, call.axes, [list(itertools.accumulate(sizes)) for sizes in first.chunks])
    arrays = [(_as_dask(each, [first.chunks[axis] for axis in own]), own) for each, own in axes_read(call)]
    runner, token = Runner(operation, call.axes, call.mask is not None), uuid.uuid4().hex
    names = [f"{operation.name}-{n}-{token}" for n in range(len(operation.results))]
    tasks: Graph = {}
    source = _Source([array for array, _ in arrays], tasks)
    for group, pieces in enumerate(plan.groups()):
        answers: Any = DataNode(None, Answers())
        for step in range(plan.surveys + 1):
            last = step == plan.surveys
            name = f"{operation.name}-{'tile' if last else f'survey{step}'}-{token}"
            keys = [(name, *(span.number for span in piece)) for piece in pieces]
            gate = answers if step else None
            for key, piece in zip(keys, pieces, strict=True):
                blocks = [source.block(array, [piece[axis] for axis in own], gate) for array, own in arrays]
                work = functools.partial(_run_tile, runner, piece, device, last)
                tasks[key] = Task(key, work, answers, *blocks)
            if not last:
                key = (_ANSWERS + token, group, step)
                tasks[key], answers = Task(key, Answers.after, answers, _collect(keys, tasks)), TaskRef(key)
        for n, output in enumerate(operation.results):
            for tile, piece in zip(keys, pieces, strict=True):
                key = (names[n], *_block_index(plan, piece, output))
                tasks.setdefault(key, Task(key, _pick, TaskRef(tile), n))
    results = []
    shared = {key: task for key, task in tasks.items() if key[0] not in names}
    graph = HighLevelGraph.from_collections(f"tiles-{token}", shared, [array for array, _ in arrays])
    for name, output, dtype in zip(names, operation.results, call.dtypes(), strict=True):
        layers = {**graph.layers, name: {key: task for key, task in tasks.items() if key[0] == name}}
        own_graph = HighLevelGraph(layers, {**graph.dependencies, name: {f"tiles-{token}"}})
        chunks = _chunks(plan, output)
        results.append(
            dask.array.Array(
                own_graph, name, chunks, meta=meta_from_array(first._meta.real, len(chunks), dtype)
            )
        )
    return results


def _collect(keys: list[Any], tasks: Graph) -> Any:
    """Joins the tiles' lists in a tree. Before one task that takes all, Dask would read half the image."""
    while len(keys) > 1:
        batches = [keys[n : n + 4] for n in range(0, len(keys), 4)]
        keys = [(f"all-{batch[0][0]}", *batch[0][1:]) for batch in batches]
        for key, batch in zip(keys, batches, strict=True):
            tasks[key] = Task(key, _concatenate, *map(TaskRef, batch))
    return TaskRef(keys[0])


def _as_dask(array: Operand, chunks: Sequence[tuple[int, ...]]) -> Any:
    return array.array if array.lazy else dask.array.from_array(array.numpy(), tuple(chunks), name=False)


def _block_index(plan: Plan, piece: Piece, output: Output) -> list[int]:
    return [0 if axis is None else piece[axis].number for axis, _ in plan.axes.result_axes(output)]


def _chunks(plan: Plan, output: Output) -> tuple[tuple[int, ...], ...]:
    corner = tuple(spans[0] for spans in plan.spans)
    chunks = []
    for n, (axis, size) in enumerate(plan.axes.result_axes(output)):
        if axis is None:
            chunks.append((size,))
            continue
        places = [plan.place((*corner[:axis], s, *corner[axis + 1 :]), output)[n] for s in plan.spans[axis]]
        chunks.append(tuple(place.stop - place.start for place in places))
    return tuple(chunks)


class _Source:
    """Adds the tasks that read tiles to a graph.

    A pass after the first computes its chunks anew, and only once the pass before has its answers.
    Otherwise the scheduler would keep the whole image in memory from one pass to the next.
    """

    def __init__(self, arrays: Sequence[Any], tasks: Graph) -> None:
        self._arrays, self._tasks, self._token = arrays, tasks, uuid.uuid4().hex
        self._copies: dict[tuple[Any, Any], Any] = {}

    @functools.cached_property
    def _upstream(self) -> Graph:
        return convert_legacy_graph(dict(HighLevelGraph.merge(*(array.dask for array in self._arrays))))

    def block(self, array: Any, spans: Sequence[Span], gate: Any) -> Any:
        """A task that gives what a tile reads of one array."""
        parts = [_chunk_parts(span, sizes) for span, sizes in zip(spans, array.chunks, strict=True)]
        references = []
        for chosen in itertools.product(*parts):
            key = (array.name, *(number for number, _ in chosen))
            key = key if gate is None else self._again(key, gate)
            if any(part != slice(None) for _, part in chosen):
                cut = functools.partial(_cut, tuple(part for _, part in chosen))
                chunk, key = key, (f"halo-{self._token}", len(self._tasks))
                self._tasks[key] = Task(key, cut, TaskRef(chunk))
            references.append(TaskRef(key))
        return Task(None, _join, tuple(map(len, parts)), *references)

    def _again(self, wanted: Any, gate: Any) -> Any:
        """The key of a copy of the tasks behind a chunk. Stored data and answers are not copied."""
        pending = [wanted]
        while pending:
            key = pending.pop()
            node = self._upstream.get(key)
            if (key, gate.key) in self._copies:
                continue
            if node is None or isinstance(node, DataNode) or str(key[0]).startswith(_ANSWERS):
                self._copies[key, gate.key] = key
            elif missing := [each for each in node.dependencies if (each, gate.key) not in self._copies]:
                pending += [key, *missing]
            else:
                copy = (f"again-{self._token}", len(self._tasks))
                renamed = {each: self._copies[each, gate.key] for each in node.dependencies}
                self._tasks[copy] = node.substitute(renamed, key=copy)
                if all(old == new for old, new in renamed.items()):
                    self._tasks[copy] = Task(copy, _after, node, gate)
                self._copies[key, gate.key] = copy
        return self._copies[wanted, gate.key]


def _chunk_parts(span: Span, sizes: Sequence[int]) -> list[tuple[int, slice]]:
    """The chunks along an axis that a span reads, in order, and the part of each."""
    ends, parts = list(itertools.accumulate(sizes)), []
    for stretch in span.stretches(ends[-1]):
        for number in range(bisect.bisect(ends, stretch.start), bisect.bisect_left(ends, stretch.stop) + 1):
            start = ends[number] - sizes[number]
            part = slice(max(stretch.start - start, 0), min(stretch.stop - start, sizes[number]))
            parts.append((number, slice(None) if part == slice(0, sizes[number]) else part))
    return parts


def _cut(where: tuple[slice, ...], chunk: Any) -> Any:
    return chunk[where].copy()  # a view would keep the chunk


def _join(counts: Sequence[int], *parts: Any) -> Any:
    return join(parts, counts)


def _after(value: Any, _gate: Answers) -> Any:
    return value


def _concatenate(*lists: list[Any]) -> list[Any]:
    return list(itertools.chain(*lists))


def _pick(results: list[Any], n: int) -> Any:
    return results[n]


def _run_tile(
    runner: Runner, piece: Piece, spec: DeviceSpec, last: bool, answers: Answers, *read: Any
) -> Any:
    blocks = [operand(block, complex_too=True) for block in read]
    device: Device = get_device(blocks[0].device if spec is None else spec)
    try:
        if last:
            return runner.results(piece, blocks, answers, device)
        return [runner.survey(piece, blocks, answers, device)]
    except DeviceMemoryError as error:
        raise DeviceMemoryError(f"{error}; give the Dask array smaller chunks") from None
