"""A labelled contact sheet."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from PIL import Image, ImageDraw, ImageFont

_COLUMNS, _CAPTION, _GAP = 3, 30, 8
_PAPER, _INK = 24, 235


def _grey_levels(values: np.ndarray) -> np.ndarray:
    if values.dtype == bool:
        return np.where(values, 255, 0).astype(np.uint8)
    low, high = np.nanpercentile(values, [0.2, 99.8])
    return np.nan_to_num(255 * (values - low) / (high - low or 1)).clip(0, 255).round().astype(np.uint8)


def contact_sheet(panels: Mapping[str, np.ndarray], side: int = 520) -> np.ndarray:
    """Grey images of about one size under their captions, each stretched to its own range."""
    height, width = next(iter(panels.values())).shape
    zoom = side / max(height, width)
    size = (max(round(width * zoom), 1), max(round(height * zoom), 1))
    across, down = max(size[0], 340) + _GAP, size[1] + _CAPTION + _GAP
    sheet = Image.new("L", (_COLUMNS * across + _GAP, -(-len(panels) // _COLUMNS) * down), _PAPER)
    pen, font = ImageDraw.Draw(sheet), ImageFont.load_default(17)
    for n, (caption, values) in enumerate(panels.items()):
        left, top = n % _COLUMNS * across + _GAP, n // _COLUMNS * down
        pen.text((left, top + 7), caption, _INK, font)
        panel = Image.fromarray(_grey_levels(values)).resize(size, Image.Resampling.LANCZOS)
        sheet.paste(panel, (left, top + _CAPTION))
    return np.asarray(sheet)
