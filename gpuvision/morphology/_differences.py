"""Differences between an image, its erosion, its dilation and their sequences."""

from __future__ import annotations

from dataclasses import replace

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import layout
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.operation import Operation, Tile
from ._erode import footprint_operation
from ._extremes import closing_planes, dilate_planes, erode_planes, opening_planes
from ._pointwise import subtract


def _subtracting(operation: Operation) -> Operation:
    """From an operation that makes two images, the one that makes their difference."""
    name, terms = operation.name, operation.run

    def run(tile: Tile, planes: Buffer) -> Buffer:
        pair = terms(tile, planes)
        difference, overflowed = subtract(*pair)
        if planes.dtype.kind in "ui" and overflowed.numpy()[0]:
            _, in_core = subtract(*(layout.crop(term, tile.core) for term in pair))
            if in_core.numpy()[0]:
                raise ValueError(
                    f"{name} keeps the image's dtype, but {planes.dtype} cannot hold one of its differences; "
                    "convert the image to a wider signed dtype or to float32"
                )
        return difference

    return replace(operation, run=run)


def gradient(
    image: Image,
    footprint: Image,
    *,
    mode: str | None = None,
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """The dilation less the erosion: the range of values around each pixel.

    The result has the image's dtype. An integer difference that this cannot hold raises an error.

    Parameters
    ----------
    footprint : 2-D array
        The shape to probe with, as in `erode`.

    Examples
    --------
    >>> gv.morphology.gradient([[1, 1, 1, 5, 5, 5]], [[1, 1, 1]])
    array([[0, 0, 4, 4, 0, 0]])
    """
    terms = footprint_operation(
        "gradient",
        lambda planes, *how: (dilate_planes(planes, *how), erode_planes(planes, *how)),
        1,
        image,
        footprint,
        mode,
        cval,
    )
    return apply(_subtracting(terms), image, device=device, channel_axis=channel_axis, out=out)


def top_hat(
    image: Image,
    footprint: Image,
    *,
    mode: str | None = None,
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """The image less its opening: light details, freed from an uneven background.

    The dtype is kept, as in `gradient`.

    Parameters
    ----------
    footprint : 2-D array
        The shape to probe with, as in `erode`.

    Examples
    --------
    >>> gv.morphology.top_hat([[1, 1, 8, 1, 5, 5, 5]], [[1, 1, 1]])
    array([[0, 0, 7, 0, 0, 0, 0]])
    """
    terms = footprint_operation(
        "top_hat",
        lambda planes, *how: (planes, opening_planes(planes, *how)),
        2,
        image,
        footprint,
        mode,
        cval,
    )
    return apply(_subtracting(terms), image, device=device, channel_axis=channel_axis, out=out)


def black_hat(
    image: Image,
    footprint: Image,
    *,
    mode: str | None = None,
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """The closing less the image: dark details, as light ones on black.

    The dtype is kept, as in `gradient`.

    Parameters
    ----------
    footprint : 2-D array
        The shape to probe with, as in `erode`.

    Examples
    --------
    >>> gv.morphology.black_hat([[9, 9, 2, 9, 5, 5, 5]], [[1, 1, 1]])
    array([[0, 0, 7, 0, 0, 0, 0]])
    """
    terms = footprint_operation(
        "black_hat",
        lambda planes, *how: (closing_planes(planes, *how), planes),
        2,
        image,
        footprint,
        mode,
        cval,
    )
    return apply(_subtracting(terms), image, device=device, channel_axis=channel_axis, out=out)
