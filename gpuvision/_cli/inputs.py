"""An input file as the methods get it: without alpha, and with NaN where the file has no data."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from .. import io
from .._core.axes import find_channels
from ..io._blocks import is_lazy, optional
from ..io._read import MAX_BYTES
from ..io._source import Path
from ..io._targets import with_nan


@dataclass(frozen=True)
class Picture:
    image: Any
    channel_axis: int | None
    info: io.Info

    @property
    def plain(self) -> tuple[int, ...]:
        """The shape without the channels."""
        return tuple(n for axis, n in enumerate(self.image.shape) if axis != self.channel_axis)

    def again(self) -> Any:
        """The image for a second use. Dask then reads it anew, and does not keep it from the first."""
        return optional("dask.graph_manipulation").clone(self.image) if is_lazy(self.image) else self.image


def _only(image: Any, axis: int, part: int | slice) -> Any:
    return image[(*[slice(None)] * axis, part)]


def load(
    path: Path,
    *,
    page: int | None = None,
    band: int | None = None,
    nodata: bool = True,
    channel_axis: Any = "auto",
    chunks: int | None = None,
    max_bytes: float = MAX_BYTES,
) -> Picture:
    """With `chunks`, the image is a Dask array."""
    info = io.info(path, page=page)
    masked = nodata and info.masked
    if chunks is None:
        image = io.read(path, page=page, masked=masked, max_bytes=max_bytes)
    else:
        image = io.read_lazy(path, page=page, masked=masked, chunks=chunks, max_bytes=max_bytes)
    axis = find_channels(image.shape, info.channel_axis if channel_axis == "auto" else channel_axis)
    count = 1 if axis is None else image.shape[axis]
    if band is not None and not 0 <= band < count:
        raise ValueError(f"there is no band {band}: the bands are 0 to {count - 1}")
    if axis is not None and (band is not None or count - info.alpha == 1):
        image, axis = _only(image, axis, band or 0), None
    elif axis is not None and info.alpha:
        image = _only(image, axis, slice(0, -1))
    return Picture(with_nan(image), axis, info)
