"""The peak signal-to-noise ratio."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .._backends.selection import DeviceSpec, get_device
from .._core.axes import find_channels
from .._core.dispatch import ChannelAxis
from .._core.kinds import Image
from ..color._white import checked_data_range, usual_white
from ._maps import matching


def _decibels(image: np.ndarray, truth: np.ndarray, white: float | None) -> float:
    error = np.subtract(image, truth, dtype=np.float64)
    valid = ~np.isnan(error)
    if not valid.any():
        return math.nan
    power, white = np.mean(np.square(error[valid])), white or float(usual_white(truth[valid].max()))
    return 20 * math.log10(white) - 10 * math.log10(power) if power else math.inf


def psnr(
    image: Image,
    truth: Image,
    *,
    data_range: float | None = None,
    channel_axis: ChannelAxis = "auto",
    device: DeviceSpec = None,
) -> Any:
    """``10 * log10(data_range**2 / mean((image - truth)**2))`` in decibels, and inf for equal images.

    The mean runs over all channels, and leaves out pixels that are NaN or masked in either image. A batch
    gives an array with a value for each image. The sum is taken on the host in float64, whatever the device.

    Parameters
    ----------
    data_range : float, optional
        The white level. By default the smallest of 1, 255 and 65535 that holds the truth, so that a result
        which overshoots is judged on the same scale.

    Examples
    --------
    >>> round(gv.metrics.psnr([[0.1, 0.9]], [[0, 1]]), 3)
    20.0
    """
    white = checked_data_range(data_range)
    if device is not None:
        get_device(device)
    image = matching("image", image)
    pair = [image, matching("truth", truth, image.shape)]
    channel = find_channels(image.shape, channel_axis)
    image, truth = (each[..., None] if channel is None else np.moveaxis(each, channel, -1) for each in pair)
    batch = image.shape[:-3]
    with np.errstate(invalid="ignore", over="ignore"):
        scores = [_decibels(image[index], truth[index], white) for index in np.ndindex(batch)]
    return np.reshape(scores, batch) if batch else scores[0]
