"""Transforms under the GPU schedule: the vendor's where there is one, else Stockham passes."""

from __future__ import annotations

import numpy as np

from .._backends.device import Buffer
from .._core.convert import astype
from .._core.program import Program
from ._line import HEADERS, Line, line_of

_PROGRAM = Program("fourier/stockham", headers=HEADERS)


def _passes(data: Buffer, line: Line, backwards: bool) -> Buffer:
    count, lines, length, inner = data.shape
    done = 1
    for radix, twiddles in reversed(line.passes):
        source, data = data, data.empty_like(np.complex64)
        args = (source, data, lines, length, inner, radix, done, line.factors, twiddles, backwards)
        _PROGRAM.over_items("stockham_pass", (lines * length // radix * inner, count), *args, cost=200)
        done *= radix
    return data


def _modulated(data: Buffer, length: int, line: Line, table: int, backwards: bool) -> Buffer:
    count, lines, old_length, inner = data.shape
    result = data.device.empty((count, lines, length, inner), np.complex64)
    args = (data, result, lines, old_length, length, inner, line.factors, table, backwards)
    _PROGRAM.over_items("modulate", (lines * length * inner, count), *args, cost=50)
    return result


def _transform(data: Buffer, backwards: bool) -> Buffer:
    """Along the third axis of (planes, lines, length, inner). Not normalised."""
    line = line_of(data.device, data.shape[2])
    if line.padded == line.length:
        return _passes(data, line, backwards)
    data = _passes(_modulated(data, line.padded, line, line.chirp, backwards), line, False)
    data = _passes(_modulated(data, line.padded, line, line.chirp + line.length, backwards), line, True)
    return _modulated(data, line.length, line, line.chirp, backwards)


def _over_pairs(kernel: str, src: Buffer, dst: Buffer, shape: tuple[int, int], columns: int) -> Buffer:
    _PROGRAM.over_items(kernel, ((shape[0] + 1) // 2 * columns, src.shape[0]), src, dst, *shape, cost=40)
    return dst


def forward(planes: Buffer) -> Buffer:
    device, (count, height, width) = planes.device, planes.shape
    if device.native_fft:
        return device.rfft2(astype(planes, np.float32))
    shape, columns = (height, width), width // 2 + 1
    data = device.empty((count, (height + 1) // 2, width, 1), np.complex64)
    data = _transform(_over_pairs("pair_rows", planes, data, shape, width), False)
    data = _over_pairs(
        "split_spectra", data, device.empty((count, 1, height, columns), np.complex64), shape, columns
    )
    return _transform(data, False).view((count, height, columns))


def inverse(spectrum: Buffer, shape: tuple[int, int]) -> Buffer:
    device, (count, height, columns) = spectrum.device, spectrum.shape
    if device.native_fft:
        return device.irfft2(spectrum, shape)
    data = _transform(spectrum.view((count, 1, height, columns)), True)
    paired = (count, (height + 1) // 2, shape[1], 1)
    data = _over_pairs("pair_spectra", data, device.empty(paired, np.complex64), shape, columns)
    return _over_pairs("split_rows", _transform(data, True), device.empty((count, *shape)), shape, shape[1])


def filtered(planes: Buffer, transfer: Buffer, adjoint: bool) -> Buffer:
    spectrum = forward(planes)
    count, height, columns = spectrum.shape
    args = (spectrum, height * columns, transfer, transfer.shape[0], adjoint)
    _PROGRAM.over_items("multiply", (height * columns, count), *args, cost=20)
    return inverse(spectrum, (height, planes.shape[2]))
