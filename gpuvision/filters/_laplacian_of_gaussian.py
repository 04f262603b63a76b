"""The Laplacian of a Gaussian."""

from __future__ import annotations

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.borders import Border
from .._core.dispatch import ChannelAxis, apply
from .._core.elementwise import accumulate
from .._core.kinds import Image
from .._core.operation import Operation, Tile
from ._gaussian import MAX_SIGMA, gaussian_weights, one_axis_at_a_time


def laplacian_of_gaussian(
    image: Image,
    sigma: float | tuple[float, float],
    *,
    mode: str = "reflect",
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """The sum of a Gaussian's second derivatives along both axes, as `scipy.ndimage.gaussian_laplace`.

    As there, the kernel ends at four standard deviations, so its weights do not quite add up to 0.

    Parameters
    ----------
    sigma : float or (y, x)
        The standard deviation in pixels, above 0 and at most 4000.

    Examples
    --------
    The Laplacian of x² + y² is 4:

    >>> y, x = np.mgrid[-10:11, -10:11]
    >>> round(float(gv.filters.laplacian_of_gaussian(x**2 + y**2, 1.4)[10, 10]), 1)
    4.0
    """
    sigmas = checks.per_axis("sigma", sigma, lambda name, v: checks.number(name, v, high=MAX_SIGMA, above=0))
    border = Border.checked(mode, cval)
    (ky, kyy), (kx, kxx) = ((gaussian_weights(s), gaussian_weights(s, 2)) for s in sigmas)

    def run(tile: Tile, planes: Buffer) -> Buffer:
        result = one_axis_at_a_time(planes, kyy, kx, border)
        accumulate(result, one_axis_at_a_time(planes, ky, kxx, border))
        return result

    halo = (len(ky) // 2, len(kx) // 2)
    operation = Operation("laplacian_of_gaussian", run, halo, wraps=border.wraps)
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)
