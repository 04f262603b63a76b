"""For a method that cannot take missing pixels: they are filled in, and its result is blank there."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from .._core.checks import missing_data
from .._core.operation import Operation
from ..io._blocks import is_lazy
from .inputs import Picture
from .outputs import parts_of

_OVERLAP = 64


def are_refused(error: BaseException) -> bool:
    return str(error).endswith(str(missing_data("")))


def filling() -> Operation:
    """What `filled` does to each chunk, for the estimate of memory."""
    from ..restoration._inpaint import _OPERATION

    return replace(_OPERATION, halo=(_OVERLAP, _OVERLAP))


def _fill(image: np.ndarray, channel_axis: int | None, level: float, device: str | None) -> np.ndarray:
    """A plane that is missing altogether becomes `level`."""
    from ..restoration import inpaint

    image = image.astype(np.float32)
    spatial = tuple(axis for axis in range(image.ndim) if axis != channel_axis)[-2:]
    empty = np.isnan(image).all(axis=spatial, keepdims=True)
    image = np.where(empty, np.float32(level), image)
    return inpaint(image, channel_axis=channel_axis, device=device) if np.isnan(image).any() else image


def filled(picture: Picture, device: str | None) -> Picture:
    """A streamed image is filled chunk by chunk, from what lies in and near each."""
    valid = np.isfinite(picture.image)
    image: Any = np.where(valid, picture.image, np.float32(np.nan))
    if not (count := int(valid.sum())):
        raise ValueError("every pixel is missing")
    level = float(np.nansum(image, dtype=np.float64)) / count
    settings: dict[str, Any] = {"channel_axis": picture.channel_axis, "level": level, "device": device}
    if not is_lazy(image):
        return replace(picture, image=_fill(image, **settings))
    spatial = [axis for axis in range(image.ndim) if axis != picture.channel_axis][-2:]
    depth = {axis: min(_OVERLAP, image.shape[axis]) for axis in spatial}
    nothing = np.empty((0,) * image.ndim, np.float32)
    return replace(picture, image=image.map_overlap(_fill, depth, "none", meta=nothing, **settings))


def blanked(result: Any, picture: Picture) -> Any:
    each = ~np.isfinite(picture.again())
    anywhere = each if picture.channel_axis is None else each.any(axis=picture.channel_axis)
    parts = parts_of(result)
    for name, part in parts.items():
        if fitting := [gaps for gaps in (each, anywhere) if np.shape(part)[-gaps.ndim :] == gaps.shape]:
            parts[name] = np.where(fitting[0], part.dtype.type(np.nan if part.dtype.kind == "f" else 0), part)
    return parts[""] if "" in parts else parts if isinstance(result, dict) else type(result)(**parts)
