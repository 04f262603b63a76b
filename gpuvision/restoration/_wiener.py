"""The Wiener filter."""

from __future__ import annotations

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from ._gains import Gain, Penalty, gains
from ._problem import Problem, checked_noise, checked_psf, deconvolution


def _solve(problem: Problem, noise: float | None, balance: float | None) -> Buffer:
    penalty = problem.model(noise).penalty if balance is None else Penalty.power_law(balance, 2)
    return problem.filtered(gains(problem.transfer, problem.shape, penalty, Gain.WIENER), penalty)


def wiener(
    image: Image,
    psf: Image,
    *,
    noise: float | None = None,
    balance: float | None = None,
    border: str = "unknown",
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """Undo a known blur with the linear filter of least squared error, conj(H) / (|H|² + N / S).

    The scene's spectrum S is a power law that is fitted to the image. N is the noise, and the error of the
    PSF as far as the image's spectrum shows it.

    Parameters
    ----------
    psf : 2-D array
        The blur, as `filters.convolve` would apply it. It is scaled to sum to 1.
    noise : float, optional
        The standard deviation in the image's values; by default `estimate_noise`. More is smoother.
    balance : float, optional
        In place of all estimates, use conj(H) / (|H|² + balance · |L|²), with L the 5-point Laplacian.
    border : {"unknown", "periodic"}
        Whether light came in from outside the frame, as in a photograph, or the image wraps around.

    References
    ----------
    Parker, *Algorithms for Image Processing and Computer Vision*, 2nd edition, section 7.4, where N / S is
    a constant.

    Examples
    --------
    >>> scene, psf = gv.data.harbor((128, 160), noise=0).image, gv.psf.motion(9, angle=30)
    >>> blurred = gv.filters.convolve(scene, psf) + np.random.default_rng(0).normal(0, 1, scene.shape)
    >>> bool(np.std(gv.restoration.wiener(blurred, psf) - scene) < 0.6 * np.std(blurred - scene))
    True
    """
    weights, noise = checked_psf(psf, image, channel_axis), checked_noise(noise)
    if balance is not None:
        balance = checks.number("balance", balance, 0)
        if noise is not None:
            raise ValueError(
                f"pass noise or balance, not both: balance={balance:g} leaves no use for noise={noise:g}"
            )
    operation = deconvolution("wiener", lambda problem: _solve(problem, noise, balance), weights, border, 10)
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)
