"""Erosion and dilation, and their sequences."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core.convert import astype
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image, operand
from .._core.operation import Operation, Output, Tile
from ._extremes import Outside, closing_planes, dilate_planes, erode_planes, opening_planes
from ._footprints import checked_footprint
from ._pointwise import minimum


def footprint_operation(
    name: str,
    function: Callable[[Buffer, np.ndarray, Outside], Any],
    passes: int,
    image: Image,
    footprint: Image,
    mode: Any,
    cval: Any,
) -> Operation:
    """Checks the arguments of a function that makes `passes` erosions and dilations, one after another."""
    dtype, mask = operand(image).dtype, checked_footprint("footprint", footprint)
    outside = Outside.checked(mode, cval, dtype)
    return Operation(
        name,
        lambda tile, planes: function(planes, mask, outside),
        halo=(passes * (mask.shape[0] // 2), passes * (mask.shape[1] // 2)),
        outputs=Output(None),
        wraps=outside.mode == "wrap",
        accepts="exact",
        footprint=6 * dtype.itemsize,
    )


def _smooth_planes(planes: Buffer, footprint: np.ndarray, outside: Outside) -> Buffer:
    return closing_planes(opening_planes(planes, footprint, outside), footprint, outside)


def erode(
    image: Image,
    footprint: Image,
    *,
    mode: str | None = None,
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """The least value under the footprint: for bool, the places where it fits inside an object.

    The result has the image's dtype. NaN spreads over the footprint.

    Parameters
    ----------
    footprint : 2-D array
        Any shape, such as `disk(3)`, with sides up to 8191. Its centre is element ``size // 2``.
    mode : str or None
        With None, pixels outside the image never win. Otherwise one of SciPy's five border modes.

    Examples
    --------
    >>> gv.morphology.erode([[4, 5, 6, 1, 7]], gv.morphology.rectangle(1, 3))
    array([[4, 4, 1, 1, 1]])
    """
    operation = footprint_operation("erode", erode_planes, 1, image, footprint, mode, cval)
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)


def dilate(
    image: Image,
    footprint: Image,
    *,
    limit: Image | None = None,
    mode: str | None = None,
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """The largest value under the reflected footprint: for bool, a copy of it on each object pixel.

    Parameters
    ----------
    footprint : 2-D array
        The shape to probe with, as in `erode`.
    limit : array, optional
        An image that the result may not exceed, which makes this a conditional dilation. The result has
        the dtype that holds both. `reconstruct` repeats it to the end.

    Examples
    --------
    >>> gv.morphology.dilate([[0, 0, 5, 0, 0]], [[0, 1, 1]])
    array([[0, 0, 5, 5, 0]])
    """
    operation = footprint_operation("dilate", dilate_planes, 1, image, footprint, mode, cval)
    if limit is None:
        return apply(operation, image, device=device, channel_axis=channel_axis, out=out)
    dtype, freely = np.result_type(operand(image).dtype, operand(limit, "limit").dtype), operation.run

    def run(tile: Tile, planes: Buffer, ceiling: Buffer) -> Buffer:
        return minimum(astype(freely(tile, planes), dtype), astype(ceiling, dtype))

    operation = replace(operation, run=run, outputs=Output(dtype), footprint=6 * dtype.itemsize)
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out, others={"limit": limit})


def opening(
    image: Image,
    footprint: Image,
    *,
    mode: str | None = None,
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """Erode, then dilate: removes light details that the footprint does not fit into.

    Parameters
    ----------
    footprint : 2-D array
        The shape to probe with, as in `erode`.

    Examples
    --------
    >>> gv.morphology.opening([[0, 9, 0, 5, 6, 7]], [[1, 1, 1]])
    array([[0, 0, 0, 5, 6, 6]])
    """
    operation = footprint_operation("opening", opening_planes, 2, image, footprint, mode, cval)
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)


def closing(
    image: Image,
    footprint: Image,
    *,
    mode: str | None = None,
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """Dilate, then erode: fills dark details that the footprint does not fit into.

    Parameters
    ----------
    footprint : 2-D array
        The shape to probe with, as in `erode`.

    Examples
    --------
    >>> gv.morphology.closing([[5, 5, 0, 5, 5]], [[1, 1, 1]])
    array([[5, 5, 5, 5, 5]])
    """
    operation = footprint_operation("closing", closing_planes, 2, image, footprint, mode, cval)
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)


def smooth(
    image: Image,
    footprint: Image,
    *,
    mode: str | None = None,
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """Open, then close: removes both light and dark details that are smaller than the footprint.

    Parameters
    ----------
    footprint : 2-D array
        The shape to probe with, as in `erode`.

    Examples
    --------
    >>> gv.morphology.smooth([[5, 9, 5, 5, 5, 0, 5, 5]], [[1, 1, 1]])
    array([[5, 5, 5, 5, 5, 5, 5, 5]])
    """
    operation = footprint_operation("smooth", _smooth_planes, 4, image, footprint, mode, cval)
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)
