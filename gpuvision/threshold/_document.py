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
_PAPER_REACH = 4  # of the square that no ink fills
_MIN_PAPER_REACH, _MAX_PAPER_REACH = 20, 128  # in pixels
_VOTE_REACH = 0.5  # σ over which edges set the level
_CLUTTER = (0.25, 0.62)  # where the strength that parts clutter from writing is looked for
_VOTING, _CONVINCING = 0.8, 1.3  # an edge's strength, in units of that one
_DOUBT = 0.25  # the fallback counts about as a third of a straight edge of that strength
_FALLBACK = 1.3  # the depth that ink needs far from any edge, in mean edge levels
_BOLD = 1.8  # the depth, in the same units, at which a dot or hairline needs no strong edge
_GRAIN = 2.0  # bare paper lies below its own brightest specks: ink needs this many times its lower quartile
_SHARE = 0.9  # of the edge level, so that the edge pixel itself is ink


def _depth_reference(page: np.ndarray, paper: np.ndarray, margin: int) -> tuple[np.ndarray, np.ndarray]:
    paper = paper[:, margin:-margin, margin:-margin]
    light = np.maximum(paper, 0) + 1
    return (paper - page) / light, light


@primitive(_depth_reference)
def _depth(page: Buffer, paper: Buffer, margin: int) -> tuple[Buffer, Buffer]:
    """Shade dims ink and paper alike, but a stain only the paper. The divisor is halfway between the two."""
    results = page.empty_like(), page.empty_like()
    _PROGRAM.over_pixels("ink_depth", page.shape, page, paper, margin, *results, *page.shape[1:])
    return results


def _classify_reference(*args: np.ndarray) -> np.ndarray:
    depth, light, strength, support, votes, numbers = args
    doubt, fallback, share, sure_strength, sure_slope, bold, grain = numbers
    level = (votes + doubt * fallback) / (support + doubt)
    dark = (depth > share * level) & (depth * light > grain)
    strength = strength * (support / (support + doubt))
    sure = (strength > sure_strength) & (strength * light > sure_slope) & (level * light > grain)
    sure |= (support > doubt) & (depth > bold) & (depth * light > 2 * np.maximum(grain, 2 * sure_slope))
    return dark.view(np.uint8) + (dark & sure)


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
    margin = min(max(round(_PAPER_REACH * width), _MIN_PAPER_REACH), _MAX_PAPER_REACH)
    sigma = _SMOOTHING * width
    page = gaussian_planes(normalize(plane, table, 1, 0), sigma, Border())
    if gaps:
        valid = normalize(plane, table, 0, 0)
        page = calculate("divide", page, gaussian_planes(valid, sigma, Border()))
        page = layout.blank(page, astype(valid, bool))
    # With the border repeated, a dark strip along the frame is too wide to be ink.
    filled = normalize(page, scales(0, 1), missing=-np.inf, margin=margin)
    return _depth(page, closing_planes(filled, np.ones((2 * margin + 1,) * 2, bool)), margin)


def _clutter_limit(edges: Edges) -> float:
    """The strength that parts writing from stains and show-through: the valley between their peaks.

    Without a clear valley the weak edges are likely to be faded writing, and the limit falls to its lowest.
    """
    strengths, density, (lowest, highest) = STRENGTHS / edges.typical, edges.density, _CLUTTER
    if not np.any(strengths > highest):
        return highest
    tried = np.geomspace(lowest, highest, 12)
    heights = np.interp(tried, strengths, density)
    valley = np.average(np.log(tried / lowest), weights=(heights.min() / heights) ** 8)
    clearness = np.clip((1 - heights.min() / density[strengths > highest].max()) / 0.5, 0, 1)
    return float(lowest * np.exp(clearness * valley))


def _noise_limit(edges: Edges) -> float:
    """The slope that noise does not reach.

    Writing makes a peak at the typical strength. If the histogram only falls there, the boldest edges are
    just the tail of the paper's own grain, and the limit rises with the steepness.
    """
    below, at = np.interp([0.7, 1], STRENGTHS / edges.typical, edges.density)
    return float(CERTAIN * edges.noise * np.clip(below / at, 1, 4) ** 0.75)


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
    grains = _edge_votes.survey_lower_quartiles(tile, list(zip(depths, lights, strict=True)))
    found = _edge_votes.survey_edges(tile, depths, lights, floors)
    limits = [_clutter_limit(edges) for edges in found]
    ballots = [
        _edge_votes.vote(edges, depth, POSSIBLE, _VOTING * limit)
        for edges, depth, limit in zip(found, depths, limits, strict=True)
    ]
    totals = tile.survey(
        lambda: [[summarise(each, tile.core).total[0] for each in pair] for pair in ballots],
        _edge_votes.total,
    )
    classes = planes.empty_like(np.uint8)
    for n, (edges, width, limit, (weight, level)) in enumerate(
        zip(found, widths, limits, totals, strict=True)
    ):
        support, votes = (gaussian_planes(each, _VOTE_REACH * width, Border()) for each in ballots[n])
        mean = level / weight if weight else np.inf
        sure = _CONVINCING * limit * edges.typical, _noise_limit(edges), _BOLD * mean, _GRAIN * grains[n]
        numbers = np.array([_DOUBT * limit**2 / width, _FALLBACK * mean, _SHARE, *sure], np.float32)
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
        surveys=SURVEYS + _edge_votes.SURVEYS + 4,
        channels="grey",
        footprint=48,
    )
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out, mask=mask)
