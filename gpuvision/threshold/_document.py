"""Separates ink from paper on degraded pages. Lengths are in stroke widths, strengths in typical edges."""

from __future__ import annotations

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import layout
from .._core.borders import Border
from .._core.convert import astype
from .._core.dispatch import ChannelAxis, apply
from .._core.elementwise import calculate
from .._core.kinds import Image
from .._core.operation import Operation, Output, Tile
from .._core.primitive import primitive
from .._core.program import Program
from .._core.statistics import summarise
from ..edges._hysteresis import hysteresis_planes
from ..filters._gaussian import gaussian_planes, gaussian_weights
from ..morphology._extremes import closing_planes
from . import _edge_votes
from ._edge_votes import CERTAIN, POSSIBLE, STRENGTHS, Edges
from ._histogram import SURVEYS, Histogram, some_planes, survey_histograms
from ._normalize import normalize, scales
from ._stroke_width import WIDEST, survey_stroke_widths

_PROGRAM = Program("threshold/document")

_SMOOTHING = 0.08  # σ before anything is measured
_PAPER_REACH, _MAX_PAPER_REACH = 4, 128  # of the square that no ink fills; the second in pixels
_VOTE_REACH = 0.5  # σ over which edges set the level
_CLUTTER = (0.25, 0.62)  # where the strength that parts clutter from writing is looked for
_VOTING, _CONVINCING = 0.8, 1.3  # an edge's strength, in units of that one
_DOUBT = 0.25  # the fallback counts about as a third of a straight edge of that strength
_FALLBACK = 1.3  # the depth that ink needs far from any edge, in mean edge levels
_SHARE = 0.9  # of the edge level, so that the edge pixel itself is ink


def _depth_reference(page: np.ndarray, paper: np.ndarray, margin: int) -> tuple[np.ndarray, np.ndarray]:
    page, paper = (each[:, margin:-margin, margin:-margin] for each in (page, paper))
    light = np.maximum(paper, 0) + 1
    return (paper - page) / light, light


@primitive(_depth_reference)
def _depth(page: Buffer, paper: Buffer, margin: int) -> tuple[Buffer, Buffer]:
    """Shade dims ink and paper alike, but a stain only the paper. The divisor is halfway between the two."""
    shape = (1, page.shape[1] - 2 * margin, page.shape[2] - 2 * margin)
    results = page.device.empty(shape), page.device.empty(shape)
    _PROGRAM.over_pixels("ink_depth", shape, page, paper, margin, *results, *shape[1:])
    return results


def _classify_reference(*args: np.ndarray) -> np.ndarray:
    depth, light, strength, support, votes, (doubt, fallback, share, sure_strength, sure_slope) = args
    dark = depth > share * ((votes + doubt * fallback) / (support + doubt))
    strength = strength * (support / (support + doubt))
    return dark.view(np.uint8) + (dark & (strength > sure_strength) & (strength * light > sure_slope))


@primitive(_classify_reference)
def _classify(
    depth: Buffer, light: Buffer | None, strength: Buffer, support: Buffer, votes: Buffer, numbers: np.ndarray
) -> Buffer:
    result = depth.empty_like(np.uint8)
    args = (depth, light, strength, support, votes, *numbers, result, *depth.shape[1:])
    _PROGRAM.over_pixels("classify_ink", depth.shape, *args)
    return result


def _black_and_contrast(histogram: Histogram) -> tuple[float, float]:
    black = histogram.quantile(1e-4)
    return black, (histogram.quantile(0.9) - black) or (histogram.high - histogram.low)


def _below_paper(plane: Buffer, table: np.ndarray, width: float, gaps: bool) -> tuple[Buffer, Buffer]:
    """Each pixel's depth below the paper, NaN if it is missing, and the light that this is a share of."""
    # With the border repeated, a dark strip along the frame is too wide to be ink.
    margin, sigma = min(round(_PAPER_REACH * width), _MAX_PAPER_REACH), _SMOOTHING * width
    page = filled = gaussian_planes(normalize(plane, table, 1, 0, margin), sigma, Border())
    if gaps:
        valid = normalize(plane, table, 0, 0, margin)
        page = calculate("divide", page, gaussian_planes(valid, sigma, Border()))
        page = layout.blank(page, astype(valid, bool))
        filled = normalize(page, scales(0, 1), missing=-np.inf)
    return _depth(page, closing_planes(filled, np.ones((2 * margin + 1,) * 2, bool)), margin)


def _clutter_limit(edges: Edges) -> float:
    """The strength that parts writing from stains and show-through: the valley between their peaks.

    Without a clear valley the weak edges are likely to be faded writing, and the limit falls to its lowest.
    """
    strengths, (lowest, highest) = STRENGTHS / edges.typical, _CLUTTER
    density = np.convolve(edges.counts * (np.arange(256) > 0), gaussian_weights(1.2), "same") + 1
    if not np.any(strengths > highest):
        return highest
    tried = np.geomspace(lowest, highest, 12)
    heights = np.interp(tried, strengths, density)
    valley = np.average(np.log(tried / lowest), weights=(heights.min() / heights) ** 8)
    clearness = np.clip((1 - heights.min() / density[strengths > highest].max()) / 0.5, 0, 1)
    return float(lowest * np.exp(clearness * valley))


def _run(tile: Tile, planes: Buffer) -> Buffer:
    histograms = survey_histograms(tile, planes)
    table = scales(*np.transpose([_black_and_contrast(histogram) for histogram in histograms]))
    widths = survey_stroke_widths(tile, planes, table[:, 1])
    depths, lights, floors = [], [], []
    for n, (histogram, width) in enumerate(zip(histograms, widths, strict=True)):
        gaps = histogram.counts.sum() < np.prod(tile.image_shape)
        depth, light = _below_paper(some_planes(planes, n, 1), table[n : n + 1], width, gaps)
        depths.append(depth)
        lights.append(light)
        floors.append(_edge_votes.least_noise(histogram, table[n, 1], _SMOOTHING * width))
    found = _edge_votes.survey_edges(tile, depths, lights, floors)
    limits = [_clutter_limit(edges) for edges in found]
    ballots = [
        _edge_votes.vote(edges, depth, POSSIBLE, _VOTING * limit)
        for edges, depth, limit in zip(found, depths, limits, strict=True)
    ]
    totals = tile.survey(
        lambda: [[summarise(each, tile.core).total[0] for each in pair] for pair in ballots],
        lambda parts: np.sum(parts, 0),
    )
    classes = planes.empty_like(np.uint8)
    for n, (edges, width, limit, (weight, level)) in enumerate(
        zip(found, widths, limits, totals, strict=True)
    ):
        support, votes = (gaussian_planes(each, _VOTE_REACH * width, Border()) for each in ballots[n])
        fallback = _FALLBACK * level / weight if weight else np.inf
        sure = _CONVINCING * limit * edges.typical, CERTAIN * edges.noise
        numbers = np.array([_DOUBT * limit**2 / width, fallback, _SHARE, *sure], np.float32)
        one = _classify(depths[n], edges.light, edges.strength, support, votes, numbers)
        layout.paste(one, layout.Region.whole(one), classes, plane=n)
    return hysteresis_planes(tile, classes)


def document(
    image: Image,
    *,
    mask: Image | None = None,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """True on the ink of a page that may be stained, faded, badly lit or written on both sides.

    The stroke width is measured first, and sets every length. The paper is what remains when dark marks up
    to eight strokes wide are closed over. A pixel is ink if it lies deeper below the paper than the edges
    around it do, and is joined by such pixels to an edge that stands out from the page's noise and clutter.

    Ink must be darker than its ground, in strokes of about 2 to 50 pixels. Missing pixels are False.

    Examples
    --------
    >>> page, ink = gv.data.page()
    >>> bool(np.mean(gv.threshold.document(page) != ink) < 0.02)
    True
    """
    blurs = sum(len(gaussian_weights(share * WIDEST)) // 2 for share in (_SMOOTHING, _VOTE_REACH))
    reach = blurs + 2 * _MAX_PAPER_REACH + _edge_votes.REACH
    operation = Operation(
        "document",
        _run,
        halo=(reach, reach),
        outputs=Output(bool),
        surveys=SURVEYS + _edge_votes.SURVEYS + 3,
        channels="grey",
        footprint=48,
    )
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out, mask=mask)
