"""Thresholding by relaxation, in which each pixel's class is swayed by its neighbours'."""

from __future__ import annotations

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.borders import Border
from .._core.dispatch import ChannelAxis, apply
from .._core.elementwise import compare
from .._core.kinds import Image
from .._core.operation import Operation, Output, Tile
from .._core.primitive import primitive
from .._core.program import Program
from ..edges._neighbours import HEADER, Ring
from ._chow_kaneko import checked_step, chow_kaneko_planes
from ._criteria import otsu_means
from ._histogram import SURVEYS, survey_histograms
from ._normalize import scales

_PROGRAM = Program("threshold/relaxation", headers=(HEADER,))
_MOST = 0.99  # of p(light) - p(dark)


def _first_reference(planes: np.ndarray, surface: np.ndarray | None, table: np.ndarray) -> np.ndarray:
    middle, gain = table.T[..., None, None]
    lean = ((planes - (middle if surface is None else surface)) * gain).clip(-_MOST, _MOST)
    return np.where(np.isfinite(planes), lean, np.float32(np.nan))


@primitive(_first_reference)
def _first_lean(planes: Buffer, surface: Buffer | None, table: np.ndarray) -> Buffer:
    result = planes.empty_like()
    inputs = (planes, surface or planes, surface is not None, planes.device.upload(table))
    _PROGRAM.over_pixels("first_lean", planes.shape, *inputs, _MOST, result, *planes.shape[1:])
    return result


def _next_reference(lean: np.ndarray) -> np.ndarray:
    r = Ring.of(np.where(np.isnan(lean), 0, lean), Border("constant"))
    support = 0.125 * (r.nw + r.n + r.ne + r.w + r.e + r.sw + r.s + r.se)
    return ((lean + support) / (1 + lean * support)).clip(-_MOST, _MOST)


@primitive(_next_reference)
def _next_lean(lean: Buffer) -> Buffer:
    result = lean.empty_like()
    _PROGRAM.over_pixels("next_lean", lean.shape, lean, _MOST, result, *lean.shape[1:])
    return result


def relaxation(
    image: Image,
    iterations: int = 5,
    *,
    window: int | None = None,
    mask: Image | None = None,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """True where light, after neighbours have settled the doubtful pixels (Rosenfeld and Smith, 1981).

    A step multiplies a pixel's odds of being light by ``(1 + Q) / (1 - Q)``, where Q is the mean of
    ``p(light) - p(dark)`` over its eight neighbours. The first probability is linear in the value, and is
    1/4 and 3/4 at the means of Otsu's classes; the paper centres it on the image's mean, which splits a large
    background in two. Probabilities stay within 0.005 and 0.995. Missing pixels are False.

    Parameters
    ----------
    iterations : int
        From 0 to 1000. More remove larger specks, and wear away thin lines and corners.
    window : int, optional
        For uneven light: take the level of even odds from windows of this size, as `chow_kaneko` does.

    Examples
    --------
    >>> image = np.tile([10, 10, 10, 90, 90, 90], (3, 1))
    >>> image[1, 1], image[1, 4] = 70, 30
    >>> gv.threshold.relaxation(image)[1]
    array([False, False, False,  True,  True,  True])
    """
    iterations = checks.integer("iterations", iterations, 0, 1000)
    step = 0 if window is None else checked_step(window)

    def run(tile: Tile, planes: Buffer) -> Buffer:
        histograms = survey_histograms(tile, planes)
        dark, light = np.transpose([otsu_means(histogram) for histogram in histograms])
        surface = chow_kaneko_planes(tile, planes, histograms, step, leeway=0) if step else None
        lean = _first_lean(planes, surface, scales((dark + light) / 2, light - dark))
        for _ in range(iterations):
            lean = _next_lean(lean)
        return compare("greater", lean, planes.device.upload(np.zeros(1, np.float32)))

    reach = max(iterations, step)
    operation = Operation(
        "relaxation",
        run,
        halo=(reach, reach),
        outputs=Output(bool),
        surveys=SURVEYS + bool(step),
        align=max(step, 1),
        channels="grey",
        footprint=20,
    )
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out, mask=mask)
