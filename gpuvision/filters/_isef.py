"""Shen and Castan's infinite symmetric exponential filter."""

from __future__ import annotations

import math

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks, layout
from .._core.borders import Border
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.operation import Operation, Tile
from .._core.primitive import primitive
from .._core.program import Program, blocks

_PROGRAM = Program("filters/isef", max_group=128)
_CHUNKS = {"cpu": 16, "gpu": 32}  # as in the kernel
_LEAST_DECAY = 1e-10  # the mirrored border divides by b, and float32 cannot tell a smaller one from 0


def isef_halo(b: float) -> int:
    """The distance past which the filter's weights add up to less than 1e-6."""
    return math.ceil(math.log(1e-6) / math.log(max(b, _LEAST_DECAY)))


def _loss(b: float, steps: int) -> float:
    return -math.expm1(steps * math.log(b))


def _border_weights(b: float, length: int, border: Border) -> tuple[float, ...]:
    """The state with which a recursion enters a line, as the sum of the whole extended line before it.

    These are the weights of five terms: the last state of the opposite recursion and of this one, both
    started from 0; the line's value at this end and at the other; and 1.
    """
    if border.mode == "constant":
        return 0, 0, 0, 0, border.cval
    if border.mode == "nearest" or length == 1:
        return 0, 0, 1, 0, 0
    if border.mode == "wrap":
        return 0, 1 / _loss(b, length), 0, 0, 0
    if border.mode == "reflect":
        return 1 / _loss(b, 2 * length), b**length / _loss(b, 2 * length), 0, 0, 0
    near = 1 / (b * _loss(b, 2 * length - 2))
    far = near * b ** (length - 1)
    return near, far, -(1 - b) * near, -(1 - b) * far, 0


def _axis_table(b: float, length: int, border: Border, chunk: int) -> tuple[float, ...]:
    last_chunk = (length - 1) % chunk + 1
    return b, 1 - b, _loss(b, chunk), _loss(b, last_chunk), *_border_weights(b, length, border)


def _smooth_lines(lines: np.ndarray, b: float, border: Border) -> np.ndarray:
    from scipy.signal import lfilter

    powers = (1 - b) * b ** np.arange(lines.shape[-1])
    powers[powers < 1e-100] = 0  # denormal numbers are slow
    backward, forward = lines @ powers, lines @ powers[::-1].copy()
    head, tail, one = lines[:, 0], lines[:, -1], np.ones(len(lines))
    weights = np.array(_border_weights(b, lines.shape[-1], border))
    entering = weights @ [backward, forward, head, tail, one]
    leaving = weights @ [forward, backward, tail, head, one]
    causal, _ = lfilter([1 - b], [1, -b], lines, zi=b * entering[:, None])
    beyond = (b * causal[:, -1] + leaving) / (1 + b)
    return lfilter([1 - b], [1, -b], causal[:, ::-1], zi=b * beyond[:, None])[0][:, ::-1]


def _reference(planes: np.ndarray, b: float, border: Border) -> np.ndarray:
    result, b = planes.astype(np.float32), max(b, _LEAST_DECAY)
    for plane in result:
        for lines in (plane.T, plane):
            step = blocks(1 << 16, lines.shape[1])  # in double precision, a cache's worth at a time
            for part in np.split(lines, range(step, len(lines), step)):
                part[...] = _smooth_lines(part.astype(np.float64, order="C"), b, border)
    return result


@primitive(_reference)
def isef_planes(planes: Buffer, b: float, border: Border) -> Buffer:
    """One pixel that is not finite leaves none that is in its plane."""
    device, (count, height, width), b = planes.device, planes.shape, max(b, _LEAST_DECAY)
    chunk = _CHUNKS[device.schedule]
    down, across = blocks(height, chunk), blocks(width, chunk)
    axes = device.upload(np.array([_axis_table(b, n, border, chunk) for n in (height, width)], np.float32))
    carries, result = device.empty((count, 2 * down + 2, width)), planes.empty_like()
    _PROGRAM.over_pixels("column_sums", (count, down, width), planes, carries, height, width, axes)
    _PROGRAM.over_items("chain", (blocks(width, device.limits.lanes), count), carries, height, width, axes, 0)
    if device.schedule == "cpu":
        workers = min(device.limits.units, count * down)
        scratch = device.empty((workers, chunk, across * (chunk + 2) + 2))
        _PROGRAM.launch(
            "smooth_bands", (workers,), planes, result, *planes.shape, carries, scratch, workers, axes
        )
        return result
    row_carries, tiles = device.empty((count, 2 * across + 2, height)), (width, down, count)
    _PROGRAM.over_items("smooth_columns", tiles, planes, result, height, width, carries, row_carries, axes)
    _PROGRAM.over_items("chain", (height, count), row_carries, width, height, axes, 1)
    _PROGRAM.over_items("smooth_rows", tiles, result, height, width, row_carries, axes)
    return result


def isef(
    image: Image,
    b: float = 0.9,
    *,
    mode: str = "reflect",
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """Smooth with the infinite symmetric exponential filter, in the same time at any strength.

    This is convolution along both axes with ``(1 - b) / (1 + b) * b**abs(k)``, for all k, borders included
    (Shen and Castan 1992). An image with NaN is refused, since it would spread everywhere.

    Parameters
    ----------
    b : float
        The decay per pixel, from 0 (no smoothing) to below 1. The kernel's standard deviation is
        ``sqrt(2 * b) / (1 - b)``.

    Examples
    --------
    >>> gv.filters.isef([[0, 0, 12, 0, 0]], 0.5, mode="nearest").round(4)
    array([[1., 2., 4., 2., 1.]], dtype=float32)
    """
    b = checks.number("b", b, 0, below=1)
    border = Border.checked(mode, cval)
    if border.mode == "constant":
        checks.number("cval", cval)

    def run(tile: Tile, planes: Buffer) -> Buffer:
        result = isef_planes(planes, b, border)
        if not np.isfinite(layout.crop(result, layout.Region(0, 0, 1, 1)).numpy()).all():
            raise checks.missing_data("isef")
        return result

    operation = Operation("isef", run, halo=(isef_halo(b), isef_halo(b)), wraps=border.wraps)
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)
