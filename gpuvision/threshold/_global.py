"""The global thresholds.

Each returns a float64 per image, and the light class is ``image > t``. NaN, infinite and masked pixels are
left out. An image of one value gives that value, and one with no valid pixel gives NaN.
"""

from __future__ import annotations

import functools
from typing import Any

from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.dispatch import ChannelAxis
from .._core.kinds import Image
from . import _criteria
from ._choose import Criterion, choose
from ._edge_pixels import EdgePixels

_METHODS: dict[str, Criterion] = {
    "mean": _criteria.mean,
    "percentile": _criteria.percentile,
    "two_peaks": _criteria.two_peaks,
    "edge_pixels": EdgePixels(),
    "isodata": _criteria.isodata,
    "otsu": _criteria.otsu,
    "pun": _criteria.pun,
    "kapur": _criteria.kapur,
    "johannsen": _criteria.johannsen,
    "huang": _criteria.huang,
    "yager": _criteria.yager,
    "minimum_error": _criteria.minimum_error,
    "cluster": _criteria.cluster,
}


def mean(
    image: Image, *, mask: Image | None = None, channel_axis: ChannelAxis = "auto", device: DeviceSpec = None
) -> Any:
    """The mean of the valid pixels.

    Examples
    --------
    >>> float(gv.threshold.mean([[10, 12, 13, 13, 15, 40, 80, 83, 83, 84]]))
    43.3
    """
    return choose("mean", [_criteria.mean], image, mask, channel_axis, device)[0]


def percentile(
    image: Image,
    percent: float = 50.0,
    *,
    mask: Image | None = None,
    channel_axis: ChannelAxis = "auto",
    device: DeviceSpec = None,
) -> Any:
    """The least value with `percent` % of the pixels at or below it (Doyle's p-tile method).

    It stops short of the largest value, so that the light class is never empty.

    Parameters
    ----------
    percent : float
        The share of dark pixels, from 0 to 100. Printed text covers 8 to 16 % of a page.

    Examples
    --------
    >>> float(gv.threshold.percentile([[10, 12, 13, 13, 15, 40, 80, 83, 83, 84]]))
    15.0
    """
    criterion = functools.partial(_criteria.percentile, percent=checks.number("percent", percent, 0, 100))
    return choose("percentile", [criterion], image, mask, channel_axis, device)[0]


def two_peaks(
    image: Image, *, mask: Image | None = None, channel_axis: ChannelAxis = "auto", device: DeviceSpec = None
) -> Any:
    """The lowest point of the histogram between its two peaks.

    The first peak is the fullest level j, and the second maximises ``(k - j)**2 * h[k]`` (Parker, *Algorithms
    for Image Processing and Computer Vision*, 4.1). Of equally low points, the widest stretch is taken.

    Examples
    --------
    >>> float(gv.threshold.two_peaks([[10, 12, 13, 13, 15, 40, 80, 83, 83, 84]]))
    40.0
    """
    return choose("two_peaks", [_criteria.two_peaks], image, mask, channel_axis, device)[0]


def edge_pixels(
    image: Image,
    percent: float = 85.0,
    *,
    mask: Image | None = None,
    channel_axis: ChannelAxis = "auto",
    device: DeviceSpec = None,
) -> Any:
    """Otsu's threshold of the pixels with a large Laplacian (after Weszka, Nagel and Rosenfeld, 1974).

    They lie on both sides of edges in equal numbers, so a small object counts as much as its background.

    Parameters
    ----------
    percent : float
        The percentile of the Laplacian's size from which pixels count, from 0 to 100.

    Examples
    --------
    >>> float(gv.threshold.edge_pixels([[10, 12, 13, 13, 15, 40, 80, 83, 83, 84]]))
    15.0
    """
    criterion = EdgePixels(checks.number("percent", percent, 0, 100))
    return choose("edge_pixels", [criterion], image, mask, channel_axis, device)[0]


def isodata(
    image: Image, *, mask: Image | None = None, channel_axis: ChannelAxis = "auto", device: DeviceSpec = None
) -> Any:
    """The lowest threshold that lies midway between its two class means (Ridler and Calvard, 1978).

    For an image of whole numbers it is rounded down, as in scikit-image.

    Examples
    --------
    >>> float(gv.threshold.isodata([[10, 12, 13, 13, 15, 40, 80, 83, 83, 84]]))
    49.0
    """
    return choose("isodata", [_criteria.isodata], image, mask, channel_axis, device)[0]


def otsu(
    image: Image, *, mask: Image | None = None, channel_axis: ChannelAxis = "auto", device: DeviceSpec = None
) -> Any:
    """The threshold with the largest variance between the classes, ``w0 * w1 * (m0 - m1)**2`` (Otsu, 1979).

    Examples
    --------
    >>> float(gv.threshold.otsu([[10, 12, 13, 13, 15, 40, 80, 83, 83, 84]]))
    40.0
    """
    return choose("otsu", [_criteria.otsu], image, mask, channel_axis, device)[0]


def pun(
    image: Image, *, mask: Image | None = None, channel_axis: ChannelAxis = "auto", device: DeviceSpec = None
) -> Any:
    """The threshold that maximises Pun's (1980) bound on the entropy of the two classes.

    That is the sum over the classes of ``H / H_total * log(P) / log(max p)``, with P the class's share of the
    pixels, H its part of the entropy and p the shares of its levels.

    Examples
    --------
    >>> float(gv.threshold.pun([[10, 12, 13, 13, 15, 40, 80, 83, 83, 84]]))
    15.0
    """
    return choose("pun", [_criteria.pun], image, mask, channel_axis, device)[0]


def kapur(
    image: Image, *, mask: Image | None = None, channel_axis: ChannelAxis = "auto", device: DeviceSpec = None
) -> Any:
    """The threshold with the largest sum of the two classes' entropies (Kapur, Sahoo and Wong, 1985).

    Examples
    --------
    >>> float(gv.threshold.kapur([[10, 12, 13, 13, 15, 40, 80, 83, 83, 84]]))
    15.0
    """
    return choose("kapur", [_criteria.kapur], image, mask, channel_axis, device)[0]


def johannsen(
    image: Image, *, mask: Image | None = None, channel_axis: ChannelAxis = "auto", device: DeviceSpec = None
) -> Any:
    """The level at which dark and light levels depend least on each other (Johannsen and Bille, 1982).

    It minimises ``S(p / P_below) + S(p / P_above)``, where S is Shannon's function, p the level's share of
    the pixels, and both P include it. The first and the last level are not tried.

    Examples
    --------
    >>> float(gv.threshold.johannsen([[10, 12, 13, 13, 15, 40, 80, 83, 83, 84]]))
    15.0
    """
    return choose("johannsen", [_criteria.johannsen], image, mask, channel_axis, device)[0]


def huang(
    image: Image, *, mask: Image | None = None, channel_axis: ChannelAxis = "auto", device: DeviceSpec = None
) -> Any:
    """The threshold with the least fuzzy entropy (Huang and Wang, 1995).

    A pixel belongs to its class to the degree ``u = 1 / (1 + |value - class mean| / range)``, and the sum of
    Shannon's function of u is minimised.

    Examples
    --------
    >>> float(gv.threshold.huang([[10, 12, 13, 13, 15, 40, 80, 83, 83, 84]]))
    40.0
    """
    return choose("huang", [_criteria.huang], image, mask, channel_axis, device)[0]


def yager(
    image: Image, *, mask: Image | None = None, channel_axis: ChannelAxis = "auto", device: DeviceSpec = None
) -> Any:
    """The threshold at which the fuzzy classes of `huang` differ most from their complements (Yager, 1979).

    It maximises the sum of ``(2 * u - 1)**2``, taken over the pixels and not just over the levels.

    Examples
    --------
    >>> float(gv.threshold.yager([[10, 12, 13, 13, 15, 40, 80, 83, 83, 84]]))
    40.0
    """
    return choose("yager", [_criteria.yager], image, mask, channel_axis, device)[0]


def minimum_error(
    image: Image, *, mask: Image | None = None, channel_axis: ChannelAxis = "auto", device: DeviceSpec = None
) -> Any:
    """The threshold at which two normal distributions fit best (Kittler and Illingworth, 1986).

    It minimises the sum over the classes of ``P * log(σ / P)``. It suits classes of very unequal size or
    spread. An image with fewer than four values gets Otsu's threshold.

    Examples
    --------
    >>> float(gv.threshold.minimum_error([[10, 12, 13, 13, 15, 40, 80, 83, 83, 84]]))
    40.0
    """
    return choose("minimum_error", [_criteria.minimum_error], image, mask, channel_axis, device)[0]


def cluster(
    image: Image, *, mask: Image | None = None, channel_axis: ChannelAxis = "auto", device: DeviceSpec = None
) -> Any:
    """The threshold that gives the most compact and distinct clusters of values (after Kwon, 2004).

    It minimises ``(W + (m0 - m)**2 + (m1 - m)**2) / (m0 - m1)**2``, where W is the mean squared distance of
    a pixel from its class's mean. Parker's form divides W by the number of pixels once more, which makes
    the result the median.

    Examples
    --------
    >>> float(gv.threshold.cluster([[10, 12, 13, 13, 15, 40, 80, 83, 83, 84]]))
    40.0
    """
    return choose("cluster", [_criteria.cluster], image, mask, channel_axis, device)[0]


def compare(
    image: Image, *, mask: Image | None = None, channel_axis: ChannelAxis = "auto", device: DeviceSpec = None
) -> dict[str, Any]:
    """The threshold of every global method with its defaults, by name, from one histogram.

    Examples
    --------
    >>> found = gv.threshold.compare([[10, 12, 13, 13, 15, 40, 80, 83, 83, 84]])
    >>> len(found), float(found["otsu"])
    (13, 40.0)
    """
    found = choose("compare", list(_METHODS.values()), image, mask, channel_axis, device)
    return dict(zip(_METHODS, found, strict=True))
