"""Richardson-Lucy deconvolution."""

from __future__ import annotations

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks, layout
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.primitive import primitive
from .._core.program import Program
from ..fourier._spectrum import filter_planes
from ..fourier._units import Units
from ._frame import cut_out, extend
from ._model import Model
from ._problem import Callback, Problem, checked_callback, checked_noise, checked_psf, deconvolution, steps

_PROGRAM = Program("restoration/richardson_lucy")
MAX_ITERATIONS = 100_000
_MOST_AUTOMATIC = 500
_DARK = 1e-4  # of the mean. Below it a blurred estimate is mostly the transform's rounding error
_LEAST_SEEN = 0.05  # of a pixel's light. One that sends less into the image moves more slowly


def _excess_reference(blurred: np.ndarray, observed: np.ndarray, known: tuple[int, int]) -> None:
    blurred[...] = (observed - blurred) / np.maximum(blurred, np.float32(_DARK))
    blurred[:, known[0] :] = blurred[:, :, known[1] :] = 0


@primitive(_excess_reference)
def _excess(blurred: Buffer, observed: Buffer, known: tuple[int, int]) -> None:
    """Turns the blurred estimate into observed / blurred - 1, and 0 in the band."""
    _PROGRAM.over_pixels("excess", blurred.shape, blurred, observed, *blurred.shape[1:], *known, _DARK)


def _correct_reference(
    estimate: np.ndarray, change: np.ndarray, seen: np.ndarray, counts: np.ndarray, step: int
) -> None:
    factor = np.maximum(1 + change / np.maximum(seen, np.float32(_LEAST_SEEN)), 0)
    np.multiply(estimate, factor, out=estimate, where=(step < counts)[:, None, None])


@primitive(_correct_reference)
def _correct(estimate: Buffer, change: Buffer, seen: Buffer, counts: Buffer, step: int) -> None:
    """Leaves alone the planes that have had their `counts` of steps."""
    args = (estimate, change, seen, *estimate.shape[1:], counts, step, _LEAST_SEEN)
    _PROGRAM.over_pixels("correct", estimate.shape, *args)


def _best_count(model: Model, plane: int) -> int:
    """For small contrasts, k steps restore the share 1 - (1 - |H|²)**k of a frequency, and of its noise."""
    scene, response = model.scene(plane), model.samples.response.clip(1e-7, 1 - 1e-7)
    noise = model.noise[plane] ** 2 + model.doubt[plane] * scene * model.samples.laplacian / (
        model.samples.laplacian + model.knee
    )
    rates, alike = np.unique(np.round(4 * np.log(-np.log1p(-response))) / 4, return_inverse=True)
    missing = np.exp(-np.outer(np.arange(1, _MOST_AUTOMATIC + 1), np.exp(rates)))
    error = missing**2 @ np.bincount(alike, scene) + (1 - missing) ** 2 @ np.bincount(alike, noise / response)
    return 1 + int(np.argmax(error <= 1.01 * error.min()))  # the last per cent can take half of the steps


def _seen(problem: Problem) -> Buffer:
    """The share of each pixel's light that falls on the image."""
    device = problem.planes.device
    inside = layout.full(device, (1, *problem.known), 1)
    if problem.periodic:
        return inside
    frame = layout.full(device, (1, *problem.shape), 0)
    layout.paste(inside, layout.Region.whole(inside), frame)
    return filter_planes(frame, problem.transfer, True)


def _solve(problem: Problem, iterations: int | None, noise: float | None, callback: Callback) -> Buffer:
    device, count, summary = problem.planes.device, problem.planes.shape[0], problem.summary
    if iterations is None:
        model = problem.model(noise)
        counts = [_best_count(model, plane) for plane in range(count)]
    else:
        counts = [iterations] * count
    units = Units.positive(summary)
    observed, seen = extend(problem.planes, problem.shape, units), _seen(problem)
    estimate = layout.full(device, observed.shape, 1)
    limits = device.upload(np.array(counts, np.int32))
    for step in steps(max(counts), device, callback):
        blurred = filter_planes(estimate, problem.transfer)
        _excess(blurred, observed, problem.known)
        _correct(estimate, filter_planes(blurred, problem.transfer, True), seen, limits, step)
    return cut_out(estimate, problem.known, units)


def richardson_lucy(
    image: Image,
    psf: Image,
    iterations: int | None = None,
    *,
    noise: float | None = None,
    callback: Callback = None,
    border: str = "unknown",
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """Undo a known blur by the iteration for photon counts, which never makes a negative value.

    From a flat start, each step multiplies the estimate by the ratio of the image to the blurred estimate,
    correlated with the PSF. It suits bright points on a dark ground. An image with negative values is
    lifted until its least is 0, and lowered again afterwards.

    Parameters
    ----------
    psf : 2-D array
        The blur, as `filters.convolve` would apply it, with no negative weight. It is scaled to sum to 1.
    iterations : int, optional
        From 1 to 100,000. By default each image stops where further steps would add more noise than detail,
        after 500 at the most.
    noise : float, optional
        The standard deviation for that choice, in the image's values; by default `estimate_noise`.
    callback : function, optional
        Called as ``callback(done, total)`` after each step, and so for each tile of an image that is tiled.
    border : {"unknown", "periodic"}
        As in `wiener`.

    References
    ----------
    Richardson, "Bayesian-based iterative method of image restoration", 1972. Lucy, "An iterative technique
    for the rectification of observed distributions", 1974. The unknown border is that of Bertero and
    Boccacci, "A simple method for the reduction of boundary effects in the Richardson-Lucy approach", 2005.

    Examples
    --------
    >>> gv.restoration.richardson_lucy([[0, 0, 2, 4, 2, 0, 0]], [[1, 2, 1]], 2000).round(1)
    array([[0., 0., 0., 8., 0., 0., 0.]], dtype=float32)
    """
    weights, noise = checked_psf(psf, image, channel_axis), checked_noise(noise)
    if weights.min() < -1e-6 * weights.max():
        raise ValueError(
            f"psf must have no negative weight for richardson_lucy, but its least is {weights.min():g} "
            "of its sum; pass np.maximum(psf, 0)"
        )
    if iterations is not None:
        iterations = checks.integer("iterations", iterations, 1, MAX_ITERATIONS)
    callback = checked_callback(callback)
    operation = deconvolution(
        "richardson_lucy", lambda problem: _solve(problem, iterations, noise, callback), weights, border, 8
    )
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)
