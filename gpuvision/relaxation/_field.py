"""First edge probabilities, from an image or from a detector's output."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core.borders import Border
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.operation import Operation, Output, Tile
from .._core.primitive import primitive
from .._core.program import Program
from .._core.statistics import Summary, summarise
from ..edges._gradient import Gradient, gradient_planes

PROGRAM = Program("relaxation/reinforce")
ROUNDING = 1e-6  # differences below this share of an image's largest value are rounding error
_CAP = 0.9


class EdgeField(NamedTuple):
    """How likely an edge is at each pixel, and how it would lie.

    Attributes
    ----------
    probability : float32
        From 0 to 1.
    direction : float32
        Toward the lighter side, in degrees, as in `edges.gradient`.
    """

    probability: Image
    direction: Image


@primitive(lambda magnitude, scales: np.minimum(magnitude * scales[:, None, None], np.float32(_CAP)))
def _first_probabilities(magnitude: Buffer, scales: np.ndarray) -> Buffer:
    result = magnitude.empty_like()
    args = (magnitude, magnitude.device.upload(scales), _CAP, result, *magnitude.shape[1:])
    PROGRAM.over_pixels("first_probabilities", magnitude.shape, *args)
    return result


def survey_both(tile: Tile, first: Buffer, second: Buffer, function: str) -> tuple[Summary, Summary]:
    """The summaries of two sets of planes, in one survey. Refuses missing data."""
    one, other = tile.survey(
        lambda: (summarise(first, tile.core), summarise(second, tile.core)),
        lambda parts: [Summary.merge(each) for each in zip(*parts, strict=True)],
    )
    return one.require_finite(function), other.require_finite(function)


def _scaled(magnitude: Buffer, largest: np.ndarray, floor: np.ndarray | float = 0) -> Buffer:
    scales = np.divide(1, largest, out=np.zeros_like(largest), where=largest > floor + 1e-37)
    return _first_probabilities(magnitude, scales.astype(np.float32))


def _from_image(tile: Tile, planes: Buffer, border: Border, function: str) -> tuple[Buffer, Buffer]:
    magnitude, direction = gradient_planes(planes, "sobel", border)
    values, slopes = survey_both(tile, planes, magnitude, function)
    return _scaled(magnitude, slopes.high, ROUNDING * np.maximum(values.high, -values.low)), direction


def checked_field(tile: Tile, strength: Buffer, direction: Buffer, name: str, function: str) -> Buffer:
    """The probabilities of a caller's field, whose first part is called `name`. Makes one survey."""
    strengths, angles = survey_both(tile, strength, direction, function)
    if (least := strengths.low.min()) < 0:
        raise ValueError(f"{name} must not be negative, but at one pixel it is {least:g}")
    if (widest := max(angles.high.max(), -angles.low.min())) > 360:
        raise ValueError(f"direction must be in degrees from -360 to 360, but its size reaches {widest:g}")
    if name == "magnitude":
        return _scaled(strength, strengths.high)
    if (greatest := strengths.high.max()) > 1:
        raise ValueError(
            f"probability must be at most 1, but at one pixel it is {greatest:g}; "
            "pass other strengths as gpuvision.edges.Gradient(magnitude, direction)"
        )
    return strength


def is_field(source: Any) -> bool:
    """Tells a pair of arrays from an image of two rows that is written as a tuple."""
    if isinstance(source, EdgeField | Gradient):
        return True
    return isinstance(source, tuple) and len(source) == 2 and all(np.ndim(part) >= 2 for part in source)


def strength_name(field: Any) -> str:
    return "magnitude" if isinstance(field, Gradient) else "probability"


def apply_to_field(
    function: str,
    then: Callable[[Buffer, Buffer], tuple[Buffer, Buffer]],
    reach: int,
    source: Any,
    border: Border,
    channel_axis: ChannelAxis,
    device: DeviceSpec,
) -> EdgeField:
    """Run ``then(probability, direction)``, which looks `reach` pixels far, on an image or a field."""
    outputs = (Output(), Output())
    common: dict[str, Any] = {"outputs": outputs, "wraps": border.wraps, "surveys": 1, "footprint": 32}
    if not is_field(source):
        operation = Operation(
            function,
            lambda tile, planes: then(*_from_image(tile, planes, border, function)),
            halo=(reach + 1, reach + 1),
            channels="grey",
            **common,
        )
        return EdgeField(*apply(operation, source, device=device, channel_axis=channel_axis))
    name = strength_name(source)
    operation = Operation(
        function,
        lambda tile, strength, angle: then(checked_field(tile, strength, angle, name, function), angle),
        halo=(reach, reach),
        accepts="float32",
        **common,
    )
    return EdgeField(*apply(operation, source[0], device=device, others={"direction": source[1]}, name=name))


def edge_field(
    image: Image | Gradient,
    *,
    mode: str = "reflect",
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    device: DeviceSpec = None,
) -> EdgeField:
    """First edge probabilities: the Sobel gradient's magnitude over its maximum, and at most 0.9.

    Equation 1 of Schachter, Lev, Zucker and Rosenfeld, "An application of relaxation methods to edge
    reinforcement" (1977). The paper lowers only the maximum to 0.9; here nothing is above it. An image that
    is flat but for rounding error gives 0.

    Parameters
    ----------
    image : array or edges.Gradient
        A `Gradient` holds any other detector's magnitudes and directions, to be used in place of Sobel's.

    Examples
    --------
    >>> gv.relaxation.edge_field([[0, 0, 8, 8, 4, 4]]).probability
    array([[0. , 0.9, 0.9, 0.5, 0.5, 0. ]], dtype=float32)
    """
    border = Border.checked(mode, cval)
    return apply_to_field("edge_field", lambda p, angle: (p, angle), 0, image, border, channel_axis, device)
