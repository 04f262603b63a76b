"""Relaxation labelling with any labels and compatibilities."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.borders import Border
from .._core.dispatch import apply
from .._core.kinds import Image, host_array
from .._core.operation import Operation, Output, Tile
from .._core.primitive import primitive
from .._core.program import Program, blocks
from ._compatibilities import SURVEYS, learn
from ._probabilities import MAX_SIZE, checked_shape, require_probabilities

MAX_ITERATIONS = 10_000
_MAX_FACTOR = 1e6
_PROGRAM = Program("relaxation/relax")
_CHUNK = {"cpu": 3, "gpu": 9}
_TILE_FLOATS = 65536
_BLOCK = 4


def _reference(
    p: np.ndarray, weights: np.ndarray, iterations: int, freeze: float | None, border: Border
) -> np.ndarray:
    (count, labels, height, width), size = p.shape, weights.shape[1]
    reach = (size // 2, size // 2)
    for _ in range(iterations):
        around = border.pad(p, reach, reach)
        support = np.zeros((count, labels, height * width), np.float32)
        for dy, dx in np.ndindex(size, size):
            support += weights[:, dy, dx] @ around[..., dy : dy + height, dx : dx + width].reshape(
                support.shape
            )
        support = support.reshape(p.shape)
        share = p * np.maximum(1 + support, 0)
        total = share.sum(1, keepdims=True)
        updated = np.where(total > 1e-30, share / total, p)
        if freeze is not None:
            frozen = (p > freeze) & (support == support.max(1, keepdims=True))
            np.copyto(updated, frozen, where=frozen.any(1, keepdims=True))
        p = updated
        p[p < np.finfo(np.float32).tiny] = 0  # as on devices, which have no denormals
    return p


@primitive(_reference)
def _steps(p: Buffer, weights: np.ndarray, iterations: int, freeze: float | None, border: Border) -> Buffer:
    device, (count, labels, height, width), size = p.device, p.shape, weights.shape[1]
    chunk = _CHUNK[device.schedule]
    padded = np.pad(weights, [(0, 0)] * 3 + [(0, -labels % chunk), (0, 0)])
    chunks = padded.reshape(len(weights), size**2, -1, chunk, labels)
    table = device.upload(chunks.transpose(0, 2, 1, 4, 3))
    heeded = device.upload((chunks.any((0, 3)) @ 2 ** np.arange(labels)).T.astype(np.uint32))
    if device.schedule == "cpu":
        widest = min((_TILE_FLOATS // (size * labels) - 16) // 64 * 64, 1024)
        across = blocks(width, widest)
        columns = 64 * blocks(width, 64 * across)
        rows = max(blocks(height, blocks(8 * device.limits.units, across * count)), 16)
    else:
        columns, rows = 32, _PROGRAM.group(device) // 32 * _BLOCK
    groups = (blocks(width, columns), blocks(height, rows), count)
    stride = padded[0].size if len(weights) > 1 else 0
    rule = (table, stride, heeded, size, math.inf if freeze is None else freeze, *border.args, rows, columns)
    for _ in range(iterations):
        previous, p = p, p.empty_like()
        _PROGRAM.launch("relax", groups, previous, p, labels, height, width, *rule, cost=8 * padded[0].size)
        del previous  # so that the next step gets its memory
    return p


def relax_planes(
    p: Buffer, coefficients: np.ndarray, iterations: int, gain: float, freeze: float | None, border: Border
) -> Buffer:
    """Relax (N, labels, H, W) probabilities with (N or 1, size, size, labels, labels) coefficients."""
    weights = coefficients.astype(np.float32) * np.float32(gain / coefficients.shape[1] ** 2)
    return _steps(p, weights, iterations, freeze, border)


def _checked_coefficients(compatibilities: Any, shape: tuple[int, ...]) -> np.ndarray:
    values, labels = host_array(compatibilities, "compatibilities"), shape[-3]
    windows = [(k, k, labels, labels) for k in range(1, MAX_SIZE + 1, 2)]
    if values.shape[-4:] not in windows or values.shape[:-4] not in ((), shape[:-3]):
        raise ValueError(
            f"compatibilities must have the shape (k, k, {labels}, {labels}) for {labels} labels, "
            f"with k one of 1, 3, 5 and 7, not {values.shape}"
        )
    values = values.astype(np.float64)
    if not (largest := np.abs(values).max()) <= _MAX_FACTOR:
        raise ValueError(f"compatibilities must be finite and within ±{_MAX_FACTOR:g}, not {largest:g}")
    return values.reshape(-1, *values.shape[-4:])


def relax(
    probabilities: Image,
    compatibilities: Image | None = None,
    iterations: int = 10,
    *,
    gain: float = 1.0,
    freeze: float | None = None,
    mode: str = "reflect",
    cval: float = 0.0,
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """Make the labels of neighbouring pixels agree, by probabilistic relaxation.

    A step multiplies each probability by ``max(0, 1 + gain * q)`` and normalises each pixel again. The
    support ``q[a]`` is the mean of ``compatibilities[dy, dx, a] @ p[:, y + dy, x + dx]`` over the window,
    its centre included. A pixel at which that rules out every label stays as it is, and a probability of 0
    stays 0. Peleg and Rosenfeld, "Determining compatibility coefficients for curve enhancement relaxation
    processes" (1978), equations 2 and 3.

    Parameters
    ----------
    probabilities : (..., labels, H, W) array
        2 to 32 labels. None is negative, and at each pixel they sum to 1, within 0.005.
    compatibilities : (k, k, labels, labels) array, optional
        As `compatibilities` returns them, with k one of 1, 3, 5 and 7; a batch may have a set for each
        image. By default they are learnt from each image, by mutual information over 3×3 pixels.
    iterations : int
        From 0 to 10,000.
    gain : float
        The size of a step. The paper's experiments use ``k**2``.
    freeze : float, optional
        From 0.5 to 1. A label above this that also has the most support goes to 1, for good. The paper
        uses 0.9.
    cval : float
        From 0 to 1: each label's probability outside the image, for ``mode="constant"``.

    Examples
    --------
    Where like supports like, a pixel in doubt follows its neighbours.

    >>> light = np.array([[0.9, 0.9, 0.4, 0.9, 0.9]])
    >>> like = np.tile([[1, -1], [-1, 1]], (3, 3, 1, 1))
    >>> gv.relaxation.relax([1 - light, light], like).argmax(0)
    array([[1, 1, 1, 1, 1]])
    """
    shape = checked_shape(probabilities)
    given = None if compatibilities is None else _checked_coefficients(compatibilities, shape)
    iterations = checks.integer("iterations", iterations, 0, MAX_ITERATIONS)
    gain = checks.number("gain", gain, 0, _MAX_FACTOR)
    freeze = None if freeze is None else checks.number("freeze", freeze, 0.5, 1)
    border = Border.checked(mode, checks.number("cval", cval, 0, 1))
    size = 3 if given is None else given.shape[1]

    def run(tile: Tile, planes: Buffer) -> Buffer:
        require_probabilities(planes, "relax")
        coefficients = learn(tile, planes, "mutual_information", size) if given is None else given
        if len(coefficients) not in (1, planes.shape[0]):
            raise ValueError("a batch that is split into chunks needs one set of compatibilities, or None")
        return relax_planes(planes, coefficients, iterations, gain, freeze, border)

    reach = size // 2 * max(iterations, 1)
    operation = Operation(
        "relax",
        run,
        halo=(reach, reach),
        outputs=Output(lead=shape[-3:-2]),
        wraps=border.wraps,
        surveys=SURVEYS if given is None else 0,
        channels="labels",
        accepts="float32",
        footprint=12 * shape[-3],
    )
    return apply(operation, probabilities, device=device, out=out, name="probabilities")
