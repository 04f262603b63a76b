"""The features of a candidate, and the logistic model that weighs them."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from .._backends.device import Buffer
from .._core.operation import Tile
from .._core.primitive import primitive
from .._core.program import Program
from ._boundary_points import POINTS, Candidates, logistic, normal

_PROGRAM = Program("edges/boundary_evidence", headers=(POINTS,))
_DISTANCES = (3, 7, 16)
REACH = max(_DISTANCES) + 2

_OF_TWO_SIDES = (
    "histogram difference",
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
    "distance from the mean lightness",
    "lightness",
    "distance from the mean chroma",
    "distance from the frame",
    "grain of the image",
    "lightness activity of the image",
    "parallel texture, near",
    "parallel texture, far",
    "chromaticity difference",
    "saturation of the duller side",
    "saturation of the other side",
    "lightness of the darker side",
    *(f"{name} at {distance}" for distance in _DISTANCES for name in _OF_TWO_SIDES),
)


def frame_beyond(tile: Tile, planes: Buffer) -> tuple[int, ...]:
    """How far the whole image goes on above, before, below and after a tile's planes."""
    return (*tile.origin, *np.subtract(tile.image_shape, tile.origin) - planes.shape[-2:])


def features(*cues: np.ndarray, frame: tuple[int, ...]) -> Iterator[np.ndarray]:
    """Each of FEATURES for the candidates in reading order, from the fields of `Cues` as NumPy arrays."""
    marked, tensors, colours, near, far, wholes = cues
    candidates, (height, width) = Candidates(marked, REACH), marked.shape[1:]
    (trace, *doubled), (light, red, yellow) = candidates.own(tensors), candidates.own(colours)
    gap, whole, across = np.hypot(*doubled) + 1e-20, wholes[candidates.image].T, normal(*doubled)
    y, x = candidates.y, candidates.x
    inside = np.min([frame[0] + y, frame[1] + x, frame[2] + height - 1 - y, frame[3] + width - 1 - x], 0)

    def sides(stack: np.ndarray, distance: int) -> np.ndarray:
        return np.array([candidates.sample(stack, *(way * across)) for way in (distance, -distance)])

    def parallel(orientation: np.ndarray) -> np.ndarray:
        return (orientation * doubled).sum(0) / gap

    yield from (np.ones_like(gap), np.log(np.sqrt(trace + gap) + 0.01), (gap / trace) ** 2)
    yield from (np.log(np.abs(light) + 1), np.log(light + whole[0] + 0.3))
    yield from (np.log(np.hypot(red, yellow) + 0.1), np.log(np.minimum(inside, 64) + 2))
    yield from np.log(whole[3:])
    yield from (parallel(candidates.own(stack[:, 6:8])) for stack in (near, far))
    a, b = sides(colours, 2) + whole[:3]
    yield np.log(np.hypot(*(a[1:] / (a[0] + 0.5) - b[1:] / (b[0] + 0.5))) + 0.02)
    both = sides(np.ascontiguousarray(near[:, :3]), 7) + whole[:3]
    yield from np.log(np.sort(np.hypot(both[:, 1], both[:, 2]), 0) + 0.1)
    yield np.log(both[:, 0].min(0) + 0.3)
    for stack, distance in zip((near, near, far), _DISTANCES, strict=True):
        a, b = sides(stack, distance)
        yield np.linalg.norm(np.sqrt(a[8:] + 0.005) - np.sqrt(b[8:] + 0.005), axis=0)  # Hellinger's distance
        yield np.log(np.hypot(*(a[1:3] - b[1:3])) + 0.05)
        yield from np.log(a[3:6] * b[3:6])
        yield from np.sqrt(np.abs(np.log(a[3:5] / b[3:5])) + 0.01)
        yield from (parallel(a[6:8] + b[6:8]), np.hypot(*(a[6:8] - b[6:8])))


def _reference(
    *cues: np.ndarray, frame: tuple[int, ...], weights: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    probabilities, doubled = np.zeros(cues[0].shape, np.float32), cues[1][:, 1:]
    probabilities[cues[0]] = logistic(weights, features(*cues, frame=frame))
    return probabilities, probabilities[:, None] * (
        doubled / (np.linalg.norm(doubled, axis=1, keepdims=True) + 1e-20)
    )


@primitive(_reference)
def weigh_evidence(*cues: Buffer, frame: tuple[int, ...], weights: np.ndarray) -> tuple[Buffer, Buffer]:
    """The probability of a boundary at each candidate and 0 elsewhere, from the fields of `Cues`.

    The second result, (N, 2, H, W), is that times the cosine and the sine of twice the normal's angle.
    """
    device, (count, height, width) = cues[0].device, cues[0].shape
    results = device.empty((count, height, width)), device.empty((count, 2, height, width))
    args = (*cues, device.upload(weights), *results, height, width, *frame)
    _PROGRAM.over_pixels("weigh_evidence", (count, height, width), *args, cost=4000)
    return results
