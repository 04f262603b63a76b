"""The outlines of objects in photographs."""

from __future__ import annotations

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.dispatch import ChannelAxis, apply
from .._core.elementwise import compare
from .._core.kinds import Image
from .._core.operation import Operation, Output, Tile
from ..color._spaces import check_rgb
from . import _boundary_cues, _boundary_evidence, _boundary_support
from ._boundary_weights import EVIDENCE, SUPPORT

_HALO = _boundary_cues.REACH + _boundary_evidence.REACH + _boundary_support.REACH
_EVIDENCE = np.array([EVIDENCE[feature] for feature in _boundary_evidence.FEATURES], np.float32)
_SUPPORT = np.array([SUPPORT[feature] for feature in _boundary_support.FEATURES], np.float32)


def _operation(name: str, least: float | None) -> Operation:
    def run(tile: Tile, planes: Buffer) -> Buffer:
        frame = _boundary_evidence.frame_beyond(tile, planes)
        evidence = _boundary_evidence.weigh_evidence(
            *_boundary_cues.survey_cues(name, tile, planes), frame=frame, weights=_EVIDENCE
        )
        strength = _boundary_support.weigh_support(
            *_boundary_support.survey_support(tile, *evidence), weights=_SUPPORT
        )
        if least is None:
            return strength
        return compare("greater_equal", strength, planes.device.upload(np.array([least], np.float32)))

    output = Output(np.float32 if least is None else bool)
    return Operation(name, run, (_HALO, _HALO), output, surveys=5, channels="all", footprint=210)


def boundary_strength(
    image: Image, *, channel_axis: ChannelAxis = "auto", out: Image | None = None, device: DeviceSpec = None
) -> Image:
    """How much each pixel looks like the outline of an object: from 0 to 1 on thin lines, and 0 between.

    The candidates are the ridges of the colour gradient. A logistic model weighs each one's slope, the
    differences in lightness, chroma, texture and orientation between its two sides at three distances, and
    the clutter around it. A second one adds how well its contour goes on. Their 47 weights were fitted to
    the outlines that people drew on the training photographs of BSDS500, at 481 × 321 pixels: reduce a much
    larger photograph to get outlines of like coarseness. The image is grey or RGB(A), in any range of values,
    and is mirrored at its border.

    References
    ----------
    Arbeláez, Maire, Fowlkes and Malik, "Contour detection and hierarchical image segmentation", IEEE TPAMI
    33, 2011, for the data.

    Examples
    --------
    >>> image, truth = gv.data.step(64)
    >>> strength = gv.edges.boundary_strength(image)
    >>> np.array_equal(strength > 0.5, truth)
    True
    """
    operation = _operation("boundary_strength", None)
    check_rgb(operation, image, channel_axis)
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)


def boundaries(
    image: Image,
    min_strength: float = 0.5,
    *,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """The outlines of objects in a photograph, without most of the edges inside textures.

    These are the pixels where `boundary_strength` is at least `min_strength`.

    Parameters
    ----------
    min_strength : float
        From 0 to 1. The default balances missed and false outlines on photographs; 0 keeps every candidate.

    Examples
    --------
    >>> image, truth = gv.data.disk(96, noise=2)
    >>> gv.metrics.pratt(gv.edges.boundaries(image), truth) > 0.9
    True
    """
    operation = _operation("boundaries", max(checks.number("min_strength", min_strength, 0, 1), 1e-30))
    check_rgb(operation, image, channel_axis)
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)
