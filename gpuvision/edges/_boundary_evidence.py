"""The features of a candidate, and the logistic model that weighs them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from .._backends.device import Buffer
from .._core.primitive import primitive
from .._core.program import Program
from ._neighbours import REFLECT

_PROGRAM = Program("edges/boundary_evidence")
_DISTANCES = (3, 7, 16)
REACH = max(_DISTANCES) + 1

_OF_TWO_SIDES = (
    "lightness difference",
    "chroma difference",
    "grain",
    "lightness activity",
    "chroma activity",
    "grain difference",
    "lightness activity difference",
    "parallel texture",
    "orientation difference",
)
FEATURES = (
    "constant",
    "slope",
    "coherence",
    "slope beside",
    "distance from the mean lightness",
    "lightness",
    "distance from the mean chroma",
    "saturation",
    "chromaticity difference",
    "parallel texture, near",
    "parallel texture, far",
    *(f"{name} of the image" for name in _OF_TWO_SIDES[2:5]),
    *(f"{name} at {distance}" for distance in _DISTANCES for name in _OF_TWO_SIDES),
)


def features(cues: Sequence[np.ndarray]) -> Iterator[np.ndarray]:
    """Each of FEATURES for the candidates in reading order, from the fields of `Cues` as NumPy arrays."""
    candidates, sizes, tensors, colours, near, far, wholes = cues
    (n, y, x), (height, width) = np.nonzero(candidates), candidates.shape[1:]
    (trace, cosine, sine), (light, red, yellow) = tensors[n, :, y, x].T, colours[n, :, y, x].T
    gap, whole = np.hypot(cosine, sine), wholes[n].T
    cosine, sine, angle = cosine / (gap + 1e-20), sine / (gap + 1e-20), np.arctan2(sine, cosine) / 2
    rows, columns = (
        REFLECT.pad(np.arange(side)[None], (0, 0), (REACH, REACH))[0] for side in (height, width)
    )

    def sample(stack: np.ndarray, distance: int) -> np.ndarray:
        """(planes, candidates), that far along the normal."""
        (top, down), (left, across) = (
            np.divmod(distance * part, 1) for part in (-np.sin(angle), np.cos(angle))
        )
        top, left = y + REACH + top.astype(int), x + REACH + left.astype(int)
        planes = (n * stack.shape[1] + np.arange(stack.shape[1])[:, None]) * (height * width)
        a, b, c, d = (
            stack.take(planes + (rows[top + i] * width + columns[left + j])) for i in (0, 1) for j in (0, 1)
        )
        return (1 - down) * (a + across * (b - a)) + down * (c + across * (d - c))

    def parallel(orientation: np.ndarray) -> np.ndarray:
        return orientation[0] * cosine + orientation[1] * sine

    def chromaticity(distance: int) -> np.ndarray:
        colour = sample(colours, distance) + whole[:3]
        return colour[1:] / (colour[0] + 0.5)

    yield from (np.ones_like(gap), np.log(sizes[n, y, x] + 0.01), gap / trace)
    yield np.log(np.minimum(sample(sizes[:, None], 3), sample(sizes[:, None], -3))[0] + 0.01)
    yield from (
        np.log(np.abs(light) + 1),
        np.log(light + whole[0] + 0.3),
        np.log(np.hypot(red, yellow) + 0.1),
    )
    yield np.log(np.hypot(red + whole[1], yellow + whole[2]) + 0.1)
    yield np.log(np.hypot(*(chromaticity(2) - chromaticity(-2))) + 0.02)
    yield from (parallel(stack[n, 6:, y, x].T) for stack in (near, far))
    yield from np.log(whole[3:])
    for stack, distance in zip((near, near, far), _DISTANCES, strict=True):
        a, b = sample(stack, distance), sample(stack, -distance)
        yield from (np.log(np.abs(a[0] - b[0]) + 0.1), np.log(np.hypot(*(a[1:3] - b[1:3])) + 0.05))
        yield from np.log(a[3:6] * b[3:6])
        yield from np.sqrt(np.abs(np.log(a[3:5] / b[3:5])) + 0.01)
        yield from (parallel(a[6:] + b[6:]), np.hypot(*(a[6:] - b[6:])))


def _reference(*cues: np.ndarray, weights: np.ndarray) -> np.ndarray:
    total = sum(weight * values for weight, values in zip(weights, features(cues), strict=True))
    result = np.zeros(cues[0].shape, np.float32)
    result[cues[0]] = 1 / (1 + np.exp(-np.maximum(total, -30)))
    return result


@primitive(_reference)
def weigh_evidence(*cues: Buffer, weights: np.ndarray) -> Buffer:
    """The probability of a boundary at each candidate and 0 elsewhere, from the fields of `Cues`."""
    result = cues[0].empty_like()
    args = (*cues, result.device.upload(weights), result, *result.shape[1:])
    _PROGRAM.over_pixels("weigh_evidence", result.shape, *args, cost=3000)
    return result
