"""Curve enhancement: line labels, relaxed under a rule of good continuation."""

from __future__ import annotations

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.borders import Border
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.operation import Operation, Tile
from .._core.primitive import primitive
from ._lines import DIRECTIONS, PROGRAM, LineDetector, line_coordinates
from ._relax import MAX_ITERATIONS, relax_planes

_REACH = 3
# Chosen by a search for the best average precision on generated rings and curves, one or two pixels wide.
_GAIN = 3.4 * (2 * _REACH + 1) ** 2
_ACROSS, _BESIDE = 2.0, 0.7  # standard deviations, in widths of the line
_RIVALRY, _DECAY = 0.44, 0.1
_LIKENESS = np.array([1, 0.7, 0, 0, 0])  # by the difference of two directions


def _continuation(width: float) -> np.ndarray:
    """A line gains from like lines ahead and behind, loses to those just beside it, and fades on its own."""
    along, across = line_coordinates(_REACH)
    ahead = np.exp(-0.5 * (across / (_ACROSS * width)) ** 2)
    beside = (1 - ahead) * np.exp(-0.5 * (along**2 + across**2) / (_BESIDE * width) ** 2)
    ahead, beside = (np.moveaxis(w / w.sum((1, 2), keepdims=True), 0, 2)[..., None] for w in (ahead, beside))
    labels = np.arange(DIRECTIONS)
    turn = (labels[:, None] - labels + DIRECTIONS // 2) % DIRECTIONS - DIRECTIONS // 2
    coefficients = np.zeros((*along.shape[1:], DIRECTIONS + 1, DIRECTIONS + 1))
    coefficients[..., :-1, :-1] = (ahead - _RIVALRY * beside) * _LIKENESS[np.abs(turn)]
    coefficients[_REACH, _REACH, :-1] -= _DECAY
    return coefficients


@primitive(lambda labels: np.minimum(labels[:, :DIRECTIONS].sum(1), 1))
def _any_line(labels: Buffer) -> Buffer:
    count, _, height, width = labels.shape
    result = labels.device.empty((count, height, width))
    PROGRAM.over_pixels("any_line", result.shape, labels, result, height, width)
    return result


def enhance_curves(
    image: Image,
    iterations: int = 10,
    *,
    dark: bool = True,
    width: float = 1.0,
    mode: str = "reflect",
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """The probability that each pixel lies on a thin, smooth curve.

    `detect_lines` with its oriented masks, then `relax` over 7×7 pixels. The compatibilities are a fixed
    rule of good continuation; learning them from the image, as Peleg and Rosenfeld (1978) do, gains less.
    The dark side of a strong step responds too.

    Parameters
    ----------
    iterations : int
        From 0, for the detector alone, to 10,000.
    dark : bool
        Whether curves are darker than their ground.
    width : float
        Of the curves, from 1 to 16 pixels.

    Examples
    --------
    >>> image, truth = gv.data.ring(64, noise=4)
    >>> found = gv.relaxation.enhance_curves(image) > 0.5
    >>> gv.metrics.edge_accuracy(found, truth) > 0.9
    True
    """
    iterations = checks.integer("iterations", iterations, 0, MAX_ITERATIONS)
    detector = LineDetector.checked("oriented", dark, width, mode, cval)

    def run(tile: Tile, planes: Buffer) -> Buffer:
        labels, rule = detector.probabilities(tile, planes, "enhance_curves"), _continuation(detector.width)
        return _any_line(
            relax_planes(labels, rule[None], iterations, _GAIN, None, Border(detector.border.mode))
        )

    halo = detector.reach + _REACH * iterations
    operation = Operation(
        "enhance_curves",
        run,
        (halo, halo),
        wraps=detector.border.wraps,
        surveys=1,
        channels="grey",
        footprint=116,
    )
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)
