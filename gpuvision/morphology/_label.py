"""Labelling, counting and sifting objects."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.operation import Operation, Output, Tile
from ._bits import euler_share, pack
from ._components import checked_connectivity
from ._objects import count_planes, label_planes, remove_small_planes

_NUMBER = Output(np.int64, per_image=True)


def label(
    image: Image,
    connectivity: int = 8,
    *,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """Number the objects of each image from 1, in the raster order of their first pixels, as int32.

    Objects are made of the pixels that are neither 0 nor NaN, whatever their values, as in
    `scipy.ndimage.label`. The background gets 0.

    Parameters
    ----------
    connectivity : {8, 4}
        With 8, pixels that meet at a corner belong together.

    Examples
    --------
    >>> gv.morphology.label([[1, 0, 0, 1], [0, 1, 0, 1]])
    array([[1, 0, 0, 2],
           [0, 1, 0, 2]], dtype=int32)
    """
    connectivity = checked_connectivity(connectivity)
    operation = Operation(
        "label",
        lambda tile, planes: label_planes(tile, planes, connectivity),
        halo=(0, 0),
        outputs=Output(np.int32),
        surveys=1,
        footprint=20,
    )
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)


def count(
    image: Image, connectivity: int = 8, *, channel_axis: ChannelAxis = "auto", device: DeviceSpec = None
) -> Any:
    """The number of objects in each image, as `label` finds them.

    Parameters
    ----------
    connectivity : {8, 4}
        With 8, pixels that meet at a corner belong together.

    Examples
    --------
    >>> int(gv.morphology.count([[1, 0, 0, 1], [0, 1, 0, 1]], connectivity=4))
    3
    """
    connectivity = checked_connectivity(connectivity)
    operation = Operation(
        "count", lambda tile, planes: count_planes(tile, planes, connectivity), (0, 0), _NUMBER, surveys=1
    )
    return apply(operation, image, device=device, channel_axis=channel_axis)


def euler_number(
    image: Image, connectivity: int = 8, *, channel_axis: ChannelAxis = "auto", device: DeviceSpec = None
) -> Any:
    """The number of objects less the number of holes, for each image.

    Holes are 4-connected where objects are 8-connected, and the other way round. Background that touches
    the frame is no hole.

    Parameters
    ----------
    connectivity : {8, 4}
        With 8, pixels that meet at a corner belong together.

    Examples
    --------
    >>> int(gv.morphology.euler_number([[1, 1, 1, 1, 1], [1, 0, 1, 0, 1], [1, 1, 1, 1, 1]]))
    -1
    """
    connectivity = checked_connectivity(connectivity)

    def run(tile: Tile, planes: Buffer) -> Any:
        return tile.survey(
            lambda: euler_share(pack(planes), tile.core, connectivity), lambda parts: np.sum(parts, 0)
        )

    operation = Operation("euler_number", run, (1, 1), _NUMBER, surveys=1, footprint=5)
    return apply(operation, image, device=device, channel_axis=channel_axis)


def remove_small(
    image: Image,
    min_size: int,
    *,
    connectivity: int = 8,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """The objects of at least `min_size` pixels, as a bool map.

    Parameters
    ----------
    min_size : int
        The area of the smallest object that stays.
    connectivity : {8, 4}
        With 8, pixels that meet at a corner belong together.

    Examples
    --------
    >>> gv.morphology.remove_small([[1, 0, 1, 1]], 2)
    array([[False, False,  True,  True]])
    """
    min_size, connectivity = (
        checks.integer("min_size", min_size, 0, 2**62),
        checked_connectivity(connectivity),
    )
    operation = Operation(
        "remove_small",
        lambda tile, planes: remove_small_planes(tile, planes, min_size, connectivity),
        halo=(0, 0),
        outputs=Output(bool),
        surveys=1,
        footprint=20,
    )
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)
