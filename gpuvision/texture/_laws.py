"""Laws' texture energy."""

from __future__ import annotations

import numpy as np

from .._backends.selection import DeviceSpec
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.operation import Operation, Output
from ._arguments import Names, checked_features, checked_window
from ._window import Descriptor, counted, mean_maps

_VECTORS = {
    "L5": (1, 4, 6, 4, 1),
    "E5": (-1, -2, 0, 2, 1),
    "S5": (-1, 0, 2, 0, -1),
    "W5": (-1, 2, 0, -2, 1),
    "R5": (1, -4, 6, -4, 1),
}
_MASKS = {
    first + second: (*down, *across, sum(down) * sum(across))
    for first, down in _VECTORS.items()
    for second, across in _VECTORS.items()
}
_DEFAULT_FEATURES = ("L5L5", "L5E5", "L5R5", "E5L5", "E5E5", "E5R5", "R5L5", "R5E5", "R5R5")


def _sample(pixels: np.ndarray, settings: np.ndarray) -> np.ndarray:
    from scipy.ndimage import correlate1d

    responses = [
        correlate1d(correlate1d(pixels, mask[:5], 0, np.float64), mask[5:10], 1)[2:-2, 2:-2]
        for mask in settings.reshape(3, -1)
    ]
    return counted(*np.abs(responses))


_DESCRIPTOR = Descriptor(1, 2, _sample)


def laws_energy(
    image: Image,
    window: int = 15,
    *,
    features: Names = _DEFAULT_FEATURES,
    mask: Image | None = None,
    channel_axis: ChannelAxis = "auto",
    device: DeviceSpec = None,
) -> dict[str, Image]:
    """Maps of the mean absolute response to 5×5 masks over each window.

    After Laws, "Rapid texture identification", 1980, whose energy is the sum and not the mean. Only pixels
    whose whole mask lies on valid pixels of the image count. With none, the result is NaN.

    Parameters
    ----------
    window : int
        The side, odd and from 5 to 101.
    features : names
        Two of L5 (1, 4, 6, 4, 1), E5 (-1, -2, 0, 2, 1), S5 (-1, 0, 2, 0, -1), W5 (-1, 2, 0, -2, 1) and
        R5 (1, -4, 6, -4, 1): the weights down the columns and then along the rows, such as ``"E5L5"``. By
        default the nine from L5, E5 and R5. None gives all 25.
    mask : bool array, optional
        True where valid. NaN and infinities are never valid.

    Examples
    --------
    >>> ramp = np.tile(np.arange(9), (9, 1))
    >>> maps = gv.texture.laws_energy(ramp, 5)
    >>> float(maps["L5E5"][4, 4]), float(maps["E5L5"][4, 4])
    (128.0, 0.0)
    """
    window, names = checked_window(window, 5), checked_features(features, _MASKS)
    masks = np.array([_MASKS[name] for name in names], np.float64)
    operation = Operation(
        "laws_energy",
        lambda tile, planes: mean_maps(planes, _DESCRIPTOR, window, masks),
        halo=(window // 2 + 2,) * 2,
        outputs=(Output(),) * len(names),
        channels="grey",
        footprint=16 + 4 * len(names),
    )
    maps = apply(operation, image, device=device, channel_axis=channel_axis, mask=mask)
    return dict(zip(names, maps, strict=True))
