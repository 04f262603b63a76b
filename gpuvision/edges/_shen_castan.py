"""Shen and Castan's detector."""

from __future__ import annotations

import functools

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks, layout
from .._core.borders import Border
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.operation import Tile
from .._core.primitive import primitive
from .._core.program import Program
from ..filters._isef import isef_halo, isef_planes
from ._activity import survey_activity
from ._detector_grid import divide
from ._hysteresis import hysteresis_planes
from ._neighbours import HEADER, Ring
from ._thresholds import Heights, Prepared, choose, detector, prepare, slope_of_noise

_PROGRAM = Program("edges/shen_castan", headers=(HEADER,))
MAX_WINDOW = 31
_ROUNDING = 1e-6  # of a value; a smaller Laplacian has no sign
_ABOVE_CLUTTER = 2.5

# Where the noise is at least this share of the image's spread: b, and that of the Laplacian's inner filter.
_NOISE_SHARES = (0, 0.12, 0.3, 0.6, 0.9)
_DECAYS = np.array([(0.65, 0), (0.65, 0.25), (0.7, 0.4), (0.8, 0.5), (0.9, 0.6)])


def _classes_reference(
    planes: np.ndarray, smooth: np.ndarray, window: int, border: Border, limits: np.ndarray
) -> np.ndarray:
    from scipy import ndimage

    laplacian, tie = smooth - planes, _ROUNDING * np.abs(planes, dtype=np.float32)
    dark, light = laplacian > tie, laplacian < -tie
    side, value = Ring.inside(border.pad(light, (1, 1), (1, 1))), Ring.of(smooth, border)
    across = (value.e > value.w) & side.e | (value.e < value.w) & side.w
    down = (value.s > value.n) & side.s | (value.s < value.n) & side.n
    crossings = np.nonzero(~light & (across | down))

    def mean(of: np.ndarray) -> np.ndarray:
        return ndimage.uniform_filter(of, (1, window, window), np.float32, border.mode)[crossings]

    darks, lights = mean(dark), mean(light)
    contrast = mean(smooth * light) / lights - mean(smooth * dark) / darks
    classes = np.zeros(smooth.shape, np.uint8)
    classes[crossings] = (contrast[:, None] >= limits[crossings[0]]).sum(1) * (darks > 0.5 / window**2)
    return classes


@primitive(_classes_reference)
def _classes(planes: Buffer, smooth: Buffer, window: int, border: Border, limits: np.ndarray) -> Buffer:
    """0 none, 1 weak, 2 strong, for (N, 2) limits. It reaches half a window."""
    classes, (grid, owned) = smooth.empty_like(np.uint8), divide(smooth, 512, (16, 32))
    thresholds = (smooth.device.upload(limits), _ROUNDING)
    args = (planes, smooth, classes, *smooth.shape[1:], window, border.args[0], *thresholds, *owned)
    _PROGRAM.launch("crossing_classes", grid, *args, cost=200 * window)
    return classes


def _smooth(planes: Buffer, decays: np.ndarray, border: Border) -> Buffer:
    """Each plane with its own b."""
    if np.all(decays == decays[0]):
        return isef_planes(planes, float(decays[0]), border) if decays[0] else planes
    result, (_, height, width) = planes.empty_like(), planes.shape
    for b in np.unique(decays):
        members = np.flatnonzero(decays == b).tolist()
        group = planes.device.empty((len(members), height, width), planes.dtype)
        for place, index in enumerate(members):
            _copy_plane(planes, index, group, place)
        group = isef_planes(group, float(b), border)
        for place, index in enumerate(members):
            _copy_plane(group, place, result, index)
    return result


def _copy_plane(src: Buffer, source: int, dst: Buffer, target: int) -> None:
    _, height, width = src.shape
    size = height * width
    layout.copy_box(
        src, (source * size, size, width, 1), dst, (target * size, size, width), (1, height, width)
    )


@functools.lru_cache(maxsize=64)
def _responses(b: float, inner: float, window: int) -> tuple[float, float]:
    """The adaptive gradient of a step of height 1, and what it rarely passes on noise of deviation 1."""
    shortfall = b ** np.arange(1, window // 2 + 2) / (1 + b)  # of the smoothed step, by distance from it
    dark, light = (side[side > 10 * _ROUNDING].mean() for side in (shortfall, shortfall[:-1]))
    weights = (1 - b) / (1 + b) * b ** np.abs(np.arange(-isef_halo(b), isef_halo(b) + 1))
    # The adaptive gradient is not linear. This many deviations of the slope bound it at 2 pixels in 100,000,
    # as measured on noise for b from 0.1 to 0.97.
    deviations = (8 if window == 3 else 6.8) + 3 * inner * min(window - 3, 10)
    return 1 - dark - light, deviations * slope_of_noise(weights)


def _decays(tile: Tile, image: Prepared) -> np.ndarray:
    spread = survey_activity(tile, image.planes, image.means, image.border).spread
    shares = np.divide(image.noise, spread, out=np.zeros_like(spread), where=spread > 0)
    return _DECAYS[np.searchsorted(_NOISE_SHARES, shares, "right") - 1]


def _run(
    b: float | None, window: int, heights: Heights, border: Border, tile: Tile, planes: Buffer
) -> Buffer:
    count = planes.shape[0]
    image = prepare("shen_castan", tile, planes, border, automatic=b is None or heights.high is None)
    decays = _decays(tile, image) if b is None else np.tile([b, 0], (count, 1))
    smooth, inner = (_smooth(image.planes, each, border) for each in decays.T)
    step, noise = np.array([_responses(*pair, window) for pair in decays.tolist()]).T
    if heights.high is None:
        slope = (1 - decays[:, 0]) / 2
        high = choose(
            tile, image, smooth, slope, above_noise=noise / step, above_clutter=_ABOVE_CLUTTER
        ).height
    else:
        high = np.full(count, heights.high)
    classes = _classes(inner, smooth, window, image.border, heights.limits(high, step))
    del image, smooth, inner
    return hysteresis_planes(tile, classes)


def shen_castan(
    image: Image,
    b: float | None = None,
    *,
    window: int = 7,
    low: float | None = None,
    high: float | None = None,
    mode: str = "reflect",
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """Shen and Castan's edges: zero crossings of the exponential filter's Laplacian, kept by hysteresis.

    The Laplacian is the smoothed image less the image. A pixel on its dark side is a candidate if the
    smoothed image rises toward a neighbour on the light side. Its strength is the difference between the
    smoothed image's means over the two sides, within a window.

    Parameters
    ----------
    b : float, optional
        The filter's decay, from 0.01 to 0.999. By default it follows the noise, from 0.65 for a clean image
        to 0.9; a noisy image is then also smoothed lightly before it is subtracted, which the paper does not
        do.
    window : int
        The side of the window, odd, from 3 to 31.
    low : float, optional
        The height of the weakest step that continues an edge. Half of `high` by default.
    high : float, optional
        The height of the weakest ideal step that starts an edge, in the image's values, at any `b` and
        `window`. By default it is set above the image's noise and texture.

    References
    ----------
    Shen and Castan, "An optimal linear operator for step edge detection", CVGIP 54, 1992, as described in
    Parker, Algorithms for Image Processing and Computer Vision, 2011, section 2.5.

    Examples
    --------
    A step that is no higher than the noise:

    >>> image, truth = gv.data.step(contrast=18, noise=18)
    >>> gv.metrics.pratt(gv.edges.shen_castan(image), truth) > 0.8
    True
    """
    b = None if b is None else checks.number("b", b, 0.01, 0.999)
    window, heights = checks.integer("window", window, 3, MAX_WINDOW, odd=True), Heights.checked(low, high)
    border = Border.checked(mode, cval)
    run, reach = (
        functools.partial(_run, b, window, heights, border),
        isef_halo(b or _DECAYS.max()) + window // 2,
    )
    operation = detector("shen_castan", run, reach, border, surveys=5, footprint=28)
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)
