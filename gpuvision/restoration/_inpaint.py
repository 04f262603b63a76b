"""Fills holes with the smoothest surface that meets their rims."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core.axes import Axes
from .._core.convert import astype
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image, operand
from .._core.layout import Region, blank
from .._core.operation import Operation, Tile
from .._core.primitive import primitive
from .._core.program import Program
from .._core.statistics import summarise
from ..filters import _multigrid
from ..filters._network import read_out

_PROGRAM = Program("restoration/inpaint")
_FEW_HOLES = 200_000


def _reference(planes: np.ndarray, units: np.ndarray) -> tuple[np.ndarray, ...]:
    def neighbours(values: np.ndarray) -> np.ndarray:
        p = np.pad(values, ((0, 0), (1, 1), (1, 1)))
        return p[:, 2:, 1:-1] + p[:, :-2, 1:-1] + p[:, 1:-1, 2:] + p[:, 1:-1, :-2]

    zero, unit = units.T[..., None, None]
    known = np.isfinite(planes)
    hole = (~known).view(np.uint8)
    east, south = np.zeros_like(hole), np.zeros_like(hole)
    east[:, :, :-1] = hole[:, :, :-1] & hole[:, :, 1:]
    south[:, :-1] = hole[:, :-1] & hole[:, 1:]
    current = hole * neighbours(np.where(known, (planes - zero) / unit, 0))
    return east, south, hole * neighbours(known.view(np.uint8)), current


@primitive(_reference)
def _wire(planes: Buffer, units: np.ndarray) -> tuple[Buffer, ...]:
    results = (*(planes.empty_like(np.uint8) for _ in range(3)), planes.empty_like())
    args = (planes, planes.device.upload(units), *results, *planes.shape[1:])
    _PROGRAM.over_pixels("wire_holes", planes.shape, *args)
    return results


def _factorized(east: np.ndarray, south: np.ndarray, leak: np.ndarray, current: np.ndarray) -> np.ndarray:
    """The voltages by a sparse direct solve, whose time follows the holes and not the image."""
    from scipy import sparse
    from scipy.sparse.linalg import splu

    width, (east, south, leak) = east.shape[2], (each.ravel() for each in (east, south, leak))
    nodes = np.flatnonzero(east | south | leak | np.roll(east, 1) | np.roll(south, width))
    starts = [np.flatnonzero(links[nodes]) for links in (east, south)]
    ends = [
        np.searchsorted(nodes, nodes[start] + step) for start, step in zip(starts, (1, width), strict=True)
    ]
    pairs = np.concatenate(starts), np.concatenate(ends)
    links = sparse.csc_matrix((np.ones(len(pairs[0])), pairs), (len(nodes),) * 2)
    links += links.T
    matrix = sparse.diags(links.getnnz(0) + leak[nodes].astype(np.float64), format="csc") - links
    factors = splu(matrix, "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
    voltage = np.zeros(current.shape, np.float32)
    voltage.flat[nodes] = factors.solve(current.flat[nodes].astype(np.float64))
    return voltage


def inpaint_planes(planes: Buffer) -> Buffer:
    """Fill the pixels that are not finite."""
    summary = summarise(planes, Region.whole(planes))
    if not summary.finite.all():
        raise ValueError(
            "inpaint needs at least one known pixel in each image and channel, "
            "but one has only pixels that are NaN, infinite, masked or False in known"
        )
    if np.all(summary.finite == summary.pixels):
        return astype(planes, np.float32)
    units = _multigrid.units(summary.low, summary.high)
    *network, current = _wire(planes, units)
    if planes.on_host and planes.size - summary.finite.sum() <= min(_FEW_HOLES, planes.size // 8):
        voltage = planes.device.borrow(_factorized(*(each.numpy() for each in (*network, current))))
    else:
        voltage = _multigrid.solve(network, current)
    return read_out(voltage, units, planes, True)


def _run(tile: Tile, planes: Buffer, known: Buffer | None = None) -> Buffer:
    return inpaint_planes(planes if known is None else blank(planes, astype(known, bool)))


_OPERATION = Operation("inpaint", _run, halo=None, footprint=_multigrid.FOOTPRINT + 8)


def _known_argument(known: Image, axes: Axes) -> dict[str, Any]:
    """How `known` reaches the planes: as one mask for all, or as a second image."""
    given = operand(known, "known")
    if given.shape == axes.shape:
        return {"others": {"known": known}}
    if given.shape == axes.size:
        return {"mask": known}
    if given.shape == axes.plain and axes.channel is not None:
        spread = np.broadcast_to(np.expand_dims(given.numpy(), axes.channel), axes.shape)
        return {"others": {"known": spread}}
    allowed = " or ".join(map(str, dict.fromkeys([axes.shape, axes.plain, axes.size])))
    raise ValueError(f"known must have the shape {allowed}, like the image, not {given.shape}")


def inpaint(
    image: Image,
    known: Image | None = None,
    *,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """Fill the unknown pixels by Laplace's equation: each becomes the mean of its four neighbours.

    Known pixels are kept exactly, and nothing flows across the frame. The solver is multigrid, so the time
    follows the number of pixels however large the holes are. Any pixel may depend on any other, so the
    image cannot be tiled. With the pixels of ``edges.multiscale_veto(image, both_sides=True)`` as `known`,
    this is Dron's (1992) reconstruction from edges.

    Parameters
    ----------
    known : bool array, optional
        True where a pixel is to be kept. It has the image's shape, with or without the channels, or just its
        rows and columns. NaN, infinite and masked pixels are always filled.

    Examples
    --------
    >>> gv.restoration.inpaint([[1, np.nan, np.nan, 7, np.nan]]).round(3)
    array([[1., 3., 5., 7., 7.]], dtype=float32)
    """
    given = {}
    if known is not None:
        given = _known_argument(known, Axes.of(_OPERATION, operand(image).shape, channel_axis))
    return apply(_OPERATION, image, device=device, channel_axis=channel_axis, out=out, **given)
