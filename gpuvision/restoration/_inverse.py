"""The inverse filter."""

from __future__ import annotations

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from ._gains import Gain, Penalty, gains
from ._problem import Problem, checked_psf, deconvolution

_NO_PENALTY = Penalty.power_law(0, 1)


def _solve(problem: Problem, cutoff: float | None) -> Buffer:
    penalty = _NO_PENALTY if problem.periodic and cutoff is not None else problem.model(None).penalty
    threshold, least = (penalty, 0.0) if cutoff is None else (_NO_PENALTY, cutoff**2)
    return problem.filtered(gains(problem.transfer, problem.shape, threshold, Gain.INVERSE, least), penalty)


def inverse(
    image: Image,
    psf: Image,
    *,
    cutoff: float | None = None,
    border: str = "unknown",
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """Undo a known blur by dividing the spectrum by that of the PSF, H, wherever |H| is large enough.

    The other frequencies are dropped. `wiener` does better on any image with noise.

    Parameters
    ----------
    psf : 2-D array
        The blur, as `filters.convolve` would apply it. It is scaled to sum to 1.
    cutoff : float, optional
        The least |H| to divide by, from 0 to 1. The gain falls to 0 over the tenth below it, so that rounding
        decides nothing. By default a frequency is kept where the blurred scene is stronger than the noise.
    border : {"unknown", "periodic"}
        As in `wiener`.

    References
    ----------
    Parker, *Algorithms for Image Processing and Computer Vision*, 2nd edition, section 7.3.

    Examples
    --------
    >>> blurred = [[0, 1, 6, 1, 0]]
    >>> gv.restoration.inverse(blurred, [[1, 6, 1]], cutoff=0.01, border="periodic").round(3) + 0
    array([[0., 0., 8., 0., 0.]], dtype=float32)
    """
    weights = checked_psf(psf, image, channel_axis)
    cutoff = None if cutoff is None else checks.number("cutoff", cutoff, 0, 1)
    operation = deconvolution("inverse", lambda problem: _solve(problem, cutoff), weights, border, 10)
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)
