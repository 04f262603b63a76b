"""Descriptors that read the image as a surface, fitted to the 3×3 pixels around each."""

from __future__ import annotations

import numpy as np

from .._backends.selection import DeviceSpec
from .._core.dispatch import ChannelAxis, apply
from .._core.kinds import Image
from .._core.operation import Operation, Output
from ..edges._neighbours import Ring
from ._arguments import Names, checked_features, checked_window
from ._window import Descriptor, counted, mean_maps, window_maps

# In the order of means.h.
_MEASURES = ("minimum", "maximum", "gaussian", "mean", "spread", "largest", "elliptic", "parabolic", "saddle")


def _normals(pixels: np.ndarray, settings: np.ndarray) -> np.ndarray:
    ring = Ring.inside(pixels.astype(np.float64))
    p, q = ring.slopes(1 / 6, 1 / 6)
    length = np.sqrt(1 + p * p + q * q) + 0 * ring.c
    return counted(p / length, q / length, 1 / length)


def _dispersion(sums: np.ndarray) -> list[np.ndarray]:
    n, resultant = sums[0], np.sqrt((sums[1:] ** 2).sum(0))
    return [np.where(n > 1, np.maximum(n - resultant, 0) / (n - 1), 0)]


def _bends(*lines: tuple[np.ndarray, ...]) -> np.ndarray:
    first, second, third = ((before - middle) + (after - middle) for before, middle, after in lines)
    return first + second + third


def _curvatures(pixels: np.ndarray, settings: np.ndarray) -> np.ndarray:
    r = Ring.inside(pixels)
    # Three times the second derivatives. In float32, so that the kind of a point is that of the kernels.
    thrice = (
        _bends(r[:3], r[3:6], r[6:]),
        _bends(r[::3], r[1::3], r[2::3]),
        0.75 * ((r.ne - r.nw) - (r.se - r.sw)),
    )
    straight, twisted = thrice[0] * thrice[1], thrice[2] * thrice[2]
    (p, q), (xx, yy, xy) = np.array(r.slopes(1, 1), np.float64) / 6, np.array(thrice, np.float64) / 3
    area = 1 + p * p + q * q  # EG - F² of the first fundamental form
    gaussian = (xx * yy - xy * xy) / area**2
    mean = ((1 + q * q) * xx - 2 * p * q * xy + (1 + p * p) * yy) / (2 * area * np.sqrt(area))
    spread = np.sqrt(np.maximum(mean * mean - gaussian, 0))
    measures = (mean - spread, mean + spread, gaussian, mean, spread, np.abs(mean) + spread)
    kinds = (straight > twisted, straight == twisted, straight < twisted)
    return counted(*((*measures, *kinds)[number] + 0 * mean for number in settings))


_DISPERSION = Descriptor(2, 1, _normals, _dispersion)
_CURVATURE = Descriptor(3, 1, _curvatures)


def vector_dispersion(
    image: Image,
    window: int = 15,
    *,
    mask: Image | None = None,
    channel_axis: ChannelAxis = "auto",
    out: Image | None = None,
    device: DeviceSpec = None,
) -> Image:
    """How far the surface's normals scatter in each window: 0 on a plane, about 1 where it is roughest.

    It is (N - R) / (N - 1), where R is the length of the sum of the N unit normals. That is 1/κ in Parker,
    *Algorithms for Image Processing and Computer Vision*, 2nd edition, 5.6.1, whose κ is infinite on a plane.
    Facets overlap here: there is one at each pixel whose 3×3 pixels are valid and inside the image. With
    none, the result is NaN. One unit of the image's values is as high as a pixel is wide.

    Parameters
    ----------
    window : int
        The side, odd and from 3 to 101.
    mask : bool array, optional
        True where valid. NaN and infinities are never valid.

    Examples
    --------
    >>> valley = np.tile([2, 1, 0, 1, 2], (3, 1))  # normals at -45°, 0° and 45°: R = 1 + √2
    >>> round(float(gv.texture.vector_dispersion(valley, 3)[1, 2]), 3)
    0.293
    """
    window = checked_window(window)
    operation = Operation(
        "vector_dispersion",
        lambda tile, planes: window_maps(planes, _DISPERSION, window, np.zeros((1, 1)), [0])[0],
        halo=(window // 2 + 1,) * 2,
        channels="grey",
        footprint=20,
    )
    return apply(operation, image, device=device, channel_axis=channel_axis, out=out, mask=mask)


def curvature(
    image: Image,
    window: int = 15,
    *,
    features: Names = None,
    mask: Image | None = None,
    channel_axis: ChannelAxis = "auto",
    device: DeviceSpec = None,
) -> dict[str, Image]:
    """Maps of the surface's curvatures, each averaged over the window.

    A quadric is fitted at each pixel whose 3×3 pixels are valid and inside the image. With none, the result
    is NaN. A bowl has positive curvatures, and one unit of the image's values is as high as a pixel is wide.
    The measures are k1 to k6 of Parker, *Algorithms for Image Processing and Computer Vision*, 2nd edition,
    5.6.2, from the true fundamental forms: the book doubles f and misprints A5 and the roots.

    Parameters
    ----------
    window : int
        The side, odd and from 1 to 101. 1 gives each pixel's own values.
    features : names, optional
        By default all: the principal curvatures ``minimum`` and ``maximum``, their product ``gaussian``,
        their ``mean``, half their difference ``spread``, the ``largest`` in magnitude, and the shares of
        ``elliptic``, ``parabolic`` and ``saddle`` points.
    mask : bool array, optional
        True where valid. NaN and infinities are never valid.

    Examples
    --------
    >>> y, x = np.mgrid[-2:3, -2:3]
    >>> maps = gv.texture.curvature(x**2 - 2 * y**2, 1, features=["minimum", "maximum", "saddle"])
    >>> [round(float(values[2, 2]), 3) for values in maps.values()]
    [-4.0, 2.0, 1.0]
    """
    window, names = checked_window(window, 1), checked_features(features, _MEASURES)
    numbers = np.array([_MEASURES.index(name) for name in names])
    operation = Operation(
        "curvature",
        lambda tile, planes: mean_maps(planes, _CURVATURE, window, numbers),
        halo=(window // 2 + 1,) * 2,
        outputs=(Output(),) * len(names),
        channels="grey",
        footprint=16 + 4 * len(names),
    )
    maps = apply(operation, image, device=device, channel_axis=channel_axis, mask=mask)
    return dict(zip(names, maps, strict=True))
