"""Runs an operation on an array that does not fit its device, one tile after the other."""

from __future__ import annotations

import itertools
import logging
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._backends.device import Buffer, Device
from .._backends.errors import DeviceMemoryError
from .._backends.host import NUMPY
from .execution import Call, execute
from .kinds import Operand, join, operand
from .program import blocks
from .tiling import Answers, Piece, Plan, Runner, axes_read

log = logging.getLogger("gpuvision.tiling")

_LARGEST_TILE = 1 << 26  # elements; a larger one would save no time
_SMALLEST_SIDE = 16


def run(call: Call, device: Device, out: np.ndarray | None = None) -> list[Buffer]:
    """The results of `execute` if the call fits, and otherwise the same on the NumPy device.

    Tiles may be written straight into `out`, which is then the result's memory.
    """
    elements, footprint = math.prod(call.axes.shape), call.operation.footprint
    budget, failure = elements, ""
    if elements * footprint > device.memory:
        budget = min(device.memory // (2 * footprint), _LARGEST_TILE)
    while True:
        try:
            plan = None if budget >= elements else _plan(call, budget)
            if plan is None and not failure:
                return execute(call, device)
            if plan is not None:
                log.info("%s runs in tiles of up to %d elements", call.operation.name, budget)
                return _run_tiles(call, plan, device, out)
        except DeviceMemoryError as error:  # only its text is kept, so that the buffers in its frames go
            failure = str(error)
            budget = min(budget // 2, device.limits.largest_buffer // 4, _LARGEST_TILE)
        else:
            reason = "cannot run in tiles" if call.operation.halo is None else "has no smaller tiles to try"
            raise DeviceMemoryError(
                f"{failure}. {call.operation.name} {reason}; use a smaller image or device='numpy'"
            )


def _plan(call: Call, budget: int) -> Plan | None:
    """Tiles of at most `budget` elements, if there are any. Whole images come first: they need no halo."""
    axes, operation = call.axes, call.operation
    sizes = list(axes.shape)
    for axis in axes.independent:
        sizes[axis] = min(max(budget // (math.prod(sizes) // sizes[axis]), 1), sizes[axis])
    if math.prod(sizes) > budget:
        if operation.halo is None:
            return None
        halos = dict(zip(axes.spatial, operation.halo, strict=True))

        def read(axis: int) -> int:
            if axis not in halos or sizes[axis] == axes.shape[axis]:
                return sizes[axis]
            return min(sizes[axis] + 2 * halos[axis], axes.shape[axis] * (1 + operation.wraps))

        while math.prod(map(read, range(len(sizes)))) > budget:
            least = {axis: max(halo // 2, operation.align, _SMALLEST_SIDE) for axis, halo in halos.items()}
            divisible = [axis for axis in halos if sizes[axis] > least[axis]]
            if not divisible:
                return None
            axis = max(divisible, key=lambda axis: sizes[axis] / (halos[axis] + 1))
            sizes[axis] = blocks(sizes[axis], 2)
    return Plan.near(operation, axes, [range(0, n, size) for n, size in zip(axes.shape, sizes, strict=True)])


def _read(array: Any, own_axes: Sequence[int], piece: Piece) -> Operand:
    stretches = [piece[axis].stretches(n) for axis, n in zip(own_axes, array.shape, strict=True)]
    parts = [array[at] for at in itertools.product(*stretches)]
    return operand(join(parts, list(map(len, stretches))), complex_too=True)


def _run_tiles(call: Call, plan: Plan, device: Device, out: np.ndarray | None) -> list[Buffer]:
    arrays = [
        (each.array if isinstance(each.array, np.ndarray) else each.numpy(), own_axes)
        for each, own_axes in axes_read(call)
    ]
    outputs, runner = call.operation.results, Runner(call.operation, call.axes, call.mask is not None)
    if type(out) is np.ndarray and out.flags.carray and out.dtype.isnative:
        out = None if any(np.may_share_memory(out, array) for array, _ in arrays) else out
    else:
        out = None
    wholes = [
        np.empty(call.axes.result_shape(output), dtype) if n or out is None else out
        for n, (output, dtype) in enumerate(zip(outputs, call.dtypes(), strict=True))
    ]

    def read(piece: Piece) -> list[Operand]:
        return [_read(array, own_axes, piece) for array, own_axes in arrays]

    for pieces in plan.groups():
        answers = Answers()
        while len(answers.values) < plan.surveys and not answers.complete:
            answers = answers.after([runner.survey(piece, read(piece), answers, device) for piece in pieces])
        for piece in pieces:
            results = runner.results(piece, read(piece), answers, device)
            for whole, output in zip(wholes, outputs, strict=True):
                whole[plan.place(piece, output)] = results.pop(0)
    return [NUMPY.borrow(whole) for whole in wholes]
