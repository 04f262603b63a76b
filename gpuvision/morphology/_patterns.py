"""Finds patterns of object and background pixels."""

from __future__ import annotations

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import layout
from .._core.borders import Border
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.operation import Operation, Output, Tile
from ._bits import pack, unpack
from ._components import checked_connectivity, neighbourhood
from ._extremes import Outside, erode_planes, extreme_planes
from ._footprints import Window, checked_footprint
from ._pointwise import subtract


def _objects(planes: Buffer) -> Buffer:
    return planes if planes.dtype == bool else unpack(pack(planes), planes.shape[2])


def _outside(mode: str | None, cval: float) -> Outside:
    return Outside.checked(mode, Border.checked("constant", cval).cval != 0, np.dtype(bool))


def hit_or_miss(
    image: Image,
    hit: Image,
    miss: Image,
    *,
    mode: str | None = None,
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """The places where all of `hit` lies on objects and all of `miss` on background, as a bool map.

    Parameters
    ----------
    hit : 2-D array
        The pixels that must be set. Its centre is element ``size // 2``.
    miss : 2-D array
        The pixels that must be clear. It may differ in size, and one of the two may be all 0.
    mode : str or None
        With None, pixels outside the image match both. With "constant" they are background, as in SciPy.

    Examples
    --------
    The right-hand ends of runs:

    >>> gv.morphology.hit_or_miss([[1, 1, 0, 1, 0]], hit=[[0, 1, 0]], miss=[[0, 0, 1]])
    array([[False,  True, False,  True, False]])
    """
    hits = checked_footprint("hit", hit, may_be_empty=True)
    misses, outside = checked_footprint("miss", miss, may_be_empty=bool(hits.any())), _outside(mode, cval)

    def run(tile: Tile, planes: Buffer) -> Buffer:
        objects = _objects(planes)
        found = (
            erode_planes(objects, hits, outside)
            if hits.any()
            else layout.full(planes.device, planes.shape, True, bool)
        )
        if not misses.any():
            return found
        return subtract(found, extreme_planes(objects, Window.of(misses), True, outside))[0]

    halo = max(len(hits), len(misses)) // 2, max(hits.shape[1], misses.shape[1]) // 2
    operation = Operation("hit_or_miss", run, halo, Output(bool), wraps=mode == "wrap", footprint=10)
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)


def boundary(
    image: Image,
    *,
    connectivity: int = 8,
    mode: str | None = None,
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """The object pixels that have a neighbour in the background, as a bool map.

    Parameters
    ----------
    connectivity : {8, 4}
        Which neighbours count. With 4 the outline is thinner, and joins at corners.
    mode : str or None
        With None, the frame is no boundary. With "constant" it is.

    Examples
    --------
    >>> gv.morphology.boundary([[0, 1, 1, 1, 0]])
    array([[False,  True, False,  True, False]])
    """
    around, outside = neighbourhood(checked_connectivity(connectivity)), _outside(mode, cval)

    def run(tile: Tile, planes: Buffer) -> Buffer:
        objects = _objects(planes)
        return subtract(objects, erode_planes(objects, around, outside))[0]

    operation = Operation("boundary", run, (1, 1), Output(bool), wraps=mode == "wrap", footprint=8)
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)
