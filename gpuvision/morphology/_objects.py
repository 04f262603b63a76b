"""Operations on whole objects, which join across tiles.

Each makes one survey at most. Each reads only `tile.core`, needs no halo, and leaves zeros outside the core.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np

from .._backends.device import Buffer
from .._core import layout
from .._core.layout import Region
from .._core.operation import Tile
from . import _seams
from ._bits import pack, pack_above, unpack
from ._components import flood_bits, label_bits
from ._tables import labels_so_far, look_up, tally

T = TypeVar("T")


def _core(tile: Tile, planes: Buffer) -> Buffer:
    return planes if tile.core == Region.whole(planes) else layout.crop(planes, tile.core)


def _with_halo(tile: Tile, core: Buffer, like: Buffer) -> Buffer:
    if core.shape == like.shape:
        return core
    result = layout.full(core.device, like.shape, 0, core.dtype)
    layout.paste(core, Region.whole(core), result, tile.core.top, tile.core.left)
    return result


def _corner(tile: Tile) -> _seams.Corner:
    return tile.origin[0] + tile.core.top, tile.origin[1] + tile.core.left


def _survey_rims(
    tile: Tile,
    labels: Buffer,
    values: Callable[[int, np.ndarray], np.ndarray],
    merge: Callable[[Sequence[_seams.Rim], int], T],
    connectivity: int,
) -> list[T]:
    """What `merge` makes of each plane's rims. `values` takes a plane's number and its rim's labels."""

    def measure() -> list[_seams.Rim]:
        _, h, w = labels.shape
        regions = Region(0, 0, 1, w), Region(h - 1, 0, h, w), Region(0, 0, h, 1), Region(0, w - 1, h, w)
        strips = [layout.crop(labels, region).numpy() for region in regions]
        rims = []
        for plane in range(labels.shape[0]):
            sides = [strip[plane].flatten() for strip in strips]
            present = np.setdiff1d(np.concatenate(sides), [0])
            rims.append(_seams.Rim(_corner(tile), sides, present, values(plane, present)))
        return rims

    def merge_planes(parts: list[Any]) -> list[T]:
        return [merge(rims, connectivity) for rims in zip(*parts, strict=True)]

    return tile.survey(measure, merge_planes)


def label_planes(tile: Tile, planes: Buffer, connectivity: int = 8) -> Buffer:
    labels = label_bits(pack(_core(tile, planes)), tile.core.shape[1], connectivity)
    if not tile.is_whole:
        so_far = labels_so_far(labels)
        found = _survey_rims(tile, labels, lambda n, _: so_far[n], _seams.raster_numbering, connectivity)
        tables = [_seams.renumbering(each[_corner(tile)], so_far[n]) for n, each in enumerate(found)]
        labels = look_up(labels, tables, np.int32)
    return _with_halo(tile, labels, planes)


def count_planes(tile: Tile, planes: Buffer, connectivity: int = 8) -> np.ndarray:
    labels = label_bits(pack(_core(tile, planes)), tile.core.shape[1], connectivity)
    so_far = labels_so_far(labels)
    if tile.is_whole:
        return so_far[:, -1]
    return np.array(_survey_rims(tile, labels, lambda n, _: so_far[n], _seams.total_count, connectivity))


def _keep_marked(tile: Tile, bits: Buffer, marked: Buffer, least: int, connectivity: int) -> Buffer:
    """The core's objects that hold at least `least` marked pixels, which is 1 or more."""
    labels = label_bits(bits, tile.core.shape[1], connectivity)
    tallies = tally(labels, marked)
    if not tile.is_whole:
        found = _survey_rims(tile, labels, lambda n, rim: tallies[n][rim], _seams.total_tallies, connectivity)
        for own, each in zip(tallies, found, strict=True):
            rim, totals = each[_corner(tile)]
            own[rim] = totals
    return look_up(labels, [own >= least for own in tallies], bool)


def remove_small_planes(tile: Tile, planes: Buffer, min_size: int, connectivity: int = 8) -> Buffer:
    bits = pack(_core(tile, planes))
    return _with_halo(tile, _keep_marked(tile, bits, bits, max(min_size, 1), connectivity), planes)


def _flood(tile: Tile, limit: Buffer, seeds: Buffer, connectivity: int) -> Buffer:
    if not tile.is_whole:
        return _keep_marked(tile, limit, seeds, 1, connectivity)
    width = tile.core.shape[1]
    return unpack(flood_bits(limit, seeds, width, connectivity), width)


def flood_planes(tile: Tile, planes: Buffer, low: float, high: float, connectivity: int = 8) -> Buffer:
    """The pixels above `low` that are connected, through such pixels, to one above `high`."""
    return _with_halo(tile, _flood(tile, *pack_above(_core(tile, planes), low, high), connectivity), planes)


def seeded_planes(tile: Tile, limit: Buffer, seeds: Buffer, connectivity: int = 8) -> Buffer:
    """The objects of `limit` that hold a seed. All seeds must lie on objects."""
    return _with_halo(
        tile, _flood(tile, pack(_core(tile, limit)), pack(_core(tile, seeds)), connectivity), limit
    )
