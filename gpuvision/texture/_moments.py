"""The mean, deviation, skewness and kurtosis of the window around each pixel."""

from __future__ import annotations

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.operation import Operation, Output, Tile
from .._core.statistics import survey_summary
from ._arguments import Names, checked_features, checked_window
from ._window import MOMENTS, Descriptor, window_maps

_FEATURES = ("mean", "std", "skewness", "kurtosis")


def _sample(pixels: np.ndarray, settings: np.ndarray) -> np.ndarray:
    """The count, the mean, and the sums of the second, third and fourth powers about it."""
    fields = np.zeros((5, *pixels.shape))
    fields[0] = valid = np.isfinite(pixels)
    fields[1] = np.where(valid, pixels, 0)
    return fields


def _merge(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    total = a + b
    start = np.where(a[0] > 0, a[1], b[1])
    total[1] = start + (b[1] - start) * b[0] / np.maximum(total[0], 1)
    for n, mean, second, third, _ in (a, b):
        by = mean - total[1]
        moved = n * by * by
        total[2] += moved
        total[3] += by * (3 * second + moved)
        total[4] += by * (4 * third + by * (6 * second + moved))
    return total


def _finish(sums: np.ndarray) -> list[np.ndarray]:
    variance, third, fourth = sums[2:] / sums[0]
    deviation, varies = np.sqrt(variance), variance > 0
    skewness, kurtosis = third / (variance * deviation), fourth / variance**2
    return [sums[1], deviation, np.where(varies, skewness, 0), np.where(varies, kurtosis, 0)]


_DESCRIPTOR = Descriptor(0, 0, _sample, _finish, _merge, MOMENTS, fields=6)


def local_moments(
    image: Image,
    window: int = 15,
    *,
    features: Names = None,
    mask: Image | None = None,
    channel_axis: ChannelAxis = "auto",
    device: DeviceSpec = None,
) -> dict[str, Image]:
    """Maps of the moments of the valid pixels in each window.

    Windows are cut at the border, and give NaN if they hold no valid pixel.

    Parameters
    ----------
    window : int
        The side, odd and from 3 to 101.
    features : names, optional
        By default all: ``mean``, ``std`` (over N, not N - 1), ``skewness`` and ``kurtosis`` (3 for a normal
        distribution). A flat window has a skewness and a kurtosis of 0.
    mask : bool array, optional
        True where valid. NaN and infinities are never valid.

    Examples
    --------
    >>> maps = gv.texture.local_moments([[1, 3, np.nan]], 3)
    >>> {name: float(values[0, 1]) for name, values in maps.items()}
    {'mean': 2.0, 'std': 1.0, 'skewness': 0.0, 'kurtosis': 1.0}
    """
    window, names = checked_window(window), checked_features(features, _FEATURES)

    def run(tile: Tile, planes: Buffer) -> tuple[Buffer, ...]:
        low, high = survey_summary(tile, planes)[:2]
        exponent = np.frexp(np.maximum(np.maximum(-low, high), 0))[1]
        scale = np.exp2(np.clip(24 - exponent, -120, 120))  # fourth powers then fit float32 at any gain
        return window_maps(planes, _DESCRIPTOR, window, scale[:, None], [*map(_FEATURES.index, names)])

    halo, outputs = (window // 2,) * 2, (Output(),) * len(names)
    operation = Operation("local_moments", run, halo, outputs, surveys=1, channels="grey", footprint=36)
    maps = apply(operation, image, device=device, channel_axis=channel_axis, mask=mask)
    return dict(zip(names, maps, strict=True))
