"""Deconvolution with a total-variation prior.

The alternating direction method of multipliers, written as Douglas-Rachford splitting. The state is three
planes, for the blurred estimate and for its two differences. A step applies each one's proximal map, solves
for the estimate among the frequencies, and moves the state towards it.
"""

from __future__ import annotations

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.primitive import primitive
from .._core.program import Program
from ..fourier import _spectrum
from ._frame import cut_out, extend
from ._gains import HEADERS, Penalty
from ._model import Model
from ._problem import Callback, Problem, checked_callback, checked_noise, checked_psf, deconvolution, steps

_PROGRAM = Program("restoration/total_variation", headers=HEADERS)
_STEPS = 20
_RELAXATION = 1.8
_POWER = 2 / 3  # 1/2 would be the convex prior, which wears strong edges down more
_FLAT = 0.05  # of the typical gradient. Smaller ones are all treated alike
_WEIGHT = 0.9
_LEAST_VARIANCE = 1e-4  # of the gradients' power


def _kept(eigenvalue: np.ndarray) -> np.ndarray:
    strength = (np.maximum(eigenvalue, 0) + np.float32(_FLAT**2)) ** np.float32(_POWER)
    return strength / (1 + strength)


def _shrunk(state: np.ndarray, gradient: np.ndarray) -> np.ndarray:
    """The state's gradients, shortened most along the weaker axis of the structure tensor."""
    tensor = np.stack([gradient[0] ** 2, gradient[0] * gradient[1], gradient[1] ** 2])
    for axis in (2, 3):
        tensor = (np.roll(tensor, 1, axis) + np.roll(tensor, -1, axis) + 2 * tensor) / 4
    middle, bias, shear = (tensor[0] + tensor[2]) / 2, (tensor[0] - tensor[2]) / 2, tensor[1]
    radius = np.sqrt(bias**2 + shear**2) + np.float32(1e-12)
    across_edge, along_edge = _kept(middle + radius), _kept(middle - radius)
    turned = np.stack([bias * state[0] + shear * state[1], shear * state[0] - bias * state[1]])
    return (across_edge + along_edge) / 2 * state + (across_edge - along_edge) / (2 * radius) * turned


def _demands_reference(
    state: np.ndarray,
    pair: np.ndarray,
    observed: np.ndarray,
    known: tuple[int, int],
    settings: np.ndarray,
    first: bool,
) -> np.ndarray:
    (typical, tie), inside = settings.T[..., None, None], np.s_[:, : known[0], : known[1]]
    estimate, blurred = (observed, observed) if first else np.split(pair, 2)
    target = np.stack([blurred, *(np.roll(estimate, -1, axis) - estimate for axis in (1, 2))])
    moved = target if first else state + _RELAXATION * target
    proximal = np.concatenate([moved[:1], _shrunk(moved[1:], target[1:] / typical)])
    proximal[0][inside] += (observed[inside] - moved[0][inside]) / (1 + tie)
    state[...] = moved - _RELAXATION * proximal
    blurred, down, across = 2 * proximal - moved
    return np.concatenate([np.roll(down, 1, 1) - down + np.roll(across, 1, 2) - across, blurred])


@primitive(_demands_reference)
def _demands(
    state: Buffer, pair: Buffer, observed: Buffer, known: tuple[int, int], settings: Buffer, first: bool
) -> Buffer:
    """Moves the state, and returns what it asks of the estimates' Laplacians and then of their blurs.

    `pair` is the estimates and then their blurs. At `first`, the image stands for both.
    """
    count, height, width = observed.shape
    demands, gradients = (state.device.empty((2 * count, height, width)) for _ in range(2))
    args = (state, pair, observed, demands, gradients, *observed.shape, *known, settings)
    _PROGRAM.over_pixels("advance", observed.shape, *args, _RELAXATION, _FLAT, _POWER, first, cost=250)
    _PROGRAM.over_pixels("divergence", observed.shape, gradients, demands, *observed.shape)
    return demands


@primitive(lambda transfer, shape, penalty: (penalty.table(), np.abs(transfer) ** 2 + penalty.values(shape)))
def _tables(transfer: Buffer, shape: tuple[int, int], penalty: Penalty) -> tuple[Buffer, ...]:
    """What `_reconcile` needs of the penalty. Its reference keeps the divisor that the kernel recomputes."""
    return penalty.args(transfer.device, shape)


def _reconcile_reference(
    spectra: np.ndarray, transfer: np.ndarray, table: np.ndarray, divisor: np.ndarray
) -> None:
    estimate, blurred = np.split(spectra, 2)
    estimate[...] = (transfer.conj() * blurred + table[:, :1, None] * estimate) / divisor
    blurred[...] = transfer * estimate


@primitive(_reconcile_reference)
def _reconcile(spectra: Buffer, transfer: Buffer, *tables: Buffer) -> None:
    """Replaces the spectra of both demands with those of the estimate that meets them best, and its blur."""
    count, lines, span = spectra.shape
    shape = (count // 2, lines, span)
    _PROGRAM.over_pixels("reconcile", shape, spectra, transfer, *shape, *tables, cost=60)


def _strength(model: Model, plane: int) -> tuple[float, float]:
    """The prior's weight λ, and the RMS gradient of a Wiener restoration.

    A Gaussian prior on gradients of power G has the weight noise² / G. Total variation pulls as hard as
    that at the gradient which such a restoration has, if λ is that weight times that gradient.
    """
    scene = model.scene(plane)
    gradients, passed = model.samples.laplacian * scene, model.samples.response * scene
    variance = max(model.noise[plane] ** 2, _LEAST_VARIANCE * gradients.mean())
    restored = np.sqrt(np.mean(gradients * passed / (passed + variance))) + 1e-12
    return _WEIGHT * variance / gradients.mean() * restored, restored


def _solve(problem: Problem, noise: float | None, callback: Callback) -> Buffer:
    device, count, model = problem.planes.device, problem.planes.shape[0], problem.model(noise)
    weights, gradients = np.transpose([_strength(model, plane) for plane in range(count)])
    # How firmly the blurred estimate is tied to its copy in the state, the data's weight being 1, only sets
    # the speed of convergence.
    ties = np.clip(np.sqrt(weights / gradients), 0.02, 0.3)
    settings = device.upload(np.stack([gradients, ties], 1, dtype=np.float32))
    penalty = Penalty.power_law(weights / gradients / ties, 1, model.doubt / ties, model.knee)
    tables = _tables(problem.transfer, problem.shape, penalty)
    pair = observed = extend(problem.planes, problem.shape, problem.units)
    state = device.empty((3, *observed.shape))
    for step in steps(_STEPS, device, callback):
        spectra = _spectrum.forward(_demands(state, pair, observed, problem.known, settings, step == 0))
        _reconcile(spectra, problem.transfer, *tables)
        pair = _spectrum.inverse(spectra, problem.shape)
    return cut_out(pair, problem.known, problem.units)


def total_variation(
    image: Image,
    psf: Image,
    *,
    noise: float | None = None,
    callback: Callback = None,
    border: str = "unknown",
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """Undo a known blur, and keep edges sharp and flat areas clean: the best method for photographs.

    It balances ‖psf ∗ x − image‖² against the variation of x, in 20 steps. Variation is measured by the
    structure tensor of 3 × 3 pixels, which smooths along an edge more than across it and makes no staircases.
    The prior's weight follows from the noise and from the gradients that the image's spectrum implies.

    Parameters
    ----------
    psf : 2-D array
        The blur, as `filters.convolve` would apply it. It is scaled to sum to 1. ``[[1]]`` denoises.
    noise : float, optional
        The standard deviation in the image's values; by default `estimate_noise`. More is flatter.
    callback : function, optional
        Called as ``callback(done, total)`` after each step, and so for each tile of an image that is tiled.
    border : {"unknown", "periodic"}
        As in `wiener`.

    References
    ----------
    Almeida and Figueiredo, "Deconvolving images with unknown boundaries using the alternating direction
    method of multipliers", 2013. Lefkimmiatis, Roussos, Maragos and Unser, "Structure tensor total
    variation", 2015; here the tensor reweights each step, with its eigenvalues to the power 2/3.

    Examples
    --------
    >>> scene, psf = gv.data.chessboard(96, noise=0).image, gv.psf.disk(3)
    >>> blurred = gv.filters.convolve(scene, psf) + np.random.default_rng(0).normal(0, 0.2, scene.shape)
    >>> bool(np.std(gv.restoration.total_variation(blurred, psf) - scene) < 0.3 * np.std(blurred - scene))
    True
    """
    weights, noise = checked_psf(psf, image, channel_axis), checked_noise(noise)
    callback = checked_callback(callback)
    operation = deconvolution(
        "total_variation", lambda problem: _solve(problem, noise, callback), weights, border, 14
    )
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)
