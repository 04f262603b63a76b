"""Transforms under the CPU schedule, where a spectrum is kept as strips: see fourier/spectrum.h."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._backends.device import Buffer, Device
from .._core.program import Program, blocks
from ._line import HEADERS, line_of

_PROGRAM = Program("fourier/strips", headers=(*HEADERS, "fourier/line.h"))
_RUN = 16  # as in the kernel


def _along(kernel: str, length: int, jobs: int, first: Buffer, *args: Any) -> None:
    device, line = first.device, line_of(first.device, length)
    lanes, workers = device.limits.lanes, min(jobs, 2 * device.limits.units)
    scratch = device.empty((workers, line.padded + 3 * lanes, 2 * lanes))
    _PROGRAM.launch(kernel, (workers,), first, *args, line.plan, line.factors, scratch, workers)


def empty(device: Device, count: int, height: int, columns: int) -> Buffer:
    lanes = device.limits.lanes
    return device.empty((count, blocks(columns, lanes), height * lanes), np.complex64)


def _rows_forward(planes: Buffer) -> Buffer:
    count, height, width = planes.shape
    strips = empty(planes.device, count, height, width // 2 + 1)
    bundles = count * blocks(height, 2 * planes.device.limits.lanes)
    _along("rows_forward", width, bundles, planes, strips, count, height)
    return strips


def _rows_inverse(strips: Buffer, shape: tuple[int, int]) -> Buffer:
    count, (height, width) = strips.shape[0], shape
    planes = strips.device.empty((count, height, width))
    bundles = count * blocks(height, 2 * strips.device.limits.lanes)
    _along("rows_inverse", width, bundles, strips, planes, count, height)
    return planes


def _columns(kernel: str, strips: Buffer, *args: Any) -> Buffer:
    count, across, span = strips.shape
    _along(kernel, span // strips.device.limits.lanes, count * across, strips, count * across, *args)
    return strips


def forward(planes: Buffer) -> Buffer:
    return _columns("columns", _rows_forward(planes), False)


def inverse(strips: Buffer, shape: tuple[int, int]) -> Buffer:
    """Overwrites the strips."""
    return _rows_inverse(_columns("columns", strips, True), shape)


def filtered(planes: Buffer, transfer: Buffer, adjoint: bool) -> Buffer:
    period = transfer.shape[0] * transfer.shape[1]
    strips = _columns("columns_filter", _rows_forward(planes), transfer, period, adjoint)
    return _rows_inverse(strips, (planes.shape[1], planes.shape[2]))


def _rearrange(strips: Buffer, natural: Buffer, to_strips: bool) -> None:
    count, height, columns = natural.shape
    rows = strips.device.upload(line_of(strips.device, height).terms)
    _PROGRAM.launch(
        "rearrange", (blocks(height, _RUN), count), strips, natural, height, columns, rows, to_strips
    )


def to_natural(strips: Buffer, shape: tuple[int, int]) -> Buffer:
    natural = strips.device.empty((strips.shape[0], shape[0], shape[1] // 2 + 1), np.complex64)
    _rearrange(strips, natural, False)
    return natural


def from_natural(natural: Buffer) -> Buffer:
    strips = empty(natural.device, *natural.shape)
    _rearrange(strips, natural, True)
    return strips
