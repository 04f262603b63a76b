"""Co-occurrence features of the window around each pixel."""

from __future__ import annotations

import math
from typing import Any, Literal

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.operation import Operation, Output
from .._core.primitive import primitive
from ._arguments import DIRECTIONS, Names, Offsets, checked_features, checked_offsets, checked_window
from ._counts import fill_count_maps
from ._formulas import FEATURES
from ._map_request import Request
from ._maps_reference import reference_maps
from ._quantize import Quantizer
from ._sums import fill_sum_maps

_MAX_LEVELS = 256
_MAX_STEP = 4096
_MAX_MERGED_PAIRS = 1 << 18
_DEFAULT_FEATURES = ("contrast", "homogeneity", "energy", "entropy", "correlation")
_UNSER_FEATURES = {
    "mean": "unser_mean",
    "contrast": "contrast",
    "homogeneity": "homogeneity",
    "entropy": "unser_entropy",
    "energy": "unser_energy",
}

Combine = Literal["mean", "merge"] | None


@primitive(reference_maps)
def _maps(codes: Buffer, request: Request) -> tuple[Buffer, ...]:
    maps = {name: codes.device.empty(request.shape(codes.shape)) for name in request.features}
    fill_sum_maps(codes, request, maps)
    fill_count_maps(codes, request, maps)
    return tuple(maps.values())


def _operation(
    name: str,
    features: tuple[str, ...],
    window: Any,
    offsets: Any,
    quantizer: Quantizer,
    symmetric: Any,
    combine: Any,
    step: Any,
) -> Operation:
    window = checked_window(window)
    request = Request(
        features,
        window,
        checked_offsets(offsets, window),
        quantizer.levels,
        checks.flag("symmetric", symmetric),
        checks.choice("combine", combine, ("mean", "merge", None)),
        checks.integer("step", step, 1, _MAX_STEP),
    )
    if request.most_pairs > _MAX_MERGED_PAIRS:
        raise ValueError(
            f"combine='merge' takes at most {_MAX_MERGED_PAIRS:,} pairs in a window, but these offsets give "
            f"{request.most_pairs:,}; use fewer offsets, a smaller window or combine='mean'"
        )
    return Operation(
        name,
        lambda tile, planes: _maps(quantizer.codes_of(tile, planes), request),
        halo=(window // 2, window // 2),
        outputs=(Output(lead=request.lead, step=request.step),) * len(features),
        surveys=quantizer.surveys,
        align=request.step,
        channels="grey",
        footprint=14 + math.ceil(4 * len(features) * math.prod(request.lead) / request.step**2),
    )


def glcm_maps(
    image: Image,
    window: int = 15,
    *,
    features: Names = _DEFAULT_FEATURES,
    offsets: Offsets = DIRECTIONS,
    levels: int = 32,
    range: tuple[float, float] | None = None,
    symmetric: bool = True,
    combine: Combine = "mean",
    step: int = 1,
    mask: Image | None = None,
    channel_axis: ChannelAxis = "auto",
    device: DeviceSpec = None,
) -> dict[str, Image]:
    """A float32 map for each co-occurrence feature, under its name.

    Each value is that of `glcm` and `glcm_features` on the window around the pixel, with the whole image's
    range. Windows are cut at the border. A window that holds no pair of valid pixels gives NaN.

    Parameters
    ----------
    window : int
        The side, odd and from 3 to 101.
    features : names
        Any of those of `glcm_features`, or None for all. Only what they need is computed.
    offsets, symmetric
        As in `glcm`. Both pixels of a pair lie in the window, so an offset is shorter than its side.
    levels, range, mask
        As in `quantize`, with at most 256 levels.
    combine : {"mean", "merge", None}
        Average each feature over the offsets that have pairs, add the offsets' matrices first (at most
        2**18 pairs in a window), or keep an axis of offsets before the rows.
    step : int
        Compute only ``[::step, ::step]`` of each map. At most 4096.

    Examples
    --------
    >>> stripes = np.tile([0, 1], (4, 3))
    >>> maps = gv.texture.glcm_maps(stripes, 3, levels=2, offsets=[(0, 1), (1, 0)], combine=None)
    >>> maps["contrast"][:, 1, 1], maps["correlation"][:, 1, 1]
    (array([1., 0.], dtype=float32), array([-1.,  1.], dtype=float32))
    """
    names, quantizer = checked_features(features, FEATURES), Quantizer.checked(levels, range, _MAX_LEVELS)
    operation = _operation("glcm_maps", names, window, offsets, quantizer, symmetric, combine, step)
    maps = apply(operation, image, device=device, channel_axis=channel_axis, mask=mask)
    return dict(zip(names, maps, strict=True))


def sum_difference(
    image: Image,
    window: int = 15,
    *,
    features: Names = None,
    offsets: Offsets = DIRECTIONS,
    levels: int = 32,
    range: tuple[float, float] | None = None,
    combine: Combine = "mean",
    step: int = 1,
    mask: Image | None = None,
    channel_axis: ChannelAxis = "auto",
    device: DeviceSpec = None,
) -> dict[str, Image]:
    """Maps from each window's histograms S of i + j and D of i - j, over its pairs of levels i and j.

    After Unser, "Sum and difference histograms for texture classification", 1986.

    Parameters
    ----------
    features : names, optional
        By default all. ``mean``, ``contrast`` and ``homogeneity`` equal those of the symmetric co-occurrence
        matrix. ``entropy`` is the sum of the entropies of S and D, in bits, and ``energy`` is ΣS² · ΣD².
    window, offsets, levels, range, combine, step, mask
        As in `glcm_maps`.

    Examples
    --------
    >>> maps = gv.texture.sum_difference([[0, 1, 0]], 3, levels=2, offsets=[(0, 1)])
    >>> {name: float(values[0, 1]) for name, values in maps.items()}
    {'mean': 0.5, 'contrast': 1.0, 'homogeneity': 0.5, 'entropy': 1.0, 'energy': 0.5}
    """
    names, quantizer = (
        checked_features(features, _UNSER_FEATURES),
        Quantizer.checked(levels, range, _MAX_LEVELS),
    )
    inner = tuple(_UNSER_FEATURES[name] for name in names)
    operation = _operation("sum_difference", inner, window, offsets, quantizer, False, combine, step)
    maps = apply(operation, image, device=device, channel_axis=channel_axis, mask=mask)
    return dict(zip(names, maps, strict=True))
