"""The stages between a fuzzy edge image and a thin edge map. A constant border must be 0 for all of them."""

from __future__ import annotations

import numpy as np

from .._backends.device import Buffer
from .._core.borders import Border
from .._core.primitive import primitive
from .._core.program import Program
from ..morphology._bits import pack, unpack
from ..morphology._thinning_rules import Rule, step
from ._neighbours import HEADER, Ring

_PROGRAM = Program("edges/fuzzy_cleanup", headers=(HEADER,))
_TAN_22_5 = 0.41421356
_SIDES = ((0, 1), (0, -1), (1, 0), (-1, 0))
# A fixed number of rounds lets large images be tiled. These thin bands up to 16 pixels wide.
_THINNING_ROUNDS, _STAIRCASE_ROUNDS = 8, 2
THINNING_REACH = 2 * len(_SIDES) + 2 * _THINNING_ROUNDS + 2 * _STAIRCASE_ROUNDS


class _Shifts:
    """``shifts[dy, dx]`` holds each pixel's neighbour at that offset."""

    def __init__(self, planes: np.ndarray, reach: int, border: Border) -> None:
        self.padded, self.reach = border.pad(planes, (reach, reach), (reach, reach)), reach
        self.height, self.width = planes.shape[1:]

    def __getitem__(self, offset: tuple[int, int]) -> np.ndarray:
        top, left = self.reach + offset[0], self.reach + offset[1]
        return self.padded[:, top : top + self.height, left : left + self.width]


def _suppress_reference(
    strength: np.ndarray, thresholds: np.ndarray, ratio: float, reach: int, border: Border
) -> np.ndarray:
    gx, gy = Ring.of(strength, border).slopes()
    cases = [np.abs(gy) <= _TAN_22_5 * np.abs(gx), np.abs(gx) <= _TAN_22_5 * np.abs(gy), (gx < 0) == (gy < 0)]
    line, shifts, greatest = np.select(cases, [0, 2, 1], 3), _Shifts(strength, reach, border), strength.copy()
    for number, (dy, dx) in enumerate([(0, 1), (-1, 1), (-1, 0), (-1, -1)]):
        along = strength
        for k in range(-reach, reach + 1):
            along = np.maximum(along, shifts[k * dy, k * dx])
        np.copyto(greatest, along, where=line == number)
    return strength * ((strength >= thresholds[:, None, None]) & (strength >= ratio * greatest))


@primitive(_suppress_reference)
def suppress(strength: Buffer, thresholds: np.ndarray, ratio: float, reach: int, border: Border) -> Buffer:
    """The strength where it passes, else 0. It reaches `reach` pixels, and at least one."""
    result, limits = strength.empty_like(), strength.device.upload(thresholds)
    args = (strength, result, *strength.shape[1:], limits, ratio, reach, border.args[0])
    _PROGRAM.over_pixels("suppress", strength.shape, *args, cost=100 + 40 * reach)
    return result


def _reconnect_reference(
    strength: np.ndarray, strong: np.ndarray, needed: float, border: Border
) -> np.ndarray:
    ring = Ring.of(strong, border)
    total, contacts = np.zeros((2, *strong.shape), np.float32)
    for other in (*ring[:4], *ring[5:]):
        total += other
        contacts += other > 0
    revived = (strong == 0) & (total > 0) & (strength * contacts >= (needed + 0.02 * (8 - contacts)) * total)
    return np.where(revived, strength, strong)


@primitive(_reconnect_reference)
def reconnect(strength: Buffer, strong: Buffer, needed: float, border: Border) -> Buffer:
    """One round of continuity reinforcement, which reaches one pixel."""
    result = strong.empty_like()
    args = (strength, strong, result, *strong.shape[1:], needed, border.args[0])
    _PROGRAM.over_pixels("reconnect", strong.shape, *args, cost=60)
    return result


def _mark_reference(strong: np.ndarray, alone: bool, border: Border) -> np.ndarray:
    edges = strong > 0
    if not alone:
        return edges
    shifts = _Shifts(edges.view(np.uint8), 2, border)
    inner, whole = (sum(shifts[y - r, x - r] for y, x in np.ndindex(2 * r + 1, 2 * r + 1)) for r in (1, 2))
    return edges & (inner > 1) & (whole > 2)


@primitive(_mark_reference)
def mark(strong: Buffer, alone: bool, border: Border) -> Buffer:
    """The bool map, without its isolated pixels if `alone` is set. It reaches two pixels."""
    result = strong.empty_like(bool)
    _PROGRAM.over_pixels(
        "mark", strong.shape, strong, result, *strong.shape[1:], alone, border.args[0], cost=300
    )
    return result


def _drop_lighter_reference(
    edges: np.ndarray, image: np.ndarray, dy: int, dx: int, border: Border
) -> np.ndarray:
    shifts = _Shifts(edges, 2, border)

    def at(ahead: int, aside: int) -> np.ndarray:
        return shifts[ahead * dy + aside * dx, ahead * dx + aside * dy]

    pair = at(-1, 0) & ~at(1, 0) & ~at(-2, 0)
    links = at(1, -1) & ~at(0, -1) | at(1, 1) & ~at(0, 1)
    tip = ~(at(-1, -1) | at(0, -1) | at(-1, 1) | at(0, 1))
    return edges & ~(pair & ~links & ~tip & (image > _Shifts(image, 1, border)[-dy, -dx]))


@primitive(_drop_lighter_reference)
def _drop_lighter(edges: Buffer, image: Buffer, dy: int, dx: int, border: Border) -> Buffer:
    result = edges.empty_like(bool)
    args = (edges, image, result, *edges.shape[1:], dy, dx, border.args[0])
    _PROGRAM.over_pixels("drop_lighter", edges.shape, *args, cost=150)
    return result


def thinned(edges: Buffer, image: Buffer, border: Border) -> Buffer:
    """Bands of two pixels lose their lighter side, and Holt's method thins the rest."""
    for side in _SIDES:
        edges = _drop_lighter(edges, image, *side, border)
    bits, stamps = pack(edges), edges.device.upload(np.zeros(1, np.int32))
    for _ in range(_THINNING_ROUNDS):
        bits = step(bits, step(bits, bits, Rule.MARK_EDGES, stamps, 1), Rule.HOLT, stamps, 1)
    for rule in (Rule.STAIRCASE, Rule.STAIRCASE + 1) * _STAIRCASE_ROUNDS:
        bits = step(bits, bits, rule, stamps, 1)
    return unpack(bits, edges.shape[2])
