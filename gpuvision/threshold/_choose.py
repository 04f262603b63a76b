"""Runs criteria on the histogram of each image of a caller's array."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .._backends.device import Buffer
from .._backends.host import NUMPY
from .._backends.selection import DeviceSpec
from .._core.axes import find_channels
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image, operand
from .._core.operation import Operation, Output, Tile
from ._edge_pixels import EdgePixels
from ._histogram import SURVEYS, Histogram, survey_histograms

Criterion = Callable[[Histogram], Any] | EdgePixels


def _exact_maximum(image: Image, mask: Image | None, channel_axis: ChannelAxis) -> np.ndarray:
    """Each grey image's largest value before it was rounded to float32, and NaN for colour images."""
    values = operand(image).numpy().astype(np.float64)
    if (channel := find_channels(values.shape, channel_axis)) is not None:
        if values.shape[channel] > 1:
            return np.array(np.nan)
        values = values.squeeze(channel)
    valid = np.isfinite(values) & (True if mask is None else operand(mask).numpy().astype(bool))
    return values.max((-2, -1), where=valid, initial=-np.inf)


def choose(
    name: str,
    criteria: Sequence[Criterion],
    image: Image,
    mask: Image | None,
    channel_axis: ChannelAxis,
    device: DeviceSpec,
    lead: tuple[int, ...] = (),
) -> tuple[Any, ...]:
    """The thresholds that each criterion gives, of shape `lead` for each image."""
    source = operand(image)
    rounded, lazy = not np.can_cast(source.dtype, np.float32), source.lazy
    spatial = sum(isinstance(criterion, EdgePixels) for criterion in criteria)

    def run(tile: Tile, planes: Buffer) -> tuple[np.ndarray, ...]:
        histograms = survey_histograms(tile, planes)
        found = np.empty((len(criteria), len(histograms), *lead))
        flat = np.array([len(histogram.levels) == 1 for histogram in histograms])
        for row, criterion in zip(found, criteria, strict=True):
            if isinstance(criterion, EdgePixels):
                row[:] = criterion.thresholds(tile, planes, histograms)
                continue
            for n, histogram in enumerate(histograms):
                row[n] = criterion(histogram) if len(histogram.levels) > 1 else histogram.high
        if rounded and lazy:  # the exact value is out of reach, so go just above it
            found[:, flat] += 2.0**-24 * np.abs(found[:, flat]) * (found[:, flat] % 1 != 0)
        return flat, *found

    operation = Operation(
        name,
        run,
        halo=(spatial, spatial),
        outputs=(Output(bool, per_image=True), *[Output(np.float64, lead, per_image=True)] * len(criteria)),
        surveys=SURVEYS + EdgePixels.SURVEYS * spatial,
        channels="grey",
    )
    flat, *results = apply(operation, image, device=device, channel_axis=channel_axis, mask=mask)
    if rounded and not lazy and (flat := operand(flat).numpy()).any():
        # An image of one value must get that very value, which float32 may not hold.
        exact = np.where(flat, _exact_maximum(image, mask, channel_axis), np.nan)
        exact = exact.reshape(exact.shape + (1,) * len(lead))
        for n, result in enumerate(results):
            values = np.where(np.isnan(exact), operand(result).numpy(), exact)
            results[n] = source.wrap(NUMPY.upload(values)) if values.shape else values[()]
    return tuple(results)
