"""A picture of an image's spectrum."""

from __future__ import annotations

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.operation import Operation
from .._core.primitive import primitive
from .._core.program import Program
from ._peaks import HEADERS, full_spectrum_at
from ._transform import rfft2_planes

_PROGRAM = Program("fourier/log_spectrum", headers=HEADERS)


def _reference(spectra: np.ndarray, width: int) -> np.ndarray:
    rows, columns = (np.arange(n) - n // 2 for n in (spectra.shape[1], width))
    return full_spectrum_at(np.log1p(np.abs(spectra)), width, slice(None), rows[:, None], columns)


@primitive(_reference)
def _centred_logarithm(spectra: Buffer, width: int) -> Buffer:
    result = spectra.device.empty((*spectra.shape[:2], width))
    _PROGRAM.over_pixels("centred_logarithm", result.shape, spectra, result, *result.shape[1:], cost=50)
    return result


def log_spectrum(
    image: Image,
    *,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """A picture of the spectrum F: ln(1 + |F|), of the image's size, with frequency 0 in the middle.

    Pixel (y, x) shows ((y − H // 2) / H, (x − W // 2) / W) cycles per pixel, as after `numpy.fft.fftshift`.

    Examples
    --------
    >>> np.expm1(gv.fourier.log_spectrum([[2, 1, 0, 1]])).round(3)
    array([[0., 2., 4., 2.]], dtype=float32)
    """
    operation = Operation(
        "log_spectrum", lambda tile, planes: _centred_logarithm(rfft2_planes(planes), planes.shape[2]), None
    )
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)
