"""Separates ink from paper on degraded pages. Lengths are in stroke widths, strengths in typical edges."""

from __future__ import annotations

from typing import NamedTuple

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
from . import _clutter, _edge_votes
from ._edge_votes import POSSIBLE, Edges
from ._histogram import SURVEYS, Histogram, some_planes, survey_histograms
from ._normalize import normalize, scales
from ._stroke_width import WIDEST, survey_stroke_widths

_PROGRAM = Program("threshold/document")

_SMOOTHING, _MOST_SMOOTHING = 0.08, 0.3  # σ before anything is measured
_CLEAR = 10  # the strength over the noise below which more smoothing helps
_PAPER_REACH = 4  # of the square that no ink fills
_MIN_PAPER_REACH, _MAX_PAPER_REACH = 20, 128  # in pixels
_VOTE_REACH = 0.5  # σ over which edges set the level
_WEAVE = 2.0  # σ in pixels that hides a fine pattern in the paper
_VOTING, _CONVINCING = 0.8, 1.3  # an edge's strength, in units of the clutter's limit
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


class _Rule(NamedTuple):
    """The numbers of the kernel `classify_ink`."""

    doubt: float
    fallback: float
    share: float
    sure_strength: float
    sure_slope: float
    bold: float
    grain: float


def _classify_reference(
    depth: np.ndarray,
    light: np.ndarray,
    strength: np.ndarray,
    support: np.ndarray,
    votes: np.ndarray,
    rule: _Rule,
) -> np.ndarray:
    doubt, fallback, share, sure_strength, sure_slope, bold, grain = np.array(rule, np.float32)
    level = (votes + doubt * fallback) / (support + doubt)
    dark = (depth > share * level) & (depth * light > grain)
    strength = strength * (support / (support + doubt))
    sure = (strength > sure_strength) & (strength * light > sure_slope) & (level * light > grain)
    sure |= (support > doubt) & (depth > bold) & (depth * light > 2 * np.maximum(grain, 2 * sure_slope))
    return dark.view(np.uint8) + (dark & sure)


@primitive(_classify_reference)
def _classify(
    depth: Buffer, light: Buffer | None, strength: Buffer, support: Buffer, votes: Buffer, rule: _Rule
) -> Buffer:
    result = depth.empty_like(np.uint8)
    args = (depth, light, strength, support, votes, *rule, result, *depth.shape[1:])
    _PROGRAM.over_pixels("classify_ink", depth.shape, *args)
    return result


def _black_and_contrast(histogram: Histogram) -> tuple[float, float]:
    black = histogram.quantile(1e-4)
    return black, (histogram.quantile(0.9) - black) or (histogram.high - histogram.low)


def _below_paper(
    plane: Buffer, table: np.ndarray, width: float, sigma: float, gaps: bool
) -> tuple[Buffer, Buffer]:
    """Each pixel's depth below the paper, NaN if it is missing, and the light that this is a share of."""
    margin = min(max(round(_PAPER_REACH * width), _MIN_PAPER_REACH), _MAX_PAPER_REACH)
    page = gaussian_planes(normalize(plane, table, 1, 0), sigma, Border())
    if gaps:
        valid = normalize(plane, table, 0, 0)
        page = calculate("divide", page, gaussian_planes(valid, sigma, Border()))
        page = layout.blank(page, astype(valid, bool))
    # With the border repeated, a dark strip along the frame is too wide to be ink.
    filled = normalize(page, scales(0, 1), missing=-np.inf, margin=margin)
    return _depth(page, closing_planes(filled, np.ones((2 * margin + 1,) * 2, bool)), margin)


def _smoothing_for(edges: Edges) -> float:
    """More, in stroke widths, if the edges do not stand well clear of the noise."""
    wanted = _SMOOTHING * (_CLEAR / _clutter.clearance(edges)) ** 2
    return round(min(max(wanted, _SMOOTHING), _MOST_SMOOTHING), 2)


class _Page(NamedTuple):
    """One plane, as seen at a stroke width and a smoothing."""

    width: float
    smoothing: float
    depth: Buffer
    edges: Edges


def _examine(tile: Tile, planes: Buffer) -> list[_Page]:
    """Looks up to three times, each time through more of the paper's grain."""
    histograms = survey_histograms(tile, planes)
    table = scales(*np.transpose([_black_and_contrast(histogram) for histogram in histograms]))

    def look(widths: list[float], smoothings: list[float]) -> list[_Page]:
        pairs, floors = [], []
        for n, (histogram, width) in enumerate(zip(histograms, widths, strict=True)):
            gaps, sigma = histogram.counts.sum() < np.prod(tile.image_shape), smoothings[n] * width
            pairs.append(_below_paper(some_planes(planes, n, 1), table[n : n + 1], width, sigma, gaps))
            floors.append(_edge_votes.least_noise(histogram, table[n, 1], sigma))
        depths, lights = zip(*pairs, strict=True)
        return list(
            map(_Page, widths, smoothings, depths, _edge_votes.survey_edges(tile, depths, lights, floors))
        )

    widths = survey_stroke_widths(tile, planes, table[:, 1])
    pages = look(widths, [_SMOOTHING] * len(widths))
    smoothings = [_smoothing_for(page.edges) for page in pages]
    if max(smoothings) > _SMOOTHING:
        pages.clear()
        pages = look(widths, smoothings)
    # If nothing stands out even now, what was measured may be a weave or a halftone, and not the strokes.
    if lost := [
        n for n, page in enumerate(pages) if _clutter.only_grain(page.edges) and page.width < 4 * _WEAVE
    ]:
        pages.clear()
        wider = survey_stroke_widths(tile, gaussian_planes(planes, _WEAVE, Border()), table[:, 1])
        for n in lost:
            widths[n], smoothings[n] = wider[n], min(_WEAVE / wider[n], _MOST_SMOOTHING)
        pages = look(widths, smoothings)
    return pages


def _run(tile: Tile, planes: Buffer) -> Buffer:
    pages = _examine(tile, planes)
    grains = _edge_votes.survey_lower_quartiles(tile, [(page.depth, page.edges.light) for page in pages])
    limits = [_clutter.clutter_limit(page.edges) for page in pages]
    ballots = [
        _edge_votes.vote(page.edges, page.depth, POSSIBLE, _VOTING * limit)
        for page, limit in zip(pages, limits, strict=True)
    ]
    totals = tile.survey(
        lambda: [[summarise(each, tile.core).total[0] for each in pair] for pair in ballots],
        _edge_votes.total,
    )
    classes = planes.empty_like(np.uint8)
    for n, ((width, smoothing, depth, edges), limit) in enumerate(zip(pages, limits, strict=True)):
        support, votes = (gaussian_planes(each, _VOTE_REACH * width, Border()) for each in ballots[n])
        mean_level = totals[n, 1] / totals[n, 0] if totals[n, 0] else np.inf
        rule = _Rule(
            doubt=_DOUBT * limit**2 / width,
            fallback=_FALLBACK * mean_level,
            share=_SHARE + (smoothing - _SMOOTHING) / 4,  # smoothing has widened the strokes already
            sure_strength=_CONVINCING * limit * edges.typical,
            sure_slope=_clutter.noise_limit(edges),
            bold=_BOLD * mean_level,
            grain=_GRAIN * grains[n],
        )
        one = _classify(depth, edges.light, edges.strength, support, votes, rule)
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
    blurs = sum(len(gaussian_weights(share * WIDEST)) // 2 for share in (_MOST_SMOOTHING, _VOTE_REACH))
    reach = blurs + 2 * _MAX_PAPER_REACH + _edge_votes.REACH
    operation = Operation(
        "document",
        _run,
        halo=(reach, reach),
        outputs=Output(bool),
        surveys=SURVEYS + 3 * _edge_votes.SURVEYS + 5,
        channels="grey",
        footprint=48,
    )
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out, mask=mask)
