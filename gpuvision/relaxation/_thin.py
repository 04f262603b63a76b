"""From edge probabilities to an edge map."""

from __future__ import annotations

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.dispatch import apply
from .._core.kinds import Image
from .._core.operation import Operation, Output, Tile
from ..edges._nonmaxima import nonmaxima_planes
from ..morphology._objects import flood_planes
from ._field import EdgeField, checked_field, is_field, strength_name


def thin_edges(
    field: EdgeField,
    *,
    low: float | None = None,
    high: float = 0.5,
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """A bool map of thin edges: the ridges of a field's probability, with hysteresis.

    Of two equally likely pixels across an edge, the darker is marked. Many steps of reinforcement flatten
    the ridges at 1, so use no more than the noise calls for.

    Parameters
    ----------
    field : EdgeField
        As `reinforce_edges` returns it, or a tuple ``(probability, direction)``.
    low : float, optional
        The probability down to which a contour is followed. By default half of `high`.
    high : float
        The probability that a contour must exceed somewhere.

    Examples
    --------
    >>> field = gv.relaxation.reinforce_edges([[0, 0, 0, 8, 8, 8]])
    >>> gv.relaxation.thin_edges(field).astype(int)
    array([[0, 0, 1, 0, 0, 0]])
    """
    if not is_field(field):
        raise TypeError(f"field must be an EdgeField, as reinforce_edges returns, not {type(field).__name__}")
    upper = checks.number("high", high, 0, 1)
    lower = upper / 2 if low is None else checks.number("low", low, 0, upper)
    name = strength_name(field)

    def run(tile: Tile, probability: Buffer, direction: Buffer) -> Buffer:
        probability = checked_field(tile, probability, direction, name, "thin_edges")
        return flood_planes(tile, nonmaxima_planes(probability, direction), lower, upper)

    operation = Operation("thin_edges", run, (1, 1), Output(bool), surveys=2, accepts="float32", footprint=28)
    return apply(operation, field[0], device=device, out=out, others={"direction": field[1]}, name=name)
