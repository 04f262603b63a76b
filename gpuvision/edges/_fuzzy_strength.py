"""How far a pixel is an edge: the width of an interval that its neighbourhood spans."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core.borders import Border
from .._core.convert import astype
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.operation import Operation, Tile
from .._core.primitive import primitive
from .._core.program import Program
from .._core.statistics import Summary, survey_summary
from ..color._white import usual_white
from ..filters._gaussian import gaussian_planes, gaussian_weights
from ..filters._median import median_planes
from ._fuzzy_model import T_CONORMS, T_NORMS, FuzzyModel, checked_model, norms, window
from ._neighbours import HEADER, Ring

_PROGRAM = Program("edges/fuzzy", headers=(HEADER,))


def _weighted_mean_reference(
    planes: np.ndarray, quadratic: bool, spread: float, border: Border
) -> np.ndarray:
    ring = Ring.of(planes, border)
    total = np.zeros_like(ring.c)
    for other in (*ring[:4], *ring[5:]):
        total += np.abs((other - ring.c) * (other + ring.c) if quadratic else other - ring.c)
    total *= np.float32(spread / 8)
    return np.sqrt(total) if quadratic else total


@primitive(_weighted_mean_reference)
def _weighted_mean(planes: Buffer, quadratic: bool, spread: float, border: Border) -> Buffer:
    result = planes.empty_like()
    args = (planes, result, *planes.shape[1:], quadratic, spread, *border.args)
    _PROGRAM.over_pixels("weighted_mean", planes.shape, *args, cost=60)
    return result


def _t_norm(kind: int, a: np.ndarray, b: np.ndarray, white: np.ndarray) -> np.ndarray:
    if T_NORMS[kind] == "product":
        return a * (b / white)
    if T_NORMS[kind] == "lukasiewicz":
        return np.maximum(a + b - white, 0)
    return np.minimum(a, b) if T_NORMS[kind] == "minimum" else np.where(a + b > white, np.minimum(a, b), 0)


def _interval_reference(
    planes: np.ndarray, whites: np.ndarray, kinds: Sequence[int], size: tuple[int, int], border: Border
) -> np.ndarray:
    (height, width), white, (dy, dx) = planes.shape[1:], whites[:, None, None], (size[0] // 2, size[1] // 2)
    padded = border.pad(planes.astype(np.float32), (dy, dy), (dx, dx)).clip(0, white)

    def lower(values: np.ndarray, outer: int, inner: int) -> np.ndarray:
        centre, bound = values[:, dy : dy + height, dx : dx + width], white
        for y, x in np.ndindex(size):
            pair = _t_norm(inner, values[:, y : y + height, x : x + width], centre, white)
            bound = _t_norm(outer, bound, pair, white)
        return bound

    upper = white - lower(white - padded, *kinds[2:])
    return np.maximum(upper - lower(padded, *kinds[:2]), 0) / white


@primitive(_interval_reference)
def _interval(
    planes: Buffer, whites: np.ndarray, kinds: Sequence[int], size: tuple[int, int], border: Border
) -> Buffer:
    result, reach = planes.empty_like(), (size[0] // 2, size[1] // 2)
    args = (planes, result, *planes.shape[1:], planes.device.upload(whites), *kinds, *reach, *border.args)
    _PROGRAM.over_pixels("interval_width", planes.shape, *args, cost=40 * size[0] * size[1])
    return result


def strength_reach(model: FuzzyModel) -> int:
    own = max(*window(model), 3) // 2 if model.method == "interval" else 1
    return model.median // 2 + len(gaussian_weights(model.sigma)) // 2 + own


def whites_of(model: FuzzyModel, values: Summary) -> np.ndarray:
    given = model.data_range
    return (usual_white(values.high) if given is None else np.full_like(values.high, given)).astype(
        np.float32
    )


def strength_planes(
    tile: Tile, planes: Buffer, model: FuzzyModel, border: Border, function: str
) -> tuple[Buffer, Buffer, Summary]:
    """The strength, the filtered image and the summary of the unfiltered one. Makes one survey."""
    values = survey_summary(tile, planes).require_finite(function)
    if model.median > 1:
        # An integer image cannot hold every constant.
        planes = astype(planes, np.float32) if border.mode == "constant" else planes
        planes = median_planes(planes, (model.median, model.median), Border.exact(*border, planes.dtype))
    if model.sigma > 0:
        planes = gaussian_planes(planes, model.sigma, border)
    if model.method != "interval":
        spread = model.alpha_s - model.alpha_t
        return _weighted_mean(planes, model.method == "quadratic", spread, border), planes, values
    lower, upper = norms(model)
    kinds = [*map(T_NORMS.index, lower), *map(T_CONORMS.index, upper)]
    return _interval(planes, whites_of(model, values), kinds, window(model), border), planes, values


def fuzzy_strength(
    image: Image,
    model: FuzzyModel | str | None = None,
    *,
    mode: str = "reflect",
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """The fuzzy edge image, before any threshold or clean-up.

    Equations 2.8, 3.3 and 3.7 of Shen, "Applying weighted generalized mean aggregation and learning rule to
    edge detection of images" (thesis, 2013), after the model's median and Gaussian filters. The thesis cuts
    windows at the frame; here `mode` extends the image.

    Parameters
    ----------
    model : FuzzyModel or {"linear", "quadratic", "interval"}, optional
        A name stands for that method with its default settings. By default, the linear method.

    Examples
    --------
    Three of eight neighbours differ by 16, and the two weights by 0.5:

    >>> gv.edges.fuzzy_strength([[0, 0, 16, 16]], gv.edges.FuzzyModel(median=1, sigma=0))
    array([[0., 3., 3., 0.]], dtype=float32)
    """
    chosen, border = checked_model(model), Border.checked(mode, cval)
    operation = Operation(
        "fuzzy_strength",
        lambda tile, planes: strength_planes(tile, planes, chosen, border, "fuzzy_strength")[0],
        halo=(strength_reach(chosen),) * 2,
        wraps=border.wraps,
        surveys=1,
        channels="grey",
    )
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)
