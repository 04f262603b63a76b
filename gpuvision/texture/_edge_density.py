"""The share of edge pixels in the window around each pixel."""

from __future__ import annotations

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.borders import Border
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.operation import Operation, Tile
from .._core.statistics import survey_summary
from ..edges._gradient import gradient_planes
from ._arguments import checked_window
from ._window import Descriptor, counted, window_maps

# Under 1, so that rounding does not decide in a pattern whose slopes are all the same.
_OF_MEAN_SLOPE = 0.99

_DESCRIPTOR = Descriptor(
    0,
    0,
    lambda slope, settings: counted(np.where(np.isfinite(slope), slope > np.float32(settings[0]), np.nan)),
)


def edge_density(
    image: Image,
    window: int = 15,
    *,
    threshold: float | None = None,
    mask: Image | None = None,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """The share of each window's pixels at which the Sobel gradient is steeper than a threshold.

    Only pixels whose eight neighbours are valid and inside the image count. With none, the result is NaN.

    Parameters
    ----------
    window : int
        The side, odd and from 3 to 101.
    threshold : float, optional
        In the image's values per pixel, as `edges.gradient` gives it. By default 0.99 of each image's mean
        gradient magnitude.
    mask : bool array, optional
        True where valid. NaN and infinities are never valid.

    Examples
    --------
    >>> step = np.tile([0, 0, 0, 0, 9, 9, 9], (3, 1))
    >>> gv.texture.edge_density(step, 5)[1]
    array([0.        , 0.33333334, 0.5       , 0.4       , 0.5       ,
           0.6666667 , 0.5       ], dtype=float32)
    """
    window = checked_window(window)
    given = None if threshold is None else checks.number("threshold", threshold, 0, 1e38)

    def run(tile: Tile, planes: Buffer) -> Buffer:
        slopes = gradient_planes(planes, "sobel", Border("constant", np.nan))[0]
        if given is None:
            summary = survey_summary(tile, slopes)
            thresholds = _OF_MEAN_SLOPE * summary.total / np.maximum(summary.finite, 1)
        else:
            thresholds = np.array([given])
        return window_maps(slopes, _DESCRIPTOR, window, thresholds[:, None], [0])[0]

    halo = (window // 2 + 1,) * 2
    operation = Operation(
        "edge_density", run, halo, surveys=int(given is None), channels="grey", footprint=24
    )
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out, mask=mask)
