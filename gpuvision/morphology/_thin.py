"""Skeletons, by thinning and as the medial axis."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.operation import Operation, Output
from ._bits import pack, unpack
from ._distance import distance_planes
from ._thinning_rules import MARKING, Rule, ridges, step

_METHODS: dict[str, Sequence[int]] = {
    "zhang_suen": range(Rule.ZHANG_SUEN, Rule.ZHANG_SUEN + 2),
    "holt": (Rule.MARK_EDGES, Rule.HOLT),
    "stentiford": range(Rule.STENTIFORD, Rule.STENTIFORD + 4),
}
_STAIRCASES = range(Rule.STAIRCASE, Rule.STAIRCASE + 2)
_PREPARATION = (Rule.MARK_BODIES, Rule.SMOOTH, *range(Rule.ACUTE, Rule.ACUTE + 3))
_PEELING = range(Rule.PEEL, Rule.PEEL + 4)

# Off the axis, the distance rises at a slope near 1 toward some pixel of a 5×5 window. Along the axis into a
# right-angled corner the slope is 0.71.
_AXIS_RISES = (0.8 * np.hypot(*np.mgrid[-2:3, -2:3]).clip(1)).astype(np.float32)


def _sweep(bits: Buffer, rules: Sequence[int], marks: Buffer | None = None, repeat: bool = True) -> Buffer:
    """Apply the rules in turn: once, or until a round deletes nothing."""
    stamps, rounds = bits.device.upload(np.zeros(1, np.int32)), 0
    between_checks = 4 if bits.device.kind == "gpu" else 1  # a check makes the host wait for the device
    while True:
        rounds += 1
        for rule in rules:
            result = step(bits, marks or bits, rule, stamps, rounds)
            bits, marks = (bits, result) if rule in MARKING else (result, marks)
        if not repeat or (rounds % between_checks == 0 and stamps.numpy()[0] < rounds):
            return bits


def thin_planes(planes: Buffer, method: str = "holt", prepare: bool = False) -> Buffer:
    bits = pack(planes)
    if prepare:
        bits = _sweep(bits, _PREPARATION, repeat=False)
    bits = _sweep(bits, _METHODS[method])
    if method == "holt":
        bits = _sweep(bits, (*_STAIRCASES, *_METHODS[method]))  # each can free pixels for the other
    return unpack(bits, planes.shape[2])


def medial_axis_planes(planes: Buffer) -> Buffer:
    anchors = pack(ridges(distance_planes(planes), _AXIS_RISES))
    bits = _sweep(pack(planes), _PEELING, anchors)
    return unpack(_sweep(bits, _METHODS["stentiford"]), planes.shape[2])


def thin(
    image: Image,
    method: str = "holt",
    *,
    prepare: bool = False,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """Wear objects down to their centre lines, keeping every 8-connected object and every hole.

    What lies outside the image is background. The image must fit the device in one piece.

    Parameters
    ----------
    method : {"holt", "zhang_suen", "stentiford"}
        Holt, Stewart, Clint and Perrott (1987), followed by their removal of staircases; Zhang and Suen
        (1984); Stentiford and Mortimer (1983). All as in Parker, *Algorithms for Image Processing and
        Computer Vision*, chapter 6.
    prepare : bool
        First apply Stentiford's smoothing and emphasis of acute angles, which leave fewer spurs and
        shorter necks. Smoothing may take one more pixel off the tip of a stroke.

    Notes
    -----
    As printed, the methods erase 2×2 blocks and eat diagonal strokes from their ends. Here Zhang-Suen and
    Holt delete a pixel only if it has three neighbours, not two; Zhang-Suen keeps one pixel of a lone 2×2
    block; Stentiford deletes after each template, not after all four; and smoothing spares thin lines.

    Examples
    --------
    >>> gv.morphology.thin(np.ones((3, 7))).astype(int)
    array([[0, 0, 0, 0, 0, 0, 0],
           [0, 1, 1, 1, 1, 1, 0],
           [0, 0, 0, 0, 0, 0, 0]])
    """
    method, prepare = checks.choice("method", method, _METHODS), checks.flag("prepare", prepare)
    operation = Operation(
        "thin", lambda tile, planes: thin_planes(planes, method, prepare), None, Output(bool), footprint=6
    )
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)


def medial_axis(
    image: Image, *, channel_axis: ChannelAxis = "auto", out: Image | None = None, device: DeviceSpec = None
) -> Image:
    """Blum's medial axis (1967): the ridges of `distance_transform`, joined up and one pixel wide.

    It keeps every object and hole. Unlike `thin`, it always has a branch into a corner of 90° or less.
    Objects are taken to go on beyond the frame. The image must fit the device in one piece.

    Examples
    --------
    >>> square = np.pad(np.ones((5, 5)), 1)
    >>> gv.morphology.medial_axis(square)[1:-1, 1:-1].astype(int)
    array([[1, 0, 0, 0, 1],
           [0, 1, 0, 1, 0],
           [0, 0, 1, 0, 0],
           [0, 1, 0, 1, 0],
           [1, 0, 0, 0, 1]])
    """
    operation = Operation(
        "medial_axis", lambda tile, planes: medial_axis_planes(planes), None, Output(bool), footprint=18
    )
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)
