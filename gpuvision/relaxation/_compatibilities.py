"""Compatibility coefficients, learnt from the probabilities that they are to improve."""

from __future__ import annotations

import math

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec
from .._core import checks
from .._core.dispatch import apply
from .._core.kinds import Image
from .._core.operation import Operation, Output, Tile
from .._core.statistics import survey_summary
from ._probabilities import MAX_SIZE, checked_shape, later_offsets, pair_sums, require_probabilities

METHODS = ("mutual_information", "correlation", "weighted_correlation")
SURVEYS = 2
_INFORMATION_LIMIT = 5
_CONSTANT = 1e-6  # a label that varies by less than this share of its mean varies by rounding alone


def _mutual_information(joint: np.ndarray, mean: np.ndarray) -> np.ndarray:
    chance = mean[..., :, None] * mean[..., None, :]
    ratio = np.divide(joint, chance, out=np.ones_like(joint), where=chance > 1e-30)
    return (
        np.log(ratio.clip(math.exp(-_INFORMATION_LIMIT), math.exp(_INFORMATION_LIMIT))) / _INFORMATION_LIMIT
    )


def _correlation(covariance: np.ndarray, mean: np.ndarray, weighted: bool) -> np.ndarray:
    deviation = np.sqrt(np.diagonal(covariance[:, :1], 0, 2, 3))
    varies = deviation > _CONSTANT * mean + 1e-15
    factor = np.divide(1 - mean if weighted else 1, deviation, out=np.zeros_like(mean), where=varies)
    return (covariance * factor[..., :, None] * factor[..., None, :]).clip(-1, 1)


def learn(tile: Tile, probabilities: Buffer, method: str, size: int) -> np.ndarray:
    """(N, size, size, labels, labels) coefficients of whole images. Makes `SURVEYS` surveys."""
    count, labels, *plane = probabilities.shape
    summary = survey_summary(tile, probabilities.view((count * labels, *plane)))
    mean = summary.total.reshape(count, 1, labels) / summary.pixels
    centres = (0 * mean if method == "mutual_information" else mean)[:, 0].astype(np.float32)
    sums = tile.survey(
        lambda: pair_sums(probabilities, tile.core, centres, size), lambda parts: np.sum(parts, 0)
    )
    pairs = (tile.image_shape - np.abs(later_offsets(size))).clip(0).prod(1)[:, None, None]
    products = sums / np.maximum(pairs, 1)
    if method == "mutual_information":
        later = _mutual_information(products, mean)
    else:
        later = _correlation(products, mean, method == "weighted_correlation")
    later *= pairs > 0
    whole = np.concatenate([later[:, :0:-1].swapaxes(2, 3), later], 1, dtype=np.float32)
    return whole.reshape(count, size, size, labels, labels)


def compatibilities(
    probabilities: Image,
    *,
    method: str = "mutual_information",
    size: int = 3,
    self_support: bool = True,
    device: DeviceSpec = None,
) -> Image:
    """Learn how labels go together at neighbouring pixels, as coefficients for `relax`.

    Peleg and Rosenfeld, "Determining compatibility coefficients for curve enhancement relaxation
    processes" (1978), equations 4, 5 and 12. Means are over the pairs that lie within the image, which
    supplies the 1/n that equation 4 lacks. A label that never occurs gets zeros.

    Parameters
    ----------
    probabilities : (..., labels, H, W) array
        2 to 32 labels. None is negative, and at each pixel they sum to 1, within 0.005.
    method : {"mutual_information", "correlation", "weighted_correlation"}
        Mutual information is ``ln(P(a, b) / (P(a) * P(b)))``, clipped to ±5 and divided by 5. Plain
        correlation lets a common label drive out the rare ones; the weighted form is multiplied by
        ``(1 - P(a)) * (1 - P(b))`` against that.
    size : {1, 3, 5, 7}
        The side of the window.
    self_support : bool
        If false, the coefficients of a pixel with itself are 0.

    Returns
    -------
    (..., size, size, labels, labels) float32, from -1 to 1
        ``[size // 2 + dy, size // 2 + dx, a, b]`` is the support that label `a` at a pixel gets from label
        `b` at the offset ``(dy, dx)``.

    Examples
    --------
    In vertical stripes, a label goes with itself above and with the other label beside it.

    >>> stripes = np.indices((4, 4))[1] % 2
    >>> r = gv.relaxation.compatibilities([stripes, 1 - stripes], method="correlation")
    >>> r[0, 1, 0], r[1, 2, 0]
    (array([ 1., -1.], dtype=float32), array([-1.,  1.], dtype=float32))
    """
    method = checks.choice("method", method, METHODS)
    size = checks.integer("size", size, 1, MAX_SIZE, odd=True)
    self_support = checks.flag("self_support", self_support)
    labels = checked_shape(probabilities)[-3]

    def run(tile: Tile, planes: Buffer) -> np.ndarray:
        require_probabilities(planes, "compatibilities")
        coefficients = learn(tile, planes, method, size)
        if not self_support:
            coefficients[:, size // 2, size // 2] = 0
        return coefficients

    operation = Operation(
        "compatibilities",
        run,
        halo=(size // 2, size // 2),
        outputs=Output(lead=(size, size, labels, labels), per_image=True),
        surveys=SURVEYS,
        channels="labels",
        accepts="float32",
        footprint=8 * labels,
    )
    return apply(operation, probabilities, device=device, name="probabilities")
