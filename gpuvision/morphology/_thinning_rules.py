"""The parallel steps that thinning is made of, on packed planes. Each keeps every object and every hole."""

from __future__ import annotations

import functools
import operator
from collections.abc import Callable
from enum import IntEnum

import numpy as np

from .._backends.device import Buffer
from .._core.primitive import primitive
from .._core.program import Program
from ._bits import HEADER, over_words

_PROGRAM = Program("morphology/thin", headers=(HEADER, "morphology/words.h"))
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
    MARK_BODIES = 14
    SMOOTH = 15
    ACUTE = 16  # with five, three and one of the templates


MARKING = (Rule.MARK_EDGES, Rule.MARK_BODIES)


def _neighbours(bits: np.ndarray) -> Callable[[int, int], np.ndarray]:
    """A function that gives each pixel's neighbour at an offset of up to 2."""
    count, height, words = bits.shape
    own = np.zeros((count, height + 4, words), bits.dtype)
    own[:, 2:-2] = bits

    @functools.cache
    def sideways(dx: int) -> np.ndarray:
        if dx == 0:
            return own
        moved, carried = (own << -dx, own >> 64 + dx) if dx < 0 else (own >> dx, own << 64 - dx)
        # Rows are taken as one line, which is faster, so nothing may be carried from a row's end.
        carried[..., -1 if dx < 0 else 0] = 0
        to, source = (np.s_[1:], np.s_[:-1]) if dx < 0 else (np.s_[:-1], np.s_[1:])
        moved.reshape(-1)[to] |= carried.reshape(-1)[source]
        return moved

    return lambda dy, dx: sideways(dx)[:, 2 + dy : 2 + dy + height]


def _any(terms: list[np.ndarray]) -> np.ndarray:
    return functools.reduce(operator.or_, terms)


def _at_least(count: int, terms: list[np.ndarray]) -> np.ndarray:
    """For two or three."""
    one, two = terms[0] | terms[1], terms[0] & terms[1]
    three = np.zeros_like(one)
    for term in terms[2:]:
        if count == 3:
            three |= two & term
        two |= one & term
        one |= term
    return two if count == 2 else three


def _one_of(terms: list[np.ndarray]) -> np.ndarray:
    a, b, c, d = terms
    return (a ^ b ^ c ^ d) & ~(a & b | c & d)


def _edge(bits: np.ndarray, ring: list[np.ndarray]) -> np.ndarray:
    """Pixels whose neighbours form one arc, of three to six."""
    clear, sides = [~each for each in ring], range(0, 8, 2)
    one_arc = _one_of([clear[k - 2] & ring[k - 1] | clear[k - 1] & ring[k] for k in sides])
    three_set = _any([ring[k - 1] & ring[k] & (ring[k - 2] | ring[k + 1]) for k in sides])
    two_clear = _any([clear[k] & (clear[k - 1] | clear[k + 1]) for k in sides])
    return bits & one_arc & three_set & two_clear


def _matches(bits: np.ndarray, template: dict[tuple[int, int], bool]) -> np.ndarray:
    at = _neighbours(bits)
    return ~_any([~at(*offset) if wanted else at(*offset) for offset, wanted in template.items()])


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
    at = _neighbours(bits)
    n, ne, e, se, s, sw, w, nw = ring = [at(*offset) for offset in _RING]
    if rule <= Rule.MARK_EDGES:
        edge = _edge(bits, ring)
        if rule == Rule.MARK_EDGES:
            return edge
        held = e & s & (n | w) if rule == Rule.ZHANG_SUEN else n & w & (s | e)
        beyond = _any([at(y, x) for y in range(-1, 3) for x in range(-1, 3) if 2 in (y, x)])
        lone_square = e & se & s & ~(sw | w | nw | n | ne | beyond)
        return edge & ~held & ~lone_square
    if rule == Rule.HOLT:
        marked = _neighbours(marks)
        east, south, southeast = marked(0, 1), marked(1, 0), marked(1, 1)
        return marks & ~(east & n & s | south & w & e | east & southeast & south)
    if rule < Rule.STENTIFORD:
        if rule > Rule.STAIRCASE:
            n, ne, nw, s, se, sw = s, se, sw, n, ne, nw
        return bits & n & (e & ~ne & ~sw & ~(w & s) | w & ~nw & ~se & ~(e & s))
    if rule == Rule.MARK_BODIES:
        return bits & (nw & n & ne | ne & e & se | se & s & sw | sw & w & nw)
    simple = bits & _one_of([~ring[k - 2] & (ring[k - 1] | ring[k]) for k in range(0, 8, 2)])
    if rule == Rule.SMOOTH:
        marked = _neighbours(marks)
        return simple & ~_at_least(3, ring) & _any([marked(*offset) for offset in _RING])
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
    """The marks that a rule makes, or the pixels that it leaves. If it deletes one, it sets `stamps`."""
    result = bits.empty_like(np.uint64)
    over_words(_PROGRAM, "thin_step", bits, bits, marks, *bits.shape[1:], rule, result, stamps, stamp)
    return result


def _ridges_reference(distance: np.ndarray, rises: np.ndarray) -> np.ndarray:
    (_, height, width), padded = distance.shape, np.pad(distance, ((0, 0), (2, 2), (2, 2)))
    ridge, crowd = distance > 0, np.zeros(distance.shape, np.uint8)
    for (y, x), rise in np.ndenumerate(rises):
        other = padded[:, y : y + height, x : x + width]
        ridge &= other - distance < rise
        if (y - 2, x - 2) in _RING:
            crowd += other > 0
    return ridge & ((distance > 1) | (crowd <= 3))


@primitive(_ridges_reference)
def ridges(distance: Buffer, rises: np.ndarray) -> Buffer:
    """Object pixels from which the distance rises by less than the 5×5 `rises`, all around.

    On the outline only those with three neighbours or fewer count, which leaves out a slanting side's steps.
    """
    result, limits = distance.empty_like(bool), distance.device.upload(rises)
    _PROGRAM.over_pixels("ridges", distance.shape, distance, *distance.shape[1:], limits, result)
    return result
