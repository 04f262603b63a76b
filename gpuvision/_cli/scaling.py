"""Brings a result into a format of whole numbers, and says what that did to it."""

from __future__ import annotations

import numpy as np

from ..io._targets import Target, exactly

Span = tuple[float, float]


def _white(original: np.ndarray | None, image: np.ndarray, valid: np.ndarray, dtype: np.dtype) -> int | None:
    """The input's white level, if the result is still that picture: smoothed, say, but not a derivative."""
    if original is None or dtype not in (np.uint8, np.uint16) or original.shape != image.shape:
        return None
    before = float(np.nanmean(original, dtype=np.float64))
    spread = float(np.nanmax(original)) - float(np.nanmin(original))
    kept = abs(float(valid.mean(dtype=np.float64)) - before) <= 0.1 * min(spread, before) + 1e-3 * before
    return np.iinfo(dtype).max if kept else None


def fit(
    image: np.ndarray, target: Target, span: Span | None, original: np.ndarray | None, stored: np.dtype
) -> tuple[np.ndarray, str]:
    """The image for a format, and a remark if values changed. `span` fixes what becomes black and white.

    `original` is the input, for a method that can leave a picture in its own values; `stored` is its dtype
    in the file.
    """
    if image.dtype.kind == "c":
        raise ValueError("the result is complex; write it to .npy or .tif")
    if image.dtype == bool or np.uint8 not in target.dtypes:
        return image, ""
    if span is None and image.dtype.kind != "f" and (same := exactly(image, target)) is not None:
        return same, ""
    finite = np.isfinite(image)
    valid = image if finite.all() else image[finite]
    if not valid.size:
        return np.zeros(image.shape, np.uint8), "no pixel has a value, so all are black"
    low, high = float(valid.min()), float(valid.max())
    white = None if span else _white(original, image, valid, stored)
    if white and np.dtype(stored).type not in target.dtypes:  # 12 bits in 16 would come out black
        white = None
    if span is None:
        span = (0, white) if white else (low, high) if high > low else (min(low, 0), max(high, 255))
    top = white or 255
    levels = np.rint((image.astype(np.float64) - span[0]) * (top / (span[1] - span[0])))
    clipped = np.count_nonzero(finite & ((levels < 0) | (levels > top)))
    remark = f"scaled {span[0]:.6g}..{span[1]:.6g} to 0..{top}"
    if white:
        remark = f"rounded to {top.bit_length()} bits on the input's scale, 0..{top}"
    if clipped:
        remark += (
            f"; clipped {100 * clipped / image.size:.2g}% of the values, which span {low:.6g}..{high:.6g}"
        )
    if valid.size < image.size:
        remark += "; missing pixels are black"
    return np.where(finite, levels.clip(0, top), 0).astype(np.min_scalar_type(top)), remark
