"""Point spread functions of the common blurs. Each is float32, odd in size, centred, and sums to 1."""

from __future__ import annotations

import math

import numpy as np

from .._core import checks
from ..filters._gaussian import gaussian_weights

MAX_REACH = 2000  # pixels from the centre


def _normalised(weights: np.ndarray) -> np.ndarray:
    """Without the empty rows and columns around a shape that is symmetric about its centre."""
    weights = np.where(weights > 1e-9 * weights.max(), weights, 0)
    top, left = (int(weights.any(axis).argmax()) for axis in (1, 0))
    weights = weights[top : len(weights) - top, left : weights.shape[1] - left]
    return (weights / weights.sum()).astype(np.float32)


def gaussian(sigma: float | tuple[float, float]) -> np.ndarray:
    """The blur of haze, seeing or a soft lens: the kernel of `filters.gaussian`, which ends at 4 sigma.

    Parameters
    ----------
    sigma : float or (y, x)
        The standard deviation in pixels, from 0 to 500.

    Examples
    --------
    >>> gv.psf.gaussian(1.5).shape
    (13, 13)
    """
    sigmas = checks.per_axis("sigma", sigma, lambda name, value: checks.number(name, value, 0, MAX_REACH / 4))
    return _normalised(np.outer(*map(gaussian_weights, sigmas)))


def disk(radius: float) -> np.ndarray:
    """The blur of a lens out of focus. Each weight is the area of its pixel that the circle covers.

    Parameters
    ----------
    radius : float
        In pixels, from 0 to 2000.

    Examples
    --------
    A pixel inside the circle gets one over its area:

    >>> psf = gv.psf.disk(2)
    >>> psf.shape, round(float(psf[2, 2] * 4 * np.pi), 5)
    ((5, 5), 1.0)
    """
    radius = max(checks.number("radius", radius, 0, MAX_REACH), 0.5)
    reach = math.ceil(radius - 0.5)
    borders = np.clip(np.arange(-0.5, reach + 1) / radius, 0, 1)
    y, x = borders[:, None], borders

    def under_arc(t: np.ndarray) -> np.ndarray:
        return (t * np.sqrt(1 - t * t) + np.arcsin(t)) / 2

    # The area of the unit circle within the rectangle from its centre to (y, x).
    meets = np.minimum(np.sqrt(1 - y * y), x)
    covered = y * meets + under_arc(x) - under_arc(meets)
    quarter = np.diff(np.diff(covered, axis=0), axis=1)
    quarter[0] *= 2
    quarter[:, 0] *= 2
    return _normalised(np.pad(quarter, (reach, 0), "reflect"))


def motion(length: float, angle: float = 0) -> np.ndarray:
    """The blur of steady motion along a line. Each weight is the length of the path within its pixel.

    Parameters
    ----------
    length : float
        The distance moved in pixels, from 0 to 4000. It need not be whole.
    angle : float
        Degrees anticlockwise from the +x axis, as seen on screen.

    Examples
    --------
    >>> gv.psf.motion(4)
    array([[0.125, 0.25 , 0.25 , 0.25 , 0.125]], dtype=float32)
    """
    half = max(checks.number("length", length, 0, 2 * MAX_REACH), 1) / 2
    radians = math.radians(checks.number("angle", angle) % 180)
    heading = np.array([-math.sin(radians), math.cos(radians)])
    reach = math.ceil(half)
    borders = np.arange(-reach - 0.5, reach + 1)
    crossings = [borders / speed for speed in heading if abs(speed) > 1e-12]
    times = np.unique(np.clip(np.concatenate(crossings), -half, half))
    rows, columns = np.rint(np.outer(heading, (times[1:] + times[:-1]) / 2)).astype(int) + reach
    weights = np.zeros((2 * reach + 1,) * 2)
    np.add.at(weights, (rows, columns), np.diff(times))
    return _normalised(weights)
