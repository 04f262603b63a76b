"""Canny's detector."""

from __future__ import annotations

import functools

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.borders import Border
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.operation import Tile
from .._core.primitive import primitive
from .._core.program import Program
from ..filters._gaussian import gaussian_planes, gaussian_weights
from ..filters._separable import separable_planes
from ._activity import root_slopes
from ._detector_grid import divide
from ._hysteresis import hysteresis_planes
from ._neighbours import HEADER, Ring, length
from ._ridges import RIDGES, on_ridge
from ._thresholds import Heights, choose, detector, prepare, slope_of_noise, slope_of_step

_PROGRAM = Program("edges/canny", headers=(HEADER, RIDGES))
MAX_SIGMA = 100
_ROUNDING = 1e-6  # of a smoothed value; a magnitude that rises by less is level
_ABOVE_NOISE = 4.8  # standard deviations, which white noise passes at 1 pixel in 100,000
_ABOVE_CLUTTER = 3.7
_LOCAL_SHARE = 0.4


def _classes_reference(
    smooth: np.ndarray, border: Border, limits: np.ndarray, surround: np.ndarray | None
) -> np.ndarray:
    gx, gy = Ring.inside(border.pad(smooth, (3, 3), (3, 3))).slopes()
    sizes, (low, high, base, gain, least, most) = length(gx, gy), limits.T
    lowest = low if surround is None else low * least
    n, y, x = pixels = np.nonzero(sizes[:, 2:-2, 2:-2] >= lowest[:, None, None])
    m, right, up = (each[:, 2:-2, 2:-2][pixels] for each in (sizes, gx, gy))
    peaks = on_ridge(sizes, pixels, right, up, _ROUNDING * (np.abs(smooth[pixels]) + m), overlap=0.8)
    n, y, x, m = n[peaks], y[peaks], x[peaks], m[peaks]
    scale = 1 if surround is None else np.clip(base[n] + gain[n] * surround[n, y, x] ** 2, least[n], most[n])
    classes = np.zeros(smooth.shape, np.uint8)
    classes[n, y, x] = (m >= scale * low[n]).view(np.uint8) + (m >= scale * high[n])
    return classes


@primitive(_classes_reference)
def _classes(smooth: Buffer, border: Border, limits: np.ndarray, surround: Buffer | None) -> Buffer:
    """0 none, 1 weak, 2 strong. `limits` is (N, 6), as edges/canny.cl describes. It reaches three pixels."""
    classes, (grid, owned) = smooth.empty_like(np.uint8), divide(smooth, 1024, (32, 32))
    thresholds = (smooth.device.upload(limits), surround or smooth, surround is not None, _ROUNDING)
    args = (smooth, classes, *smooth.shape[1:], border.args[0], *thresholds, *owned)
    _PROGRAM.launch("ridge_classes", grid, *args, cost=1000)
    return classes


def _surround_radius(sigma: float) -> int:
    return max(round(11 * sigma), 12)


def _run(sigma: float, heights: Heights, border: Border, tile: Tile, planes: Buffer) -> Buffer:
    image = prepare("canny", tile, planes, border, automatic=heights.high is None)
    smooth, weights = gaussian_planes(image.planes, sigma, border), gaussian_weights(sigma)
    slope, border = slope_of_step(weights), image.border
    limits, surround = np.zeros((planes.shape[0], 6), np.float32), None
    if heights.high is None:
        above_noise = _ABOVE_NOISE * slope_of_noise(weights) / slope
        choice = choose(tile, image, smooth, slope, above_noise=above_noise, above_clutter=_ABOVE_CLUTTER)
        high = choice.height
        if heights.low is None:
            side = 2 * _surround_radius(sigma) + 1
            mean = np.full(side, 1 / side)
            surround = separable_planes(root_slopes(smooth, border), mean, mean, border)
            limits[:, 2], limits[:, 3] = (
                (1 - _LOCAL_SHARE) * choice.wanted,
                _LOCAL_SHARE * _ABOVE_CLUTTER / slope,
            )
            limits[:, 4], limits[:, 5], high = choice.least, choice.most, np.ones_like(high)
    else:
        high = np.full(len(limits), heights.high)
    limits[:, :2] = heights.limits(high, slope)
    classes = _classes(smooth, border, limits, surround)
    del image, smooth, surround
    return hysteresis_planes(tile, classes)


def canny(
    image: Image,
    sigma: float = 1.4,
    *,
    low: float | None = None,
    high: float | None = None,
    mode: str = "reflect",
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """Canny's edges: ridges of the smoothed gradient, kept by hysteresis.

    Ridges are sought along the row or the column, whichever is nearer to the gradient, so that a slanted
    edge is one pixel thick too. An edge between two pixels marks the darker.

    Parameters
    ----------
    sigma : float
        The Gaussian's standard deviation in pixels, from 0 to 100.
    low : float, optional
        The height of the weakest step that continues an edge. Half of `high` by default.
    high : float, optional
        The height of the weakest ideal step that starts an edge, in the image's values, at any `sigma`. By
        default it is set above the image's noise and texture; if `low` is left out too, it rises where the
        surroundings are cluttered.

    References
    ----------
    Canny, "A computational approach to edge detection", IEEE TPAMI 8, 1986.

    Examples
    --------
    >>> image, truth = gv.data.step(32, contrast=18)
    >>> np.array_equal(gv.edges.canny(image, high=17), truth)
    True
    >>> bool(gv.edges.canny(image, high=19).any())
    False
    """
    sigma, heights = checks.number("sigma", sigma, 0, MAX_SIGMA), Heights.checked(low, high)
    border = Border.checked(mode, cval)
    reach = len(gaussian_weights(sigma)) // 2 + (_surround_radius(sigma) + 1 if high is None else 3)
    run = functools.partial(_run, sigma, heights, border)
    operation = detector("canny", run, reach, border, surveys=4, footprint=28)
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)
