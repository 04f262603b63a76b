"""Dron's multi-scale veto."""

from __future__ import annotations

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
from ..filters._binomial import MAX_ORDER, binomial_planes, binomial_weights
from ._neighbours import HEADER, Ring
from ._thresholds import JUST_KEPT, checked_height, choose, detector, prepare, slope_of_step

_PROGRAM = Program("edges/multiscale_veto", headers=(HEADER,))
_ABOVE_NOISE = 4.5  # standard deviations of a coarse difference
_ABOVE_PIXEL_NOISE = 2.0  # or else noise passes the fine test all across a blurred step
_ABOVE_CLUTTER = 2.1


def _reference(
    planes: np.ndarray, smooth: np.ndarray, border: Border, limits: np.ndarray, both_sides: bool
) -> np.ndarray:
    f, c, (least_fine, least_coarse) = (
        Ring.of(planes, border),
        Ring.of(smooth, border),
        limits.T[..., None, None],
    )
    edges = np.zeros(planes.shape, bool)
    for fine, coarse in ((f.n, c.n), (f.s, c.s), (f.w, c.w), (f.e, c.e)):
        rise = np.abs(fine - f.c) if both_sides else fine - f.c
        edges |= (rise > 0) & (rise >= least_fine) & (np.abs(coarse - c.c) >= least_coarse)
    return edges


@primitive(_reference)
def _veto(planes: Buffer, smooth: Buffer, border: Border, limits: np.ndarray, both_sides: bool) -> Buffer:
    """`limits` is (N, 2): the least fine and coarse difference. It reaches one pixel."""
    edges = planes.empty_like(bool)
    args = (
        planes,
        smooth,
        edges,
        *planes.shape[1:],
        border.args[0],
        planes.device.upload(limits),
        both_sides,
    )
    _PROGRAM.over_pixels("veto", planes.shape, *args, cost=50)
    return edges


def multiscale_veto(
    image: Image,
    threshold: float | None = None,
    *,
    order: int = 16,
    coarse_threshold: float | None = None,
    both_sides: bool = False,
    mode: str = "reflect",
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """Dron's edges: between neighbours that differ both in the image and after smoothing.

    The fine scale places edges exactly, corners included, and the coarse one vetoes noise and thin lines. A
    blurred edge comes out as wide as it is steep.

    Parameters
    ----------
    threshold : float, optional
        The height of the weakest ideal step that is kept, in the image's values. By default it is set above
        the image's noise and texture.
    order : int
        Of the binomial filter that gives the coarse scale. Even, from 0 to 4096.
    coarse_threshold : float, optional
        The least difference of smoothed values. By default `threshold` times the filter's centre weight,
        which is what is left of a step of that height.
    both_sides : bool
        Mark both pixels beside an edge, as `restoration.inpaint` needs them to rebuild the image, and not
        only the darker.

    References
    ----------
    Dron, "The multi-scale veto model: a two-stage analog network for edge detection and image
    reconstruction", MIT A.I. Memo 1320, 1992.

    Examples
    --------
    A step of 10 passes, but a line of 50 is vetoed:

    >>> image = np.zeros((1, 60))
    >>> image[:, 10], image[:, 40:] = 50, 10
    >>> np.flatnonzero(gv.edges.multiscale_veto(image, 10))
    array([39])
    """
    threshold, coarse = (
        checked_height("threshold", threshold),
        checked_height("coarse_threshold", coarse_threshold),
    )
    order, both_sides = checks.integer("order", order, 0, MAX_ORDER), checks.flag("both_sides", both_sides)
    if order % 2:
        raise ValueError(f"order must be even, since an odd one shifts the coarse scale, not {order}")
    border, weights = Border.checked(mode, cval), binomial_weights(order)
    centre = weights[order // 2]
    coarse_noise = np.linalg.norm(np.convolve(weights, [1, -1])) * np.linalg.norm(weights)
    above_noise = max(_ABOVE_NOISE * coarse_noise / centre, _ABOVE_PIXEL_NOISE)

    def run(tile: Tile, planes: Buffer) -> Buffer:
        image = prepare("multiscale_veto", tile, planes, border, automatic=threshold is None)
        smooth = binomial_planes(image.planes, order, border)
        if threshold is None:
            slope = slope_of_step(weights)
            fine = choose(
                tile, image, smooth, slope, above_noise=above_noise, above_clutter=_ABOVE_CLUTTER
            ).height
        else:
            fine = np.full(planes.shape[0], threshold)
        limits = JUST_KEPT * np.column_stack(
            [fine, fine * centre if coarse is None else np.full_like(fine, coarse)]
        )
        return _veto(image.planes, smooth, image.border, limits.astype(np.float32), both_sides)

    operation = detector("multiscale_veto", run, order // 2 + 1, border, surveys=3, footprint=16)
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)
