"""Edge reinforcement: edges that continue each other grow, and the rest fade."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.borders import Border
from .._core.dispatch import ChannelAxis
from .._core.kinds import Image
from .._core.primitive import primitive
from .._core.program import blocks
from ..edges._gradient import Gradient
from ..edges._neighbours import degrees
from ._field import PROGRAM, EdgeField, apply_to_field
from ._relax import MAX_ITERATIONS

NOISY_WEIGHTS = (0.706, 0.176, 0.059, 0.059)
_CPU_COLUMNS, _GPU_COLUMNS = 1024, 32
_NEIGHBOURS = [(dy, dx) for dy in range(-2, 3) for dx in range(-2, 3) if dy or dx]


def _reference(
    p: np.ndarray, direction: np.ndarray, weights: Sequence[float], inertia: float, border: Border
) -> tuple[np.ndarray, np.ndarray]:
    (height, width), radians = p.shape[1:], np.radians(direction)
    cos, sin = np.cos(radians), np.sin(radians)
    around = [border.pad(plane, (2, 2), (2, 2)) for plane in (p, cos, sin)]
    ee, en, ne, nn = np.zeros((4, *p.shape), np.float32)
    x, y = inertia * p * cos, inertia * p * sin
    for dy, dx in _NEIGHBOURS:
        p2, cos2, sin2 = (plane[:, 2 + dy : 2 + dy + height, 2 + dx : 2 + dx + width] for plane in around)
        length, nearness = math.hypot(dy, dx), 0.5 ** max(abs(dy), abs(dx))
        # The cosines between each of the two edges and the line that joins them.
        own, other = (c * (dy / length) + s * (dx / length) for c, s in ((cos, sin), (cos2, sin2)))
        edge, gap = nearness * p2, nearness * (1 - p2)
        pull = edge * own * other
        ee += pull
        en += gap * np.minimum(1 - 2 * own * own, 0)
        ne += edge * (1 - other * other)
        nn += gap
        x += pull * cos2
        y += pull * sin2
    support = weights[0] * ee + weights[1] * en
    against = np.maximum(weights[2] * ne + weights[3] * nn, 0)
    # Equations 9 and 10, both times the denominator of equation 8.
    edge = p * (against + 2 * np.maximum(support, 0))
    total = edge + (1 - p) * (np.abs(support) + 2 * against)
    stays = (p == 0) | (np.abs(x) + np.abs(y) < 1e-30)
    p = np.where(total > 0, edge / total, p)
    p[p < np.finfo(np.float32).tiny] = 0  # as on devices, which have no denormals
    return p, degrees(np.where(stays, sin, y), np.where(stays, cos, x))


@primitive(_reference)
def reinforce_planes(
    p: Buffer, direction: Buffer, weights: Sequence[float], inertia: float, border: Border
) -> tuple[Buffer, Buffer]:
    """One step, which reaches two pixels. A constant border must be 0: no edge."""
    device, (count, height, width) = p.device, p.shape
    if device.schedule == "cpu":
        across = blocks(width, _CPU_COLUMNS)
        rows = max(blocks(height, blocks(8 * device.limits.units, across * count)), 32)
    else:
        across, rows = blocks(width, _GPU_COLUMNS), 4 * PROGRAM.group(device) // _GPU_COLUMNS
    result = p.empty_like(), p.empty_like()
    args = (p, direction, *result, height, width, border.args[0], *weights, inertia, rows)
    PROGRAM.launch("reinforce", (across, blocks(height, rows), count), *args, cost=2000)
    return result


def _checked_weights(weights: Any) -> tuple[float, ...]:
    if isinstance(weights, str) and weights == "noisy":
        return NOISY_WEIGHTS
    if not isinstance(weights, tuple | list | np.ndarray) or np.shape(weights) != (4,):
        raise ValueError(f"weights must be four numbers or 'noisy', not {weights!r}")
    values = [checks.number("weights", value, 0, 1e30) for value in weights]
    if not any(values):
        raise ValueError(f"weights must not all be 0, but they are {weights!r}")
    return tuple(value / sum(values) for value in values)


def reinforce_edges(
    image_or_field: Image | EdgeField | Gradient,
    iterations: int = 3,
    *,
    weights: Sequence[float] | str = (0.866, 0.124, 0.005, 0.005),
    inertia: float = 3.0,
    mode: str = "reflect",
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    device: DeviceSpec = None,
) -> EdgeField:
    """Strengthen edges that continue each other, weaken the rest, and align their directions.

    Equations 2 to 11 of Schachter, Lev, Zucker and Rosenfeld, "An application of relaxation methods to edge
    reinforcement" (1977), over 5×5 neighbours. Where they give 0/0, and where the probability is 0, a pixel
    stays as it is. `thin_edges` turns the result into an edge map.

    Parameters
    ----------
    image_or_field : array, EdgeField or edges.Gradient
        An image or a `Gradient` goes through `edge_field` first. An `EdgeField`, or a plain tuple
        ``(probability, direction)``, is taken as it is.
    iterations : int
        From 0 to 10,000.
    weights : four numbers, or "noisy"
        How much an edge is supported by edges in line with it and weakened by gaps in line with it, and how
        much "no edge" is supported by edges alongside and by other "no edge". Only their ratios count.
        ``"noisy"`` is the paper's set for noisy input, (0.706, 0.176, 0.059, 0.059).
    inertia : float
        How firmly a pixel holds on to its own direction.
    mode, cval
        Extend the image, and then the field. Under ``"constant"`` there are no edges outside.

    Examples
    --------
    Of two equally likely edges, the long one grows and the speck fades.

    >>> probability, direction = np.zeros((2, 9, 9))
    >>> probability[:, 2] = probability[4, 6] = 0.5
    >>> gv.relaxation.reinforce_edges((probability, direction)).probability[4].round(1)
    array([0. , 0. , 0.9, 0. , 0. , 0. , 0. , 0. , 0. ], dtype=float32)
    """
    iterations = checks.integer("iterations", iterations, 0, MAX_ITERATIONS)
    shares, inertia = _checked_weights(weights), checks.number("inertia", inertia, 0, 1e6)
    border = Border.checked(mode, cval)

    def steps(p: Buffer, direction: Buffer) -> tuple[Buffer, Buffer]:
        for _ in range(iterations):
            p, direction = reinforce_planes(p, direction, shares, inertia, Border(border.mode))
        return p, direction

    reach = 2 * iterations
    return apply_to_field("reinforce_edges", steps, reach, image_or_field, border, channel_axis, device)
