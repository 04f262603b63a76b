"""What each format can hold, and an array brought into it without loss or not at all."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._blocks import is_lazy


@dataclass(frozen=True)
class Target:
    """A format to write. One without `dtypes` holds any array, and can be written in pieces."""

    format: str
    dtypes: tuple[type, ...] = ()
    channels: tuple[int, ...] = (1, 3)
    longest_side: int = 2**31 - 1


_DEEP = (np.uint8, np.uint16)
_JPEG, _TIFF = Target("JPEG", (np.uint8,), longest_side=65500), Target("TIFF")
TARGETS = {
    ".png": Target("PNG", (np.bool, *_DEEP), (1, 2, 3, 4), 1_000_000),
    ".jpg": _JPEG,
    ".jpeg": _JPEG,
    ".tif": _TIFF,
    ".tiff": _TIFF,
    ".pbm": Target("PNM", (np.bool,), (1,)),
    ".pgm": Target("PNM", _DEEP, (1,)),
    ".ppm": Target("PNM", _DEEP, (3,)),
    ".pnm": Target("PNM", (np.bool, *_DEEP)),
    ".pfm": Target("PNM", (np.float32,)),
    ".bmp": Target("BMP", (np.bool, np.uint8)),
    ".webp": Target("WebP", (np.uint8,), (1, 3, 4), 16383),
    ".npy": Target("NPY"),
    ".zarr": Target("Zarr"),
}


def suffix_of(path: str) -> str:
    return os.path.splitext(os.path.normpath(path))[1].lower()


def target_of(path: str) -> Target:
    if (suffix := suffix_of(path)) not in TARGETS:
        raise ValueError(f"cannot tell the format of {path} from its suffix; use one of {', '.join(TARGETS)}")
    return TARGETS[suffix]


def check_layout(path: str, shape: tuple[int, ...], channels: bool) -> None:
    """For a format of one picture."""
    target, count = target_of(path), shape[-1] if channels else 1
    if len(shape) > 2 + channels:
        problem = "one picture, not a stack"
    elif count not in target.channels:
        problem = f"{' or '.join(map(str, target.channels))} channels, not {count}"
    elif max(shape[:2]) > target.longest_side:
        problem = f"at most {target.longest_side:,} pixels a side"
    else:
        return
    raise ValueError(
        f"cannot write an image of shape {shape} to {path}: {suffix_of(path)} holds {problem}; use .tif"
    )


def exactly(image: np.ndarray, target: Target) -> np.ndarray | None:
    """The image in a dtype of the format, if one holds every value. True becomes white."""
    if image.dtype == bool:
        if np.bool in target.dtypes and image.ndim == 2:
            return image
        if np.uint8 in target.dtypes:
            return image * np.uint8(255)
    elif image.dtype in target.dtypes:
        return image
    for dtype in target.dtypes:
        if dtype is not np.bool or len(target.dtypes) == 1:
            with np.errstate(invalid="ignore", over="ignore"):
                converted: np.ndarray = image.real.astype(dtype)
            if np.array_equal(converted, image, equal_nan=True):
                return converted
    return None


def fitted(path: str, image: np.ndarray) -> np.ndarray:
    target = target_of(path)
    if (converted := exactly(image, target)) is not None:
        return converted
    finite = image.real[np.isfinite(image)]
    found = [f"values from {finite.min():.6g} to {finite.max():.6g}"] if finite.size else []
    found += ["missing or infinite pixels"] * (finite.size < image.size)
    raise ValueError(
        f"cannot write a {image.dtype} image with {' and '.join(found)} to {path} without loss: "
        f"{suffix_of(path)} holds {', '.join(np.dtype(each).name for each in target.dtypes)}; "
        "scale and round it to one of those, or use .tif or .npy"
    )


def _fill(image: np.ndarray, dtype: np.dtype, value: Any) -> np.ndarray:
    return np.ma.filled(image.astype(dtype), value)


def _is_masked(image: Any) -> bool:
    return isinstance(image._meta, np.ma.MaskedArray) if is_lazy(image) else np.ma.is_masked(image)


def with_nan(image: Any) -> Any:
    """A plain array that has NaN where the image is masked."""
    if not _is_masked(image):
        return image if is_lazy(image) else np.asarray(image)
    return _filled(image, np.result_type(image.dtype, np.float32), np.nan)


def _filled(image: Any, dtype: np.dtype, value: Any) -> Any:
    if not is_lazy(image):
        return _fill(image, dtype, value)
    return image.map_blocks(_fill, dtype, value, meta=np.empty((0,) * image.ndim, dtype))


def with_nodata(image: Any, preferred: float | None) -> tuple[Any, float | None]:
    """A plain array, and the value that stands for missing pixels in it, which no valid pixel has."""
    floating = image.dtype.kind in "fc"
    if _is_masked(image) and not is_lazy(image) and image.dtype != bool:
        limits = () if floating else (np.iinfo(image.dtype).max, np.iinfo(image.dtype).min)
        for value in (preferred, *limits) if preferred is not None else limits:
            with np.errstate(invalid="ignore", over="ignore"):
                stored = np.array(value).astype(image.dtype)
            if (
                np.isclose(stored, value, rtol=1e-6 * floating, atol=0)
                and not (image.compressed() == stored).any()
            ):
                return image.filled(stored), stored.item()
    if _is_masked(image) and image.dtype.itemsize < 8 and not floating:
        wider = np.dtype("u1" if image.dtype == bool else f"{image.dtype.kind}{2 * image.dtype.itemsize}")
        return _filled(image, wider, np.iinfo(wider).max), np.iinfo(wider).max
    image = with_nan(image)
    return image, np.nan if image.dtype.kind == "f" and (is_lazy(image) or np.isnan(image.min())) else None
