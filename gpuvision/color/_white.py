"""The value that stands for white."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._backends.device import Buffer
from .._core import checks
from .._core.operation import Tile
from .._core.statistics import survey_summary

_USUAL = np.array([1.0, 255.0, 65535.0])


def checked_data_range(data_range: Any) -> float | None:
    return None if data_range is None else checks.number("data_range", data_range, 1e-30, 1e30)


def usual_white(greatest: np.ndarray) -> np.ndarray:
    """The smallest of 1, 255 and 65535 that holds each value."""
    if np.any(greatest > _USUAL[-1]):
        raise ValueError(
            f"the image holds {np.max(greatest):g}, which is above 65535; pass its white level as data_range"
        )
    return _USUAL[np.searchsorted(_USUAL, greatest)]


def survey_range(tile: Tile, planes: Buffer) -> tuple[np.ndarray, np.ndarray]:
    """The least and the greatest finite value of each image in (N, C, H, W), alpha aside. One survey."""
    count, channels, height, width = planes.shape
    low, high = survey_summary(tile, planes.view((count * channels, height, width)))[:2]
    return low.reshape(count, channels)[:, :3].min(1), high.reshape(count, channels)[:, :3].max(1)


def survey_white(tile: Tile, planes: Buffer, data_range: float | None) -> np.ndarray:
    """The white level of each image in (N, C, H, W). One survey if `data_range` is None."""
    if data_range is not None:
        return np.full(planes.shape[0], data_range)
    return usual_white(survey_range(tile, planes)[1])
