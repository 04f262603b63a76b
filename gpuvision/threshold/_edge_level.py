"""A threshold surface through the grey levels at edges."""

from __future__ import annotations

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.borders import Border
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.layout import copy_box
from .._core.operation import Operation, Tile
from ..filters._gaussian import gaussian_planes, gaussian_weights
from . import _edge_votes
from ._histogram import SURVEYS, some_planes, survey_histograms
from ._normalize import normalize, scales
from ._surface import Nodes, survey_surface

_FAINTEST = 0.25  # of a typical edge
_LEAST_SUPPORT = 0.1  # of what the faintest straight edge gives a node that it passes through


def _at_nodes(plane: Buffer, nodes: Nodes) -> np.ndarray:
    width, result = plane.shape[2], plane.device.empty((1, nodes.rows, nodes.columns))
    source = (nodes.top * width + nodes.left, 0, nodes.step * width, nodes.step)
    copy_box(plane, source, result, (0, 0, nodes.columns), result.shape)
    return result.numpy()[0]


def _run(tile: Tile, planes: Buffer, step: int, sigma: float) -> Buffer:
    histograms = survey_histograms(tile, planes)
    low, high = np.transpose([(histogram.low, histogram.high) for histogram in histograms])
    table = scales(low, high - low)
    smooth = [
        gaussian_planes(normalize(some_planes(planes, n, 1), table[n : n + 1]), sigma, Border())
        for n in range(len(table))
    ]
    floors = [_edge_votes.least_noise(*each, sigma) for each in zip(histograms, table[:, 1], strict=True)]
    found = _edge_votes.survey_edges(tile, smooth, [None] * len(smooth), floors)
    enough = _LEAST_SUPPORT * _FAINTEST**2 * gaussian_weights(step / 2).max()

    def measure(nodes: Nodes) -> np.ndarray:
        levels = np.full((len(smooth), nodes.rows, nodes.columns), np.nan)
        for level, edges, plane in zip(levels, found, smooth, strict=True):
            ballots = _edge_votes.vote(edges, plane, _edge_votes.CERTAIN, _FAINTEST)
            support, votes = (_at_nodes(gaussian_planes(each, step / 2, Border()), nodes) for each in ballots)
            np.divide(votes, support, out=level, where=support > enough)
        return low[:, None, None] + (high - low)[:, None, None] * levels

    return survey_surface(tile, planes, step, measure, high)


def edge_level(
    image: Image,
    window: int = 16,
    *,
    sigma: float = 1.0,
    mask: Image | None = None,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """A threshold surface through the grey levels found on edges (Parker's edge-level thresholding).

    Edges are the maxima of the smoothed gradient that stand clear of the noise and have at least a quarter
    of the typical strength. Their levels are averaged locally, weighted by the squared strength, and
    Laplace's equation carries the surface across regions without any. Parker (*Algorithms for Image
    Processing and Computer Vision*, 4.2.2) uses Shen-Castan edges and moving least squares. An image without
    edges gets its largest value, so nothing is above it. The surface is NaN at missing pixels.

    Parameters
    ----------
    window : int
        About the distance over which levels are averaged, from 8 to 1024.
    sigma : float
        The smoothing before edges are found, from 0 to 100. Raise it for noisy or blurred images.

    Examples
    --------
    >>> bars = np.tile(np.arange(200) % 20 < 10, (40, 1))
    >>> image = np.linspace(0, 100, 200) + 50 * bars
    >>> np.array_equal(image > gv.threshold.edge_level(image), bars)
    True
    """
    step = checks.integer("window", window, 8, 1024) // 2
    sigma = checks.number("sigma", sigma, 0, 100)
    reach = sum(len(gaussian_weights(each)) // 2 for each in (sigma, step / 2)) + _edge_votes.REACH
    operation = Operation(
        "edge_level",
        lambda tile, planes: _run(tile, planes, step, sigma),
        halo=(reach, reach),
        surveys=SURVEYS + _edge_votes.SURVEYS + 1,
        align=step,
        channels="grey",
        footprint=32,
    )
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out, mask=mask)
