"""For the functions that return a recipe for an image rather than the image: thresholds and palettes."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ..io._blocks import is_lazy
from . import outputs
from .inputs import Picture
from .jobs import Job

# Is given the job, its picture, the method's name, its result and its device. None leaves nothing to save.
Ending = Callable[[Job, Picture, str, Any, str | None], Any]


def apply_threshold(job: Job, picture: Picture, method: str, result: Any, device: str | None) -> Any:
    from ..color import to_gray

    if isinstance(result, Mapping):
        return result
    if result.dtype == bool:
        return ~result if method == "document" else result
    grey = picture.again()
    if picture.channel_axis is not None:
        grey = to_gray(grey, channel_axis=picture.channel_axis, device=device)
    if result.shape == grey.shape:
        return grey > result
    if job.output is None or job.output.lower().endswith(".json"):
        return result
    levels = np.asarray(result)
    outputs.report(job.source, levels)
    if levels.ndim == grey.ndim - 2:
        return grey > levels[..., None, None]
    classes = sum((grey > level[..., None, None]).astype(np.float32) for level in np.moveaxis(levels, -1, 0))
    return np.where(np.isnan(grey), np.float32(np.nan), classes)


def apply_palette(job: Job, picture: Picture, method: str, result: Any, device: str | None) -> Any:
    if not isinstance(result, tuple):
        return result
    indices, palette = result[0], np.asarray(result[1])
    if picture.info.dtype.kind == "u" and np.isfinite(palette).all():
        palette = np.rint(palette).astype(picture.info.dtype)

    def paint(numbers: Any, colors: np.ndarray) -> Any:
        if colors.ndim > 2:
            return np.stack([paint(*page) for page in zip(numbers, colors, strict=True)])
        if is_lazy(numbers):
            chunks = (*numbers.chunks, colors.shape[1:])
            return numbers.map_blocks(colors.__getitem__, new_axis=2, chunks=chunks, dtype=colors.dtype)
        return colors[numbers]

    return paint(indices, palette)
