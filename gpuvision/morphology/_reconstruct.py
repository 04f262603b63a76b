"""Reconstruction by dilation, binary and grey, in a fixed number of launches."""

from __future__ import annotations

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.convert import as_pixels, astype
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image, operand
from .._core.layout import Region
from .._core.operation import Operation, Output, Tile
from .._core.primitive import primitive
from .._core.statistics import summarise
from ._bits import pack_above, unpack
from ._components import checked_connectivity, keep_seeded, neighbourhood
from ._extremes import dilate_planes
from ._objects import seeded_planes
from ._pointwise import classify, lift, minimum


def _widest_paths(fed: np.ndarray, ends: list[np.ndarray], widths: np.ndarray) -> np.ndarray:
    """The level that reaches each node of a graph, where nodes are `fed` and an edge passes up to its width.

    Borůvka's contraction: each node joins the cluster at the end of its widest edge. Whatever else enters or
    leaves the node also fits through that edge, so the clusters can be solved as nodes.
    """
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    if not widths.size:
        return fed
    widest, partner = np.full_like(fed, widths.min()), np.arange(len(fed), dtype=ends[0].dtype)
    for end in ends:
        np.maximum.at(widest, end, widths)
    for end, other in (ends, ends[::-1]):
        best = np.flatnonzero(widths == widest[end])
        partner[end[best]] = other[best]
    graph = csr_array((np.ones(len(fed)), partner, np.arange(len(fed) + 1)), shape=(len(fed),) * 2)
    count, cluster = connected_components(graph, directed=False)
    passed = np.minimum(fed, widest)
    inflow = np.full(count, passed.min())
    np.maximum.at(inflow, cluster, passed)
    ends = [cluster[end] for end in ends]
    between = np.flatnonzero(ends[0] != ends[1])
    levels = _widest_paths(inflow, [end[between] for end in ends], widths[between])
    return np.maximum(fed, np.minimum(widest, levels[cluster]))


def _reference(values: np.ndarray, limit: np.ndarray, connectivity: int) -> np.ndarray:
    head, tail, whole = slice(-1), slice(1, None), slice(None)
    pairs = [((whole, head), (whole, tail)), ((head, whole), (tail, whole))]
    pairs += [((head, head), (tail, tail)), ((head, tail), (tail, head))] if connectivity == 8 else []
    result, size = np.empty_like(values), values[0].size
    nodes = np.arange(size, dtype=np.int32 if size < 2**31 else np.int64).reshape(values.shape[1:])
    ends = [np.concatenate([nodes[pair[side]].ravel() for pair in pairs]) for side in (0, 1)]
    for fed, ceiling, output in zip(values, limit, result, strict=True):
        widths = np.concatenate([np.minimum(ceiling[a], ceiling[b]).ravel() for a, b in pairs])
        output.flat = _widest_paths(fed.ravel(), ends, widths)
    return result


@primitive(_reference)
def _reconstruct_grey(values: Buffer, limit: Buffer, connectivity: int) -> Buffer:
    """Finds the result's keys a bit at a time, from the top, by one binary reconstruction each.

    A pixel tries the level that has the bits found so far and then a 1. After one conditional dilation,
    neighbours that both still have to try have the same bits, so all levels can be flooded at once.
    """
    around, width = neighbourhood(connectivity), values.shape[2]
    for bit in reversed(range(8 * values.dtype.itemsize)):
        values = minimum(dilate_planes(values, around), limit)
        trying, seeds = pack_above(classify(values, dilate_planes(values, around), limit, bit), 0, 1)
        values = lift(values, unpack(keep_seeded(trying, seeds, seeds, width, connectivity), width), bit)
    return values


def _has_nan(planes: Buffer) -> bool:
    summary = summarise(as_pixels(planes), Region.whole(planes))
    return bool(np.any(summary.finite + summary.infinite < summary.pixels))


def reconstruct(
    marker: Image,
    limit: Image,
    *,
    connectivity: int = 8,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """Dilate `marker` again and again, never above `limit`, until nothing changes.

    For two bool images the result is the objects of `limit` that `marker` touches. Otherwise each pixel
    gets the highest level that can flow to it from the marker, in the dtype that holds both images, as in
    Vincent, "Morphological grayscale reconstruction in image analysis", 1993. Only bool images can be tiled.

    Parameters
    ----------
    marker : array
        Where it is above `limit`, it is first lowered to it.
    limit : array
        Of the same shape. Neither may hold NaN.
    connectivity : {8, 4}
        Which neighbours a level flows to.

    Examples
    --------
    >>> gv.morphology.reconstruct([[0, 7, 0, 0, 0]], [[5, 9, 3, 8, 1]])
    array([[5, 7, 3, 3, 1]])
    """
    connectivity = checked_connectivity(connectivity)
    dtype = np.result_type(operand(marker, "marker").dtype, operand(limit, "limit").dtype)
    binary = dtype.kind == "b"

    def run(tile: Tile, start: Buffer, ceiling: Buffer) -> Buffer:
        ceiling = astype(ceiling, dtype)
        values = minimum(astype(start, dtype), ceiling)
        if binary:
            return seeded_planes(tile, ceiling, values, connectivity)
        if dtype.kind == "f" and _has_nan(values):
            raise checks.missing_data("reconstruct")
        return _reconstruct_grey(values, ceiling, connectivity)

    operation = Operation(
        "reconstruct" if binary else "reconstruct of grey images",
        run,
        halo=(0, 0) if binary else None,
        outputs=Output(dtype),
        surveys=int(binary),
        accepts="exact",
        footprint=16 + 7 * dtype.itemsize,
    )
    others = {"limit": limit}
    return apply(
        operation, marker, device=device, channel_axis=channel_axis, out=out, others=others, name="marker"
    )
