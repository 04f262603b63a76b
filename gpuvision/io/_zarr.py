"""Zarr folders, versions 2 and 3: an array, a group of one array, or an OME-Zarr pyramid."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ._blocks import TILE, optional, store, tiled
from ._npy import check_picture
from ._source import Info, Refused, Source, Window


def _only_array(group: Any) -> Any:
    attributes = dict(group.attrs)
    if pyramids := attributes.get("ome", attributes).get("multiscales"):
        return group[pyramids[0]["datasets"][0]["path"]]
    names = sorted(group.array_keys())
    if len(names) != 1:
        raise Refused(f"is a Zarr group with the arrays {names}; give the folder of one array")
    return group[names[0]]


class Zarr(Source):
    def __init__(self, path: str) -> None:
        super().__init__(path)
        zarr = optional("zarr")
        found = zarr.open(Path(path), mode="r")
        grouped = isinstance(found, zarr.Group)
        self._array = array = _only_array(found) if grouped else found
        check_picture(array.shape, array.dtype)
        axes = getattr(array.metadata, "dimension_names", None) or array.attrs.get("_ARRAY_DIMENSIONS") or ()
        known: dict[tuple[str, ...], Any] = {("y", "x"): None, ("x", "channel"): -1}
        self.block = array.chunks
        self.info = Info(
            "Zarr",
            array.shape,
            array.dtype.newbyteorder("="),
            channel_axis=known.get(tuple(axes[-2:]), "auto" if array.ndim > 2 else None),
            names=tuple(array.attrs.get("names", ())),
        )

    def read(self, window: Window) -> np.ndarray:
        return self._array[window].astype(self.info.dtype, copy=False)


def write_zarr(folder: str, image: Any, channels: bool, names: Sequence[str]) -> None:
    lead = image.ndim - 2 - channels
    size = (min(n, 2 * TILE) for n in image.shape[lead : lead + 2])
    array = optional("zarr").create_array(
        Path(folder),
        shape=image.shape,
        dtype=image.dtype,
        chunks=(*[1] * lead, *size, *image.shape[lead + 2 :]),
        dimension_names=(*[None] * lead, "y", "x", *["channel"] * channels),
        attributes={"names": list(names)} if names else None,
    )
    store(tiled(image, lead), array.__setitem__)
