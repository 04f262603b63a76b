"""Line detectors, whose responses become the probabilities of eight directions and of no line."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.borders import Border
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.layout import Region, paste
from .._core.operation import Operation, Output, Tile
from .._core.primitive import primitive
from .._core.program import Program
from ..edges._neighbours import HEADER, Ring
from ..filters._convolve import correlate_planes
from ._field import ROUNDING, survey_both

PROGRAM = Program("relaxation/lines", headers=(HEADER,))
DIRECTIONS = 8
_METHODS = ("oriented", "linear", "nonlinear")
# The oriented masks, in units of the line's width: three standard deviations and the radius.
_ALONG, _ACROSS, _SURROUND, _RADIUS = 2.2, 0.45, 2.5, 6
# The response that has even odds: a multiple of the image's mean, a share of its maximum, and of a neighbour.
_OF_MEAN, _OF_MAXIMUM, _OF_NEIGHBOUR = 2.5, 2 / 3, 0.4
_FAINTEST = 0.05  # of the maximum; without noise the mean is near 0


def line_coordinates(radius: int) -> tuple[np.ndarray, np.ndarray]:
    """For each direction and each pixel of a window: how far it lies along the line, and how far from it."""
    down, right = np.mgrid[-radius : radius + 1, -radius : radius + 1]
    angle = np.arange(DIRECTIONS)[:, None, None] * np.pi / DIRECTIONS
    return right * np.cos(angle) - down * np.sin(angle), right * np.sin(angle) + down * np.cos(angle)


def oriented_masks(width: float) -> np.ndarray:
    """A narrow mean less a wide one, for light lines. All directions respond alike to white noise."""
    radius = round(_RADIUS * width)
    along, across = line_coordinates(radius)
    length = np.exp(-0.5 * (along / (_ALONG * width)) ** 2) * (np.hypot(along, across) < radius + 0.5)
    centre, surround = (length * np.exp(-0.5 * (across / (s * width)) ** 2) for s in (_ACROSS, _SURROUND))
    masks = centre / centre.sum((1, 2), keepdims=True) - surround / surround.sum((1, 2), keepdims=True)
    norms = np.linalg.norm(masks, axis=(1, 2), keepdims=True)
    return masks * (norms.mean() / norms)


def _small_masks_reference(planes: np.ndarray, sign: int, nonlinear: bool, border: Border) -> np.ndarray:
    r = Ring.of(planes, border)
    v = [sign * (other - r.c) for other in (r.e, r.ne, r.n, r.nw, r.w, r.sw, r.s, r.se)] * 2
    total, peaks = sum(v[:8]), [(v[i] > v[i + 1]) & (v[i] > v[i + 7]) for i in range(8)] * 2

    def line(i: int, j: int, axis: int) -> np.ndarray:
        response = np.maximum(3 * (v[i] + v[j]) - total, 0)
        return (
            response * (peaks[i] & peaks[j] & (v[axis + 2] < 0) & (v[axis + 6] < 0))
            if nonlinear
            else response
        )

    responses = np.empty((DIRECTIONS, *planes.shape), np.float32)
    for i in range(4):
        responses[2 * i] = line(i, i + 4, i)
        responses[2 * i + 1] = np.maximum(line(i, i + 5, i + i % 2), line(i + 1, i + 4, i + i % 2))
    return responses


@primitive(_small_masks_reference)
def _small_masks(planes: Buffer, sign: int, nonlinear: bool, border: Border) -> Buffer:
    responses = planes.device.empty((DIRECTIONS, *planes.shape))
    args = (planes, responses, *planes.shape, sign, nonlinear, *border.args)
    PROGRAM.over_pixels("small_masks", planes.shape, *args, cost=200)
    return responses


@primitive(lambda responses: responses.max(0, initial=0))
def _strongest(responses: Buffer) -> Buffer:
    strongest = responses.device.empty(responses.shape[1:])
    PROGRAM.over_pixels("strongest_response", strongest.shape, responses, strongest, *strongest.shape)
    return strongest


def _labels_reference(
    responses: np.ndarray, strongest: np.ndarray, levels: np.ndarray, border: Border
) -> np.ndarray:
    ring = Ring.of(strongest, border)
    level = np.maximum(_OF_NEIGHBOUR * np.maximum.reduce([*ring[:4], *ring[5:]]), levels[:, None, None])
    odds = np.square(np.square(np.minimum(strongest / level, 1e4)))
    part = np.maximum(responses, 0) / np.maximum(strongest, 1e-37)
    shares, none = part * part * part, 1 / (1 + odds)
    return np.stack([*shares * (odds * none / np.maximum(shares.sum(0), 1e-30)), none], 1)


@primitive(_labels_reference)
def _labels(responses: Buffer, strongest: Buffer, levels: np.ndarray, border: Border) -> Buffer:
    device, (count, height, width) = strongest.device, strongest.shape
    result = device.empty((count, DIRECTIONS + 1, height, width))
    args = (responses, strongest, device.upload(levels), _OF_NEIGHBOUR, result, *strongest.shape)
    PROGRAM.over_pixels("line_labels", strongest.shape, *args, border.args[0], cost=150)
    return result


class LineDetector(NamedTuple):
    method: str
    sign: int
    width: float
    border: Border

    @classmethod
    def checked(cls, method: Any, dark: Any, width: Any, mode: Any, cval: Any) -> LineDetector:
        method, width = checks.choice("method", method, _METHODS), checks.number("width", width, 1, 16)
        if method != "oriented" and width != 1:
            raise ValueError(f"width must be 1 for the 3×3 method {method!r}, not {width:g}")
        return cls(method, -1 if checks.flag("dark", dark) else 1, width, Border.checked(mode, cval))

    @property
    def reach(self) -> int:
        return 1 + (round(_RADIUS * self.width) if self.method == "oriented" else 1)

    def _responses(self, planes: Buffer) -> Buffer:
        if self.method != "oriented":
            return _small_masks(planes, self.sign, self.method == "nonlinear", self.border)
        responses = planes.device.empty((DIRECTIONS, *planes.shape))
        for k, mask in enumerate(self.sign * oriented_masks(self.width)):
            response = correlate_planes(planes, mask, self.border)
            paste(response, Region.whole(planes), responses, plane=k * planes.shape[0])
        return responses

    def probabilities(self, tile: Tile, planes: Buffer, function: str) -> Buffer:
        """(N, 9, H, W). Makes one survey."""
        responses = self._responses(planes)
        strongest = _strongest(responses)
        values, found = survey_both(tile, planes, strongest, function)
        levels = _OF_MAXIMUM * found.high
        if self.method == "oriented":
            levels = np.clip(_OF_MEAN * found.total / found.pixels, _FAINTEST * found.high, levels)
        rounding = 4 * ROUNDING * np.maximum(values.high, -values.low) + 1e-35
        levels = np.where(found.high > rounding, np.maximum(levels, rounding), np.inf)
        return _labels(responses, strongest, levels.astype(np.float32), Border(self.border.mode))


def detect_lines(
    image: Image,
    *,
    method: str = "oriented",
    dark: bool = True,
    width: float = 1.0,
    mode: str = "reflect",
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """The probabilities of a thin line in each of eight directions, and of no line, ready for `relax`.

    The odds of a line are ``(response / level) ** 4`` for the strongest of eight masks. The level is 2/3 of
    the image's greatest response. For the oriented masks it is 2.5 times the mean response if that is less,
    down to 0.05 of the greatest. It is always at least 0.4 of each neighbour's response. The directions share
    the probability by the cubes of their responses. Peleg and Rosenfeld (1978), whose detectors the small
    ones are, leave this step open.

    Parameters
    ----------
    method : {"oriented", "linear", "nonlinear"}
        "oriented" compares a smooth strip, 9 widths long, with its surround. "linear" is twice the three
        pixels of a line less the other six of a 3×3 window. "nonlinear" is the same where each of the three
        stands out from both its sides, and else 0, so it ignores steps.
    dark : bool
        Whether lines are darker than their ground.
    width : float
        Of the lines, from 1 to 16 pixels, for the oriented masks.

    Returns
    -------
    (..., 9, H, W) float32
        Label k runs along 22.5k degrees, and label 8 is "no line".

    Examples
    --------
    >>> image = np.ones((15, 15))
    >>> image[:, 7] = 0
    >>> gv.relaxation.detect_lines(image).argmax(0)[7, 5:10]
    array([8, 8, 4, 8, 8])
    """
    detector = LineDetector.checked(method, dark, width, mode, cval)
    operation = Operation(
        "detect_lines",
        lambda tile, planes: detector.probabilities(tile, planes, "detect_lines"),
        halo=(detector.reach, detector.reach),
        outputs=Output(lead=(DIRECTIONS + 1,)),
        wraps=detector.border.wraps,
        surveys=1,
        channels="grey",
        footprint=80,
    )
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)
