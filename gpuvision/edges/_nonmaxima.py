"""Thins a gradient to its ridges."""

from __future__ import annotations

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core.borders import Border
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.operation import Operation
from .._core.primitive import primitive
from .._core.program import Program
from ._neighbours import HEADER, REFLECT, Ring

_PROGRAM = Program("edges/nonmaxima", headers=(HEADER,))
_TIE = 3e-5  # magnitudes that differ by less than this share are equal but for rounding


def _reference(magnitude: np.ndarray, direction: np.ndarray, border: Border = REFLECT) -> np.ndarray:
    r, angle = Ring.of(magnitude, border), direction.astype(np.float32)
    angle -= 360 * np.floor(angle * (1 / 360) + 0.5)
    up, right = angle >= 0, np.abs(angle) <= 90
    from_level = np.where(right, np.abs(angle), 180 - np.abs(angle))
    steep = from_level > 45
    part = np.where(steep, 90 - from_level, from_level) * (1 / 45)
    tangent = part * (0.78125 + 0.21875 * part * part)  # within 0.01, and the same on every device

    def toward(up: np.ndarray, right: np.ndarray) -> np.ndarray:
        beside = np.where(steep, np.where(up, r.n, r.s), np.where(right, r.e, r.w))
        diagonal = np.where(up, np.where(right, r.ne, r.nw), np.where(right, r.se, r.sw))
        return beside + tangent * (diagonal - beside)

    slack, lead, rise = _TIE * np.abs(r.c), r.c - toward(up, right), r.c - toward(~up, ~right)
    kept = np.where((lead >= -slack) & (rise > slack), r.c, 0)
    kept[np.isnan(lead) | np.isnan(rise)] = np.nan
    return kept


@primitive(_reference)
def nonmaxima_planes(magnitude: Buffer, direction: Buffer, border: Border = REFLECT) -> Buffer:
    """For composites. It reaches one pixel."""
    result = magnitude.empty_like()
    args = (magnitude, direction, result, *magnitude.shape[1:], _TIE, *border.args)
    _PROGRAM.over_pixels("suppress_nonmaxima", magnitude.shape, *args, cost=60)
    return result


def suppress_nonmaxima(
    magnitude: Image,
    direction: Image,
    *,
    mode: str = "reflect",
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """The magnitude where it is a maximum along the direction, and 0 elsewhere.

    A pixel is compared with the two points where its direction leaves the 3×3 neighbourhood, each
    interpolated between two neighbours. Of two equal pixels, the one on the darker side stays. The result
    is NaN where a value that is compared is NaN.

    Parameters
    ----------
    magnitude, direction : array
        Of one shape, as `gradient` returns them. Directions are in degrees.

    References
    ----------
    Parker, Algorithms for Image Processing and Computer Vision, 2011, section 2.4.

    Examples
    --------
    >>> gv.edges.suppress_nonmaxima(*gv.edges.gradient([[0, 0, 8, 8]]))
    array([[0., 4., 0., 0.]], dtype=float32)
    """
    border = Border.checked(mode, cval)
    operation = Operation(
        "suppress_nonmaxima",
        lambda tile, magnitudes, directions: nonmaxima_planes(magnitudes, directions, border),
        halo=(1, 1),
        wraps=border.wraps,
    )
    others = {"direction": direction}
    return apply(
        operation,
        magnitude,
        device=device,
        channel_axis=channel_axis,
        out=out,
        others=others,
        name="magnitude",
    )
