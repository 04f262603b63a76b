"""How a line of a given length is transformed: its radices, and the tables that the kernels read."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._backends.device import Buffer, Device

HEADERS = ("fourier/spectrum.h", "fourier/butterflies.h")


def _radices(length: int) -> list[int] | None:
    """None if the length has a prime factor above 7."""
    found = []
    for radix in (8, 4, 2, 7, 5, 3):
        while length % radix == 0:
            found.append(radix)
            length //= radix
    if 2 in found and 8 in found:  # two passes of 4 cost less
        found.remove(8)
        found.remove(2)
        found += [4, 4]
    return sorted(found) if length == 1 else None


@functools.lru_cache(maxsize=256)
def fast_length(n: int) -> int:
    """The least length from `n` on that has no prime factor above 7."""
    odd = [1]
    for prime in (3, 5, 7):
        powers = [prime**k for k in range(n.bit_length() + 1)]
        odd = [product for each in odd for power in powers if (product := each * power) < 2 * n]
    return min(each << ((n - 1) // each).bit_length() for each in odd)


def _digit_reversed(radices: Sequence[int]) -> np.ndarray:
    """Which term each place holds after decimation in frequency."""
    return np.arange(math.prod(radices), dtype=np.int32).reshape(radices[::-1]).T.ravel()


class Line(NamedTuple):
    """The passes of a transform, with the longest stride first, and their tables on one device.

    A length with a large prime factor becomes a convolution of length `padded`, by Bluestein's algorithm.
    `factors` holds each pass's twiddles, then the chirp, then the spectrum of the chirp's conjugate.
    """

    length: int
    padded: int
    passes: list[tuple[int, int]]  # the radix, and where its twiddles start in `factors`
    chirp: int  # where that starts
    terms: np.ndarray  # which term each place of the result holds
    plan: Buffer  # the above as integers, for fourier/line.h
    factors: Buffer


@functools.lru_cache(maxsize=32)
def line_of(device: Device, length: int) -> Line:
    padded = length if _radices(length) is not None else fast_length(2 * length - 1)
    radices = _radices(padded) or []
    tables, block = [], padded
    for radix in radices:
        tables.append(np.exp(-2j * np.pi / block * np.outer(np.arange(block // radix), np.arange(1, radix))))
        block //= radix
    *starts, end = np.cumsum([0, *(table.size for table in tables)]).tolist()
    terms = _digit_reversed(radices) if device.schedule == "cpu" else np.arange(padded, dtype=np.int32)
    if padded > length:
        chirp = np.exp(-1j * np.pi / length * (np.arange(length, dtype=np.int64) ** 2 % (2 * length)))
        around = np.concatenate([chirp, np.zeros(padded - 2 * length + 1), chirp[:0:-1]]).conj()
        tables += [chirp, np.fft.fft(around, norm="forward")[terms]]
        terms = np.arange(length, dtype=np.int32)
    passes = list(zip(radices, starts, strict=True))
    plan = np.concatenate([[length, padded, len(passes), end], *passes, np.argsort(terms)], dtype=np.int32)
    factors = np.concatenate([*(table.ravel() for table in tables), [1]], dtype=np.complex64)
    return Line(length, padded, passes, end, terms, device.upload(plan), device.upload(factors))
