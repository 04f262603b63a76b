"""The second look at each candidate: how well its contour goes on."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from .._backends.device import Buffer
from .._core.operation import Tile
from .._core.primitive import primitive
from .._core.program import Program
from .._core.statistics import survey_summary
from ._boundary_cues import smooth_stack
from ._boundary_points import POINTS, Candidates, logistic, normal

_PROGRAM = Program("edges/boundary_support", headers=(POINTS,))
_STEPS, _NEAR_STEPS, _STRIDE = 12, 3, 2
_WALK = _STEPS * _STRIDE + 2
REACH = _WALK + 5  # with the smoothing of the field
_USUAL_CROWDING = (0.01, 0.05)  # the mean probability in most photographs

FEATURES = ("constant", "own evidence", "support nearby", "support further on", "crowding of the image")


def survey_support(tile: Tile, probabilities: Buffer, arrows: Buffer) -> tuple[Buffer, ...]:
    """What `features` and `weigh_support` take. It makes one survey."""
    summary = survey_summary(tile, probabilities)
    crowding = np.log(np.clip(summary.total / summary.pixels, *_USUAL_CROWDING)).astype(np.float32)
    return probabilities, arrows, smooth_stack(arrows, 1.2), probabilities.device.upload(crowding)


def features(
    probabilities: np.ndarray, arrows: np.ndarray, field: np.ndarray, crowding: np.ndarray
) -> Iterator[np.ndarray]:
    """Each of FEATURES for the candidates in reading order."""
    candidates = Candidates(probabilities, _WALK)
    (p,), (right, up) = candidates.own(probabilities[:, None]), normal(*candidates.own(arrows))

    def walk(heading: np.ndarray) -> Iterator[np.ndarray]:
        offset = np.zeros_like(heading)
        for _ in range(_STEPS):
            offset += _STRIDE * heading
            (cosine, sine), (tx, ty) = candidates.sample(field, *offset), heading
            pull = np.array(
                [-(cosine * tx + sine * ty), cosine * ty - sine * tx]
            )  # mirrors it in the contour
            yield np.maximum((pull * heading).sum(0), 0)
            heading = pull + (np.hypot(cosine, sine) + 0.01) * heading
            heading /= np.hypot(*heading)

    support = np.array([list(walk(way * np.array([-up, right]))) for way in (1, -1)])
    yield from (np.ones_like(p), np.log(p / (1 - p)))
    yield from (np.log(part.mean(1).max(0) + 0.01) for part in np.split(support, [_NEAR_STEPS], 1))
    yield crowding[candidates.image]


def _reference(*planes: np.ndarray, weights: np.ndarray) -> np.ndarray:
    result = np.zeros_like(planes[0])
    result[planes[0] > 0] = logistic(weights, features(*planes))
    return result


@primitive(_reference)
def weigh_support(*planes: Buffer, weights: np.ndarray) -> Buffer:
    """The strength at each candidate, and 0 elsewhere."""
    result = planes[0].empty_like()
    args = (*planes, result.device.upload(weights), result, *result.shape[1:])
    _PROGRAM.over_pixels("weigh_support", result.shape, *args, cost=2500)
    return result
