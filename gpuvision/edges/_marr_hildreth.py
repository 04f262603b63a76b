"""Marr and Hildreth's detector."""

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
from ._neighbours import HEADER, Ring, length
from ._thresholds import (
    JUST_KEPT,
    checked_height,
    choose,
    detector,
    prepare,
    slope_of_noise,
    slope_of_step,
)

_PROGRAM = Program("edges/marr_hildreth", headers=(HEADER,))
MAX_SIGMA = 20  # beyond it, the Laplacian beside a step is lost in float32's rounding
_SPACING = 0.8
_ROUNDING = 1e-6
_ABOVE_NOISE = 4.4
_ABOVE_CLUTTER = 2.1


def _crossings_reference(
    fine: np.ndarray, coarse: np.ndarray, border: Border, reach: int, limits: np.ndarray
) -> np.ndarray:
    def light(r: Ring, distance: int) -> Ring:
        laplacian = ((r.n - r.c) + (r.s - r.c)) + ((r.w - r.c) + (r.e - r.c))
        return Ring.inside(
            border.pad(laplacian < -_ROUNDING * np.abs(r.c), *[(distance, distance)] * 2), distance
        )

    values = Ring.of(coarse, border)
    (gx, gy), f, c = values.slopes(), light(Ring.of(fine, border), 1), light(values, reach)
    at_fine = ~f.c & ((gx > 0) & f.e | (gx < 0) & f.w | (gy > 0) & f.n | (gy < 0) & f.s)
    at_coarse = (c.c ^ c.n) | (c.c ^ c.s) | (c.c ^ c.w) | (c.c ^ c.e)
    return at_fine & at_coarse & (length(gx, gy) >= limits[:, None, None])


@primitive(_crossings_reference)
def _crossings(fine: Buffer, coarse: Buffer, border: Border, reach: int, limits: np.ndarray) -> Buffer:
    """`limits` is the least slope for each plane. The coarse scale must change sign within `reach`."""
    signs, edges, plane = fine.empty_like(np.uint8), fine.empty_like(bool), (*fine.shape[1:], border.args[0])
    _PROGRAM.over_pixels("laplacian_signs", fine.shape, fine, coarse, signs, *plane, _ROUNDING, cost=40)
    _PROGRAM.over_pixels(
        "zero_crossings", fine.shape, signs, coarse, edges, *plane, reach, fine.device.upload(limits), cost=80
    )
    return edges


def _drift(sigma: float) -> int:
    """How far from a sharp corner's sides the coarse scale's crossing may lie."""
    return round(0.7 * (sigma + _SPACING))


def _run(sigma: float, threshold: float | None, border: Border, tile: Tile, planes: Buffer) -> Buffer:
    image = prepare("marr_hildreth", tile, planes, border, automatic=threshold is None)
    fine, coarse = (gaussian_planes(image.planes, max(sigma + by, 0), border) for by in (-_SPACING, _SPACING))
    weights = gaussian_weights(sigma + _SPACING)
    slope = slope_of_step(weights)
    if threshold is None:
        above_noise = _ABOVE_NOISE * slope_of_noise(weights) / slope
        heights = choose(
            tile, image, coarse, slope, above_noise=above_noise, above_clutter=_ABOVE_CLUTTER
        ).height
    else:
        heights = np.full(planes.shape[0], threshold)
    limits = (heights * slope * JUST_KEPT).astype(np.float32)
    return _crossings(fine, coarse, image.border, _drift(sigma), limits)


def marr_hildreth(
    image: Image,
    sigma: float = 2.0,
    *,
    threshold: float | None = None,
    mode: str = "reflect",
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """Marr and Hildreth's edges: zero crossings of the Laplacian of a Gaussian, at two scales.

    The finer scale places the edge, on its darker pixel. The coarser must cross zero within 0.7 of its own
    sigma, which keeps corners closed, and its slope at the pixel is the edge's strength.

    Parameters
    ----------
    sigma : float
        From 0 to 20. The scales are ``sigma - 0.8``, or 0 if that is less, and ``sigma + 0.8``.
    threshold : float, optional
        The height of the weakest ideal step that is kept, in the image's values, at any `sigma`. By default
        it is set above the image's noise and texture. 0 keeps every crossing, as the paper does.

    References
    ----------
    Marr and Hildreth, "Theory of edge detection", 1980, as described in Parker, Algorithms for Image
    Processing and Computer Vision, 2011, section 2.3.

    Examples
    --------
    >>> image, truth = gv.data.step(32)
    >>> np.array_equal(gv.edges.marr_hildreth(image), truth)
    True
    """
    sigma, threshold = checks.number("sigma", sigma, 0, MAX_SIGMA), checked_height("threshold", threshold)
    border, reach = (
        Border.checked(mode, cval),
        len(gaussian_weights(sigma + _SPACING)) // 2 + _drift(sigma) + 1,
    )
    run = functools.partial(_run, sigma, threshold, border)
    operation = detector("marr_hildreth", run, reach, border, surveys=3, footprint=20)
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)
