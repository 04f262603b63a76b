"""The steps that `_multigrid` takes on a network of resistors.

A network is three arrays of shape (N, H, W): the conductance from each node to the next in its row, to the
next in its column, and to the ground. The last node of a row or column is joined to the first.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .._backends.device import Buffer
from .._core.primitive import measurement, primitive
from .._core.program import Program, blocks

_PROGRAM = Program("filters/network", headers=("filters/network.h",))

# Two Jacobi steps of these weights damp the upper three quarters of the spectrum evenly (Chebyshev).
_GENTLE, _BOLD = 0.56, 1.39

Array = np.ndarray


def _launch(kernel: str, *args: Any, coarse: bool = False) -> None:
    count, height, width = args[0].shape
    groups = (blocks(height, 1 + coarse), count)
    _PROGRAM.launch(kernel, groups, *args, height, width, cost=blocks(width, 4))


def _coarse_like(planes: Buffer) -> Buffer:
    count, height, width = planes.shape
    return planes.device.empty((count, blocks(height, 2), blocks(width, 2)))


def _per_plane(like: Buffer, values: Array) -> Buffer:
    return like.device.upload(values.astype(np.float32))


def _outflow(east: Array, south: Array, leak: Array, voltage: Array) -> Array:
    total, flow = leak * voltage, np.empty_like(voltage)
    for links, axis in ((south, 1), (east, 2)):
        v, f, t = (np.swapaxes(array, 0, axis) for array in (voltage, flow, total))
        np.subtract(v[:-1], v[1:], out=f[:-1])
        np.subtract(v[-1], v[0], out=f[-1])
        flow *= links
        total += flow
        t[1:] -= f[:-1]
        t[0] -= f[-1]
    return total


def _pair_sums(values: Array, axis: int) -> Array:
    before = (slice(None),) * axis
    sums = values[*before, ::2].astype(np.float32)
    sums[*before, : values.shape[axis] // 2] += values[*before, 1::2]
    return sums


def _power(current: Array, voltage: Array) -> Array:
    return np.einsum("nyx,nyx->ny", current, voltage).sum(1, np.float64)


def _resistances_reference(east: Array, south: Array, leak: Array) -> Array:
    total = (leak + south + np.roll(south, 1, 1) + east + np.roll(east, 1, 2)).astype(np.float32)
    return np.divide(1, total, out=total, where=total > 0)


@primitive(_resistances_reference)
def resistances(east: Buffer, south: Buffer, leak: Buffer) -> Buffer:
    """One over each node's total conductance, and 0 for a node that is joined to nothing."""
    result = east.empty_like()
    _launch("resistances", east, south, leak, result)
    return result


def _coarsen_reference(east: Array, south: Array, leak: Array) -> tuple[Array, ...]:
    def crossing(links: Array, axis: int) -> Array:
        size = links.shape[axis]
        last = np.minimum(np.arange(1, size + 1, 2), size - 1)
        return _pair_sums(links.take(last, axis), 3 - axis) * np.float32(0.5 if size > 2 else 0)

    ground = leak / (1 + np.float32(0.25) * leak)
    return crossing(east, 2), crossing(south, 1), _pair_sums(_pair_sums(ground, 1), 2)


@primitive(_coarsen_reference)
def coarsen(east: Buffer, south: Buffer, leak: Buffer) -> tuple[Buffer, ...]:
    """The network with one node for each block of 2 × 2.

    Links between blocks are two in parallel and twice as long. Each leak gets a resistance of 1/4 in series,
    for the way from its node to the block's centre: without it, a lone known pixel would pin a whole block.
    """
    results = tuple(_coarse_like(east) for _ in range(3))
    _launch("coarsen", east, south, leak, *results, coarse=True)
    return results


def _step(network: tuple[Array, ...], resistance: Array, current: Array, voltage: Array, by: float) -> Array:
    change = _outflow(network[0], network[1], network[2], voltage)
    change -= current
    change *= resistance
    change *= -by
    change += voltage
    return change


def _start_reference(east: Array, south: Array, leak: Array, resistance: Array, current: Array) -> Array:
    return _step((east, south, leak), resistance, current, _GENTLE * resistance * current, _BOLD)


@primitive(_start_reference)
def start(east: Buffer, south: Buffer, leak: Buffer, resistance: Buffer, current: Buffer) -> Buffer:
    """Voltages whose error is smooth: two Jacobi steps from zero."""
    result = current.empty_like()
    _launch("first_guess", east, south, leak, resistance, current, _GENTLE, _BOLD, result)
    return result


def _gather_reference(east: Array, south: Array, leak: Array, current: Array, voltage: Array) -> Array:
    return _pair_sums(_pair_sums(current - _outflow(east, south, leak, voltage), 1), 2)


@primitive(_gather_reference)
def gather(east: Buffer, south: Buffer, leak: Buffer, current: Buffer, voltage: Buffer) -> Buffer:
    """The current that the voltages leave unexplained, on the coarser network."""
    result = _coarse_like(current)
    _launch("gather", east, south, leak, current, voltage, result, coarse=True)
    return result


def _finish_reference(
    east: Array, south: Array, leak: Array, resistance: Array, current: Array, voltage: Array, coarse: Array
) -> Array:
    _, height, width = voltage.shape
    voltage += coarse.repeat(2, 2).repeat(2, 1)[:, :height, :width]
    voltage *= resistance > 0
    for weight in (_BOLD, _GENTLE):
        voltage = _step((east, south, leak), resistance, current, voltage, weight)
    return voltage


@primitive(_finish_reference)
def finish(
    east: Buffer,
    south: Buffer,
    leak: Buffer,
    resistance: Buffer,
    current: Buffer,
    voltage: Buffer,
    coarse: Buffer,
) -> Buffer:
    """Add the coarser network's voltages, and take the steps of `start` in reverse. Overwrites `voltage`."""
    between = voltage.empty_like()
    _launch("relax", east, south, leak, current, voltage, coarse, True, _BOLD, between)
    _launch("relax", east, south, leak, current, between, coarse, False, _GENTLE, voltage)
    return voltage


@measurement(lambda current, voltage: (_power(current, voltage), np.abs(voltage).max((1, 2))))
def measure(current: Buffer, voltage: Buffer) -> tuple[Array, Array]:
    """Each plane's power, and the size of its largest voltage."""
    sums = current.device.empty((*current.shape[:2], 2))
    _launch("measure", current, voltage, sums)
    power, largest = np.moveaxis(sums.numpy(), 2, 0)
    return power.sum(1, np.float64), largest.max(1)


def _turn_reference(
    east: Array, south: Array, leak: Array, guess: Array, previous: Array, weights: Array
) -> tuple[Array, ...]:
    direction = guess + weights.astype(np.float32)[:, None, None] * previous
    driven = _outflow(east, south, leak, direction)
    return direction, driven, _power(driven, direction)[:, None]


@primitive(_turn_reference)
def turn(
    east: Buffer, south: Buffer, leak: Buffer, guess: Buffer, previous: Buffer, weights: Array
) -> tuple[Buffer, ...]:
    """``guess + weights * previous``, the current that it drives, and (N, any) terms of their power."""
    results = guess.empty_like(), guess.empty_like(), guess.device.empty(guess.shape[:2])
    _launch("turn", east, south, leak, guess, previous, _per_plane(guess, weights), *results)
    return results


def _advance_reference(voltage: Array, current: Array, direction: Array, driven: Array, steps: Array) -> None:
    steps = steps.astype(np.float32)[:, None, None]
    voltage += steps * direction
    current -= steps * driven


@measurement(_advance_reference)
def advance(voltage: Buffer, current: Buffer, direction: Buffer, driven: Buffer, steps: Array) -> None:
    """In place: move the voltages along a direction, and take what that drives from the current."""
    _launch("move_along", voltage, current, direction, driven, _per_plane(voltage, steps))


def _read_out_reference(voltage: Array, units: Array, planes: Array, holes_only: bool) -> Array:
    values = units[:, :1, None] + units[:, 1:, None] * voltage
    return np.where(np.isfinite(planes), planes, values) if holes_only else values


@primitive(_read_out_reference)
def read_out(voltage: Buffer, units: Array, planes: Buffer, holes_only: bool) -> Buffer:
    """Voltages in the image's values. With `holes_only`, the finite pixels of `planes` stay."""
    result = voltage.empty_like()
    _launch("read_out", voltage, _per_plane(voltage, units), planes, holes_only, result)
    return result
