"""The features of whole co-occurrence matrices. This is work per cell and not per pixel, done on the host."""

from __future__ import annotations

import functools

import numpy as np

from .._backends.device import Buffer
from .._backends.selection import DeviceSpec, get_device
from .._core.dispatch import apply
from .._core.kinds import Image, operand
from .._core.operation import Operation, Output, Tile
from .._core.program import blocks
from ._arguments import Names, checked_features
from ._formulas import FEATURES, VARIABLES, Variable
from ._quantize import MAX_LEVELS


class _Matrices:
    """A `Distribution` over the occupied cells of (N, levels, levels) counts, none of the N empty."""

    def __init__(self, counts: np.ndarray) -> None:
        self.count, self.levels = counts.shape[:2]
        cells = np.flatnonzero(counts != 0)
        self.matrix, within = np.divmod(cells, self.levels**2)
        self.i, self.j = np.divmod(within, self.levels)
        self.starts = np.searchsorted(self.matrix, np.arange(self.count))
        weights = counts.reshape(-1)[cells].astype(np.float64)
        self.p = weights / self._sum(weights)[self.matrix]
        self._marginals: dict[str, np.ndarray] = {}

    def _sum(self, values: np.ndarray) -> np.ndarray:
        return np.add.reduceat(values, self.starts)

    def _marginal(self, name: str) -> np.ndarray:
        if name not in self._marginals:
            size = 2 * self.levels
            p = np.bincount(self.matrix * size + VARIABLES[name](self.i, self.j), self.p, self.count * size)
            self._marginals[name] = p.reshape(self.count, size)
        return self._marginals[name]

    def mean(self, variable: Variable) -> np.ndarray:
        return self._sum(self.p * variable(self.i, self.j))

    def central(self, name: str, order: int) -> np.ndarray:
        p = self._marginal(name)
        deviation = np.arange(p.shape[1]) - p.argmax(1, keepdims=True)  # exactly 0 for a single value
        deviation = deviation - (p * deviation).sum(1, keepdims=True)
        return functools.reduce(np.multiply, [deviation] * order, p).sum(1)

    def entropy(self, name: str) -> np.ndarray:
        if name == "i,j":
            return 0 - self._sum(self.p * np.log2(self.p))
        p = self._marginal(name)
        p = p / p.sum(1, keepdims=True)
        return 0 - (p * np.log2(np.where(p > 0, p, 1))).sum(1)

    def squares(self, name: str) -> np.ndarray:
        return self._sum(self.p**2) if name == "i,j" else (self._marginal(name) ** 2).sum(1)

    def peak(self) -> np.ndarray:
        return np.maximum.reduceat(self.p, self.starts)


def _features(counts: np.ndarray, names: tuple[str, ...]) -> tuple[np.ndarray, ...]:
    if not (counts.min() >= 0 and np.isfinite(counts.max())):
        raise ValueError("counts must be finite and not negative")
    values = np.full((len(names), len(counts)), np.nan)
    occupied, chunk = np.flatnonzero(counts.any((1, 2))), blocks(1 << 18, counts[0].size)
    with np.errstate(all="ignore"):
        for some in (occupied[start : start + chunk] for start in range(0, len(occupied), chunk)):
            matrices = _Matrices(counts[some])
            values[:, some] = [FEATURES[name](matrices) for name in names]
    return tuple(values)


def glcm_features(counts: Image, features: Names = None, *, device: DeviceSpec = None) -> dict[str, Image]:
    """Features of co-occurrence matrices: for each name, a float32 array of shape ``counts.shape[:-2]``.

    Levels count from 0 and logarithms are to base 2. A matrix with no pair gives NaN. The definitions are
    those of Haralick, Shanmugam and Dinstein (1973), as the Image Biomarker Standardisation Initiative
    states them.

    Parameters
    ----------
    counts : array of shape (..., levels, levels)
        From `glcm`. Each matrix is normalised here, so probabilities do as well.
    features : names, optional
        By default all: contrast, dissimilarity, homogeneity, inverse_difference, asm, energy,
        max_probability, entropy, correlation, mean, variance, autocorrelation, cluster_shade,
        cluster_prominence, cluster_tendency, sum_average, sum_variance, sum_entropy, difference_variance,
        difference_entropy, imc1 and imc2.
    device
        Has no effect on the result: matrices are small, and are evaluated on the host in float64.

    Examples
    --------
    >>> gv.texture.glcm_features([[[1, 1], [0, 2]]], ["contrast", "entropy"])
    {'contrast': array([0.25], dtype=float32), 'entropy': array([1.5], dtype=float32)}
    """
    names, given = checked_features(features, FEATURES), operand(counts, "counts")
    shape = given.shape
    if len(shape) < 2 or shape[-1] != shape[-2] or shape[-1] > MAX_LEVELS:
        raise ValueError(
            f"counts must have the shape (..., levels, levels) with at most {MAX_LEVELS} levels, not {shape}"
        )
    if device is not None:
        get_device(device)

    def run(tile: Tile, planes: Buffer) -> tuple[np.ndarray, ...]:
        return tile.survey(lambda: _features(planes.numpy(), names), lambda parts: parts[0])

    outputs = (Output(per_image=True),) * len(names)
    operation = Operation("glcm_features", run, None, outputs, surveys=1, accepts="exact")
    return dict(
        zip(names, apply(operation, counts, device=given.device or "numpy", name="counts"), strict=True)
    )
