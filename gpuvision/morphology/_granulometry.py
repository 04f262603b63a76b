"""The distribution of sizes in an image."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.operation import Operation, Output, Tile
from .._core.statistics import summarise
from ._extremes import opening_planes
from ._footprints import MAX_RADIUS, disk

MAX_RADII = 4096


def granulometry(
    image: Image, radii: Sequence[float], *, channel_axis: ChannelAxis = "auto", device: DeviceSpec = None
) -> Any:
    """What is left of each image after opening with a disk of each radius: its area if bool, else its sum.

    The result is float64, with a last axis for the radii. Light objects of radius r make it drop just past
    r. Matheron, *Random Sets and Integral Geometry*, 1975.

    Parameters
    ----------
    radii : sequence of float
        Up to 4096 of them, each from 0, which leaves the image as it is, to 4095.

    Examples
    --------
    >>> gv.morphology.granulometry(np.pad(gv.morphology.disk(2), 3), [0, 2, 3])
    array([13., 13.,  0.])
    """
    if not isinstance(radii, Sequence) and np.ndim(radii) != 1:
        raise TypeError(f"radii must be a sequence of numbers, such as range(1, 10), not {radii!r}")
    if not 1 <= len(radii) <= MAX_RADII:
        raise ValueError(f"radii must hold from 1 to {MAX_RADII} numbers, not {len(radii)}")
    sizes = [checks.number("radii", radius, 0, MAX_RADIUS) for radius in radii]

    def run(tile: Tile, planes: Buffer) -> Any:
        def measure() -> np.ndarray:
            summarise(planes, tile.core).require_finite("granulometry")
            return np.stack([summarise(opening_planes(planes, disk(r)), tile.core).total for r in sizes], 1)

        return tile.survey(measure, lambda parts: np.sum(parts, 0))

    reach = 2 * int(max(sizes))
    sums = Output(np.float64, (len(sizes),), per_image=True)
    operation = Operation("granulometry", run, (reach, reach), sums, surveys=1)
    return apply(operation, image, device=device, channel_axis=channel_axis)
