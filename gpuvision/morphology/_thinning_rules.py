"""The parallel steps that thinning is made of, on packed planes. Each keeps every object and every hole."""

from __future__ import annotations

import functools
import operator
from enum import IntEnum

import numpy as np

from .._backends.device import Buffer
from .._core.primitive import primitive
from .._core.program import Program
from ._bits import HEADER, over_words

_PROGRAM = Program("morphology/thin", headers=(HEADER,))
_RING = ((-1, 0), (-1, 1), (0, 1), (1, 1), (1, 0), (1, -1), (0, -1), (-1, -1))  # clockwise from north

# The gaps in the top two rows of the 5×5 templates for acute angles, as columns from the centre.
_NOTCHES = (((0,), (0,)), ((-1, 0), (0,)), ((0, 1), (0,)), ((-1, 0), (-1, 0)), ((0, 1), (0, 1)))


class Rule(IntEnum):
    """As in thin.cl. The numbers in between are the further passes of a rule."""

    ZHANG_SUEN = 0  # the two subiterations
    MARK_EDGES = 2
    HOLT = 3
    STAIRCASE = 4  # toward the north, then the south
    STENTIFORD = 6  # from the north, west, south and east
    PEEL = 10  # the same four sides, sparing marked pixels in place of the ends of lines
    MARK_BUMPS = 14
    SMOOTH = 15
    ACUTE = 16  # with five, three and one of the templates


MARKING = (Rule.MARK_EDGES, Rule.MARK_BUMPS)


def _at(bits: np.ndarray, dy: int, dx: int) -> np.ndarray:
    """Each pixel's neighbour at an offset of up to 2."""
    padded = np.zeros((len(bits), bits.shape[1] + 4, bits.shape[2] + 2), np.uint64)
    padded[:, 2:-2, 1:-1] = bits
    rows = padded[:, 2 + dy : 2 + dy + bits.shape[1]]
    if dx < 0:
        return rows[..., 1:-1] << -dx | rows[..., :-2] >> 64 + dx
    return rows[..., 1:-1] >> dx | rows[..., 2:] << 64 - dx if dx else rows[..., 1:-1]


def _any(terms: list[np.ndarray]) -> np.ndarray:
    return functools.reduce(operator.or_, terms)


def _at_least(count: int, terms: list[np.ndarray]) -> np.ndarray:
    reached = [np.zeros_like(terms[0]) for _ in range(count)]
    for term in terms:
        for k in reversed(range(count)):
            reached[k] |= reached[k - 1] & term if k else term
    return reached[-1]


def _one_of(terms: list[np.ndarray]) -> np.ndarray:
    return _any(terms) & ~_at_least(2, terms)


def _matches(bits: np.ndarray, template: dict[tuple[int, int], bool]) -> np.ndarray:
    return ~_any(
        [~_at(bits, *offset) if wanted else _at(bits, *offset) for offset, wanted in template.items()]
    )


def _plugs(bits: np.ndarray, templates: int) -> np.ndarray:
    solid = {(y, x): True for y in range(-2, 3) for x in range(-2, 3) if y < 2 or abs(x) < 2}
    notched = [
        solid | {(row - 2, x): False for row in (0, 1) for x in gaps[row]} for gaps in _NOTCHES[:templates]
    ]
    flipped = [{(-y, x): wanted for (y, x), wanted in each.items()} for each in notched]
    return _any([_matches(bits, each) for each in notched + flipped])


def _chosen(bits: np.ndarray, marks: np.ndarray, rule: int) -> np.ndarray:
    if rule >= Rule.ACUTE:
        return _plugs(bits, 5 - 2 * (rule - Rule.ACUTE))
    n, ne, e, se, s, sw, w, nw = ring = [_at(bits, *offset) for offset in _RING]
    if rule <= Rule.MARK_EDGES:
        one_arc = _one_of([~ring[k - 1] & ring[k] for k in range(8)])
        edge = bits & one_arc & _at_least(3, ring) & _at_least(2, [~each for each in ring])
        if rule == Rule.MARK_EDGES:
            return edge
        lone_square = {(y, x): y in (0, 1) and x in (0, 1) for y in range(-1, 3) for x in range(-1, 3)}
        held = e & s & (n | w) if rule == Rule.ZHANG_SUEN else n & w & (s | e)
        return edge & ~held & ~_matches(bits, lone_square)
    if rule == Rule.HOLT:
        east, south, southeast = _at(marks, 0, 1), _at(marks, 1, 0), _at(marks, 1, 1)
        return marks & ~(east & n & s | south & w & e | east & southeast & south)
    if rule < Rule.STENTIFORD:
        if rule > Rule.STAIRCASE:
            n, ne, nw, s, se, sw = s, se, sw, n, ne, nw
        return bits & n & (e & ~ne & ~sw & ~(w & s) | w & ~nw & ~se & ~(e & s))
    if rule == Rule.SMOOTH:
        return marks & _any([_at(bits & ~marks, *offset) for offset in _RING])
    simple = bits & _one_of([~ring[k - 2] & (ring[k - 1] | ring[k]) for k in range(0, 8, 2)])
    if rule == Rule.MARK_BUMPS:
        return simple & ~_at_least(3, ring)
    outward, inward = ((n, s), (w, e), (s, n), (e, w))[(rule - Rule.STENTIFORD) % 4]
    return simple & ~outward & (inward & _at_least(2, ring) if rule < Rule.PEEL else ~marks)


def _step_reference(
    bits: np.ndarray, marks: np.ndarray, rule: int, stamps: np.ndarray, stamp: int
) -> np.ndarray:
    chosen = _chosen(bits, marks, rule)
    if rule in MARKING:
        return chosen
    if chosen.any():
        stamps[0] = stamp
    return bits & ~chosen


@primitive(_step_reference)
def step(bits: Buffer, marks: Buffer, rule: int, stamps: Buffer, stamp: int) -> Buffer:
    """The marks that a rule makes, or the pixels that it leaves. If it deletes one, `stamps` becomes `stamp`."""
    result = bits.empty_like(np.uint64)
    over_words(_PROGRAM, "thin_step", bits, bits, marks, *bits.shape[1:], rule, result, stamps, stamp)
    return result


def _ridges_reference(distance: np.ndarray, straight: float, diagonal: float) -> np.ndarray:
    (_, height, width), padded = distance.shape, np.pad(distance, ((0, 0), (1, 1), (1, 1)))
    ridge = distance > 0
    for y, x in _RING:
        rise = padded[:, 1 + y : 1 + y + height, 1 + x : 1 + x + width] - distance
        ridge &= rise < np.float32(diagonal if y and x else straight)
    return ridge


@primitive(_ridges_reference)
def ridges(distance: Buffer, straight: float, diagonal: float) -> Buffer:
    """Object pixels from which the distance rises toward no neighbour by as much as these amounts."""
    result = distance.empty_like(bool)
    _PROGRAM.over_pixels("ridges", distance.shape, distance, *distance.shape[1:], straight, diagonal, result)
    return result
