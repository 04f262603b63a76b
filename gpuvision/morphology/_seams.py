"""Joins the components of tiles across their seams, on the host, from the labels along each tile's rim.

Tiles are known by the place of their cores, which form a grid. Each function merges one survey.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ._components import MAX_LABEL

Corner = tuple[int, int]


class Rim(NamedTuple):
    """What one plane of one tile reports."""

    corner: Corner
    sides: Sequence[np.ndarray]  # the labels along the top, bottom, left and right
    labels: np.ndarray  # those of them that are objects, ascending
    values: np.ndarray  # for `total_tallies` an entry for each of `labels`, otherwise `labels_so_far`


class Numbering(NamedTuple):
    """How one plane of one tile turns its labels into the whole image's."""

    offsets: np.ndarray  # for each row, what to add to the rank of a component that begins there
    absorbed: np.ndarray  # labels of parts of components that begin elsewhere, which have no rank
    numbers: np.ndarray  # what those become


def _components(rims: Sequence[Rim], connectivity: int) -> list[np.ndarray]:
    """For each rim's `labels`, the numbers from 0 of the components in the whole image."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    starts = np.cumsum([0, *(len(rim.labels) for rim in rims)])
    seams: dict[tuple[int, int], tuple[list, list]] = {}  # (axis, position): the sides before it and after it
    for rim, start in zip(rims, starts, strict=False):
        nodes = [np.where(side > 0, start + np.searchsorted(rim.labels, side), -1) for side in rim.sides]
        for axis, extent in enumerate((len(rim.sides[2]), len(rim.sides[0]))):
            near, along = rim.corner[axis], rim.corner[1 - axis]
            seams.setdefault((axis, near), ([], []))[1].append((along, nodes[2 * axis]))
            seams.setdefault((axis, near + extent), ([], []))[0].append((along, nodes[2 * axis + 1]))
    links = [np.empty((2, 0), np.int64)]
    for sides in filter(all, seams.values()):
        a, b = (np.concatenate([nodes for _, nodes in sorted(side, key=lambda s: s[0])]) for side in sides)
        for pair in [(a, b), (a[1:], b[:-1]), (a[:-1], b[1:])][: 3 if connectivity == 8 else 1]:
            both = np.stack(pair)
            links.append(both[:, (both >= 0).all(0)])
    source, target = np.concatenate(links, 1)
    graph = coo_array((np.ones(len(source), bool), (source, target)), shape=(starts[-1] + 1,) * 2)
    return np.split(connected_components(graph, directed=False)[1][:-1], starts[1:-1])


def total_tallies(rims: Sequence[Rim], connectivity: int) -> dict[Corner, tuple[np.ndarray, np.ndarray]]:
    """Each tile's labels on the rim, with the sums of `values` over their whole components."""
    components = _components(rims, connectivity)
    totals = np.bincount(np.concatenate(components), np.concatenate([rim.values for rim in rims]))
    return {rim.corner: (rim.labels, totals[own]) for rim, own in zip(rims, components, strict=True)}


def total_count(rims: Sequence[Rim], connectivity: int) -> int:
    components = np.concatenate(_components(rims, connectivity))
    return sum(int(rim.values[-1]) for rim in rims) - len(components) + len(np.unique(components))


def raster_numbering(rims: Sequence[Rim], connectivity: int) -> dict[Corner, Numbering]:
    """Numbers components by their first pixels: by row, then by tile, then by the order within the tile."""
    components = _components(rims, connectivity)
    splits = np.cumsum([len(own) for own in components])[:-1]
    lefts = sorted({rim.corner[1] for rim in rims})
    rows = [np.searchsorted(rim.values, rim.labels) for rim in rims]
    places = [
        (rim.corner[0] + row) * len(lefts) + lefts.index(rim.corner[1])
        for rim, row in zip(rims, rows, strict=True)
    ]
    component, order = np.concatenate(components), np.argsort(np.concatenate(places), kind="stable")
    leaders = order[np.unique(component[order], return_index=True)[1]]
    follows = np.ones(len(component), bool)
    follows[leaders] = False
    absorbed = np.split(follows, splits)

    begun = np.zeros((max(rim.corner[0] + len(rim.values) for rim in rims), len(lefts)), np.int64)
    cells = [
        (slice(rim.corner[0], rim.corner[0] + len(rim.values)), lefts.index(rim.corner[1])) for rim in rims
    ]
    for rim, row, gone, cell in zip(rims, rows, absorbed, cells, strict=True):
        begun[cell] = np.diff(rim.values, prepend=0) - np.bincount(row[gone], minlength=len(rim.values))
    running = np.cumsum(begun).reshape(begun.shape)
    if running[-1, -1] > MAX_LABEL:
        raise ValueError(f"the image has {running[-1, -1]:,} objects, but int32 labels end at {MAX_LABEL:,}")
    offsets = [running[cell] - np.cumsum(begun[cell]) for cell in cells]

    own_numbers = [
        rim.labels - np.cumsum(gone) + offset[row]
        for rim, row, gone, offset in zip(rims, rows, absorbed, offsets, strict=True)
    ]
    numbers = np.concatenate(own_numbers)[leaders]
    return {
        rim.corner: Numbering(offset, rim.labels[gone], numbers[own[gone]])
        for rim, offset, gone, own in zip(rims, offsets, absorbed, components, strict=True)
    }


def renumbering(numbering: Numbering, so_far: np.ndarray) -> np.ndarray:
    """The table from a tile's labels to the whole image's."""
    ranked = np.ones(so_far[-1] + 1, bool)
    ranked[0] = ranked[numbering.absorbed] = False
    table = np.cumsum(ranked)
    table[1:] += np.repeat(numbering.offsets, np.diff(so_far, prepend=0))
    table[numbering.absorbed] = numbering.numbers
    return table
