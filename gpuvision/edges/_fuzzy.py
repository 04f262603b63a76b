"""Shen's fuzzy edge detector, from the image to a thin map."""

from __future__ import annotations

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.borders import Border
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.operation import Operation, Output, Tile
from . import _fuzzy_cleanup as cleanup
from ._fuzzy_model import FuzzyModel, checked_model
from ._fuzzy_strength import strength_planes, strength_reach
from ._fuzzy_threshold import automatic_thresholds


def fuzzy(
    image: Image,
    model: FuzzyModel | str | None = None,
    *,
    suppression: float = 0.8,
    window: int = 5,
    continuity: int = 5,
    continuity_ratio: float = 0.8,
    remove_isolated: bool = True,
    thin: bool = True,
    mode: str = "reflect",
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """Edges by Shen's fuzzy detector: `fuzzy_strength`, a threshold and four stages of clean-up.

    Chapters 3 and 4 of Shen, "Applying weighted generalized mean aggregation and learning rule to edge
    detection of images" (thesis, 2013), whose settings are the defaults. The thinning is Holt's, not the one
    that the thesis cites, and keeps the darker pixel of a pair.

    Parameters
    ----------
    model : FuzzyModel or {"linear", "quadratic", "interval"}, optional
        From `train_fuzzy`, or a method with its default settings. By default, the linear method with a
        threshold that is chosen from each image.
    suppression : float
        From 0 to 1. A pixel must reach this share of the greatest strength along the strength's slope.
    window : int
        The length of that line, odd and up to 31.
    continuity : int
        From 0 to 100 rounds in which a pixel comes back if it is nearly as strong as the edges beside it.
    continuity_ratio : float
        From 0 to 1: the share of their mean that it needs with eight of them. Each one fewer adds 0.02.
    remove_isolated : bool
        Drop pixels that touch no other, or have just one other within 5×5.
    thin : bool
        Thin bands of up to 16 pixels to one.

    Examples
    --------
    >>> image, truth = gv.data.step(32)
    >>> np.array_equal(gv.edges.fuzzy(image), truth)
    True
    """
    chosen, border = checked_model(model), Border.checked(mode, cval)
    suppression = checks.number("suppression", suppression, 0, 1)
    reach = checks.integer("window", window, 1, 31, odd=True) // 2
    continuity = checks.integer("continuity", continuity, 0, 100)
    continuity_ratio = checks.number("continuity_ratio", continuity_ratio, 0, 1)
    remove_isolated, thin = checks.flag("remove_isolated", remove_isolated), checks.flag("thin", thin)

    def run(tile: Tile, planes: Buffer) -> Buffer:
        strength, filtered, values = strength_planes(tile, planes, chosen, border, "fuzzy")
        if chosen.threshold is None:
            thresholds = automatic_thresholds(tile, planes, strength, chosen, values)
        else:
            thresholds = np.full(planes.shape[0], chosen.threshold)
        outside = Border(border.mode)
        strong = cleanup.suppress(strength, thresholds.astype(np.float32), suppression, reach, outside)
        for _ in range(continuity):
            strong = cleanup.reconnect(strength, strong, continuity_ratio, outside)
        edges = cleanup.mark(strong, remove_isolated, outside)
        return cleanup.thinned(edges, filtered, outside) if thin else edges

    halo = strength_reach(chosen) + max(reach, 1) + continuity + 2 + thin * cleanup.THINNING_REACH
    operation = Operation(
        "fuzzy",
        run,
        halo=None if thin and border.wraps else (halo, halo),  # thinning does not wrap
        outputs=Output(bool),
        wraps=border.wraps,
        surveys=4 if chosen.threshold is None else 1,
        channels="grey",
        footprint=24,
    )
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)
