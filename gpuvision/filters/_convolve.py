"""Convolution and correlation with any kernel, by the algorithm that costs least."""

from __future__ import annotations

import logging
import math

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.borders import Border
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.layout import Region
from .._core.operation import Operation
from .._core.statistics import summarise
from ._direct import direct_planes
from ._separable import separable_planes
from ._weights import checked_weights

log = logging.getLogger("gpuvision.filters")

_ALGORITHMS = ("auto", "direct", "separable", "fft")
_MAX_WEIGHTS = 1 << 24
_SAFE_SUM = 1e27  # times the pixels of a transform, this still fits float32


def _factors(kernel: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
    """A column and a row whose outer product is the kernel, to float32's precision."""
    y, x = np.unravel_index(np.abs(kernel).argmax(), kernel.shape)
    column, row = kernel[:, x], kernel[y] / (kernel[y, x] or 1)
    return (
        (column, row) if np.abs(np.outer(column, row) - kernel).sum() <= 3e-7 * np.abs(kernel).sum() else None
    )


def _cheapest(planes: Buffer, kernel: np.ndarray, separable: bool) -> str:
    """Costs are per pixel, in units of one weight of the direct sum."""
    padding = math.prod(1 + taps / n for taps, n in zip(kernel.shape, planes.shape[1:], strict=True))
    transform, launches = (20, 1e5) if planes.on_host else (400, 3e7)
    costs = {"direct": float(np.count_nonzero(kernel)), "fft": transform * padding + launches / planes.size}
    if separable:
        costs["separable"] = 10 + 1.5 * sum(kernel.shape)
    return min(costs, key=costs.__getitem__)


def _extremes(planes: Buffer, border: Border) -> tuple[bool, float]:
    """Whether the extended image holds NaN, and its largest magnitude."""
    outside = border.cval if border.mode == "constant" else 0.0
    has_nan, largest = math.isnan(outside), float(np.fmax(abs(outside), 65535))
    if planes.dtype.kind != "f":
        return has_nan, largest
    found = summarise(planes, Region.whole(planes))
    largest = math.inf if found.infinite.any() else max(largest, found.high.max(), -found.low.min())
    return has_nan or bool(np.any(found.finite + found.infinite < found.pixels)), largest


def correlate_planes(
    planes: Buffer, kernel: np.ndarray, border: Border, flip: bool = False, algorithm: str = "auto"
) -> Buffer:
    """Correlate, or convolve if `flip` is set."""
    if algorithm == "auto" and kernel.size <= 25:
        algorithm = "direct"
    factors = None if algorithm in ("direct", "fft") else _factors(kernel)
    if algorithm == "auto":
        algorithm = _cheapest(planes, kernel, factors is not None)
    has_nan = False
    if algorithm == "fft" or (algorithm == "separable" and not kernel.all()):
        has_nan, largest = _extremes(planes, border)
        if not largest * max(np.abs(kernel).sum(), 1) < _SAFE_SUM:
            log.debug("%s is unfit for infinite or huge values", algorithm)
            algorithm = "direct"
        elif has_nan and algorithm == "separable":
            log.debug("separable would pass NaN through zero weights")
            algorithm = _cheapest(planes, kernel, False)
    log.debug("a kernel of %d × %d runs as %s", *kernel.shape, algorithm)
    if factors and algorithm == "separable":
        return separable_planes(planes, *factors, border, flip=flip)
    origin = ((kernel.shape[0] - flip) // 2, (kernel.shape[1] - flip) // 2)
    kernel = kernel[::-1, ::-1] if flip else kernel
    if algorithm == "direct":
        return direct_planes(planes, kernel, origin, border)
    from ._overlap_save import overlap_save_planes

    return overlap_save_planes(planes, kernel, origin, border, has_nan)


def _operation(name: str, kernel: Image, border: Border, algorithm: str) -> Operation:
    weights = checked_weights("kernel", kernel, 2)
    if weights.size > _MAX_WEIGHTS:
        raise ValueError(f"kernel may hold {_MAX_WEIGHTS:,} weights, but its shape is {weights.shape}")
    if checks.choice("algorithm", algorithm, _ALGORITHMS) == "separable" and not _factors(weights):
        raise ValueError(
            "algorithm='separable' needs a kernel that is the outer product of a column and a row"
        )
    return Operation(
        name,
        lambda tile, planes: correlate_planes(planes, weights, border, name == "convolve", algorithm),
        halo=(weights.shape[0] // 2, weights.shape[1] // 2),
        wraps=border.wraps,
    )


def convolve(
    image: Image,
    kernel: Image,
    *,
    algorithm: str = "auto",
    mode: str = "reflect",
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """Convolve with a kernel, as `scipy.ndimage.convolve` does, but in float32 for any input.

    NaN spreads to the pixels that reach it through a weight other than 0, and no further.

    Parameters
    ----------
    kernel : 2-D array
        Of any size up to 2**24 weights. Its centre is element ``size // 2``.
    algorithm : {"auto", "direct", "separable", "fft"}
        "auto" takes the one that costs least. They agree to within rounding. Where one would spread NaN or
        infinities too far, another takes its place.

    Examples
    --------
    An impulse becomes the kernel:

    >>> gv.filters.convolve([[0, 0, 1, 0, 0]], [[1, 2, 3]])
    array([[0., 1., 2., 3., 0.]], dtype=float32)
    """
    operation = _operation("convolve", kernel, Border.checked(mode, cval), algorithm)
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)


def correlate(
    image: Image,
    kernel: Image,
    *,
    algorithm: str = "auto",
    mode: str = "reflect",
    cval: float = 0.0,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """Correlate with a kernel, as `scipy.ndimage.correlate` and OpenCV's `filter2D` do.

    This is `convolve` without turning the kernel around.

    Parameters
    ----------
    kernel : 2-D array
        As for `convolve`.
    algorithm : {"auto", "direct", "separable", "fft"}
        As for `convolve`.

    Examples
    --------
    >>> gv.filters.correlate([[0, 0, 1, 0, 0]], [[1, 2, 3]])
    array([[0., 3., 2., 1., 0.]], dtype=float32)
    """
    operation = _operation("correlate", kernel, Border.checked(mode, cval), algorithm)
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out)
