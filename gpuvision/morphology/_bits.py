"""Binary planes at one bit a pixel: (N, H, words) of uint64, laid out as morphology/bits.h says."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._backends.device import Buffer
from .._core.layout import Region, full
from .._core.primitive import measurement, primitive
from .._core.program import Program, blocks

HEADER = "morphology/bits.h"
_PROGRAM = Program("morphology/bits", headers=(HEADER,))
_WORD_ROWS = 32  # as in the header


def over_words(program: Program, kernel: str, bits: Buffer, *args: Any, **options: Any) -> None:
    """Cover `bits` for a kernel that loops with FOR_WORD_ROWS and FOR_WORDS."""
    count, height, words = bits.shape
    items = blocks(height, _WORD_ROWS) if bits.device.schedule == "cpu" else height * words
    program.over_items(kernel, (items, 1, count), *args, **options)


def over_columns(program: Program, kernel: str, bits: Buffer, columns: int, *args: Any) -> None:
    """For a kernel that takes whole rows on a CPU, and on a GPU one of `columns` places in a row."""
    if bits.device.schedule == "cpu":
        over_words(program, kernel, bits, *args)
    else:
        program.over_pixels(kernel, (*bits.shape[:2], columns), *args)


def empty_bits(planes: Buffer) -> Buffer:
    return planes.device.empty((*planes.shape[:2], blocks(planes.shape[2], 64)), np.uint64)


def foreground(planes: np.ndarray) -> np.ndarray:
    """What binary operations take for objects: every number but 0."""
    return (planes != 0) & (planes == planes) if planes.dtype.kind == "f" else planes.astype(bool, copy=False)


def packed(mask: np.ndarray) -> np.ndarray:
    octets = np.packbits(mask, -1, "little")
    return np.pad(octets, ((0, 0), (0, 0), (0, -octets.shape[2] % 8))).view("<u8")


def unpacked(bits: np.ndarray, width: int) -> np.ndarray:
    return np.unpackbits(bits.view(np.uint8), -1, width, "little").view(bool)


def _launch_pack(
    planes: Buffer, nonzero: bool, low: float, high: float, first: Buffer, second: Buffer
) -> None:
    words = first.shape[2]
    args = (*planes.shape[1:], words, nonzero, low, high, second is not first, first, second)
    over_columns(_PROGRAM, "pack", first, 8 * words, planes, *args)


@primitive(lambda planes: packed(foreground(planes)))
def pack(planes: Buffer) -> Buffer:
    """The objects of bool, uint8, uint16 or float32 planes."""
    bits = empty_bits(planes)
    _launch_pack(planes, True, 0, 0, bits, bits)
    return bits


@primitive(lambda planes, low, high: (packed(planes > np.float32(low)), packed(planes > np.float32(high))))
def pack_above(planes: Buffer, low: float, high: float) -> tuple[Buffer, Buffer]:
    """The pixels above each of two levels, in one pass."""
    pair = empty_bits(planes), empty_bits(planes)
    _launch_pack(planes, False, low, high, *pair)
    return pair


@primitive(unpacked)
def unpack(bits: Buffer, width: int) -> Buffer:
    _, height, words = bits.shape
    result = bits.device.empty((*bits.shape[:2], width), bool)
    over_columns(_PROGRAM, "unpack", bits, width, bits, height, width, words, result)
    return result


def _euler_reference(bits: np.ndarray, region: Region, connectivity: int) -> np.ndarray:
    padded = np.pad(unpacked(bits, region.right), ((0, 0), (1, 0), (1, 0)))
    here, west, north, northwest = (
        padded[:, 1:, 1:],
        padded[:, 1:, :-1],
        padded[:, :-1, 1:],
        padded[:, :-1, :-1],
    )
    if connectivity == 8:
        opened, joined = here & ~(west | north | northwest), north & west & ~northwest
    else:
        opened, joined = here & ~(west | north), here & north & west & ~northwest
    return np.count_nonzero(opened[region.slices], (1, 2)) - np.count_nonzero(joined[region.slices], (1, 2))


@measurement(_euler_reference)
def euler_share(bits: Buffer, region: Region, connectivity: int) -> np.ndarray:
    """What a region adds to each plane's Euler number. It looks one pixel up and to the left."""
    totals = full(bits.device, bits.shape[:2], 0, np.int32)
    over_words(
        _PROGRAM, "euler", bits, bits, *bits.shape[1:], region.left, region.right, connectivity == 8, totals
    )
    return totals.numpy()[:, region.top : region.bottom].sum(1, np.int64)
