"""The co-occurrence features, each defined once for whole matrices and for the reference's windows."""

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol

import numpy as np

# Functions of the two levels of a pair.
Variable = Callable[[np.ndarray, np.ndarray], np.ndarray]

VARIABLES: dict[str, Variable] = {
    "i": lambda i, j: i,
    "j": lambda i, j: j,
    "i+j": lambda i, j: i + j,
    "i-j": lambda i, j: i - j,
    "|i-j|": lambda i, j: np.abs(i - j),
}


class Distribution(Protocol):
    """Many joint distributions of two levels. A name is one of `VARIABLES`, or ``"i,j"`` for the pair."""

    def mean(self, variable: Variable) -> np.ndarray: ...

    def central(self, name: str, order: int) -> np.ndarray:
        """The moment about the mean."""

    def entropy(self, name: str) -> np.ndarray: ...

    def squares(self, name: str) -> np.ndarray:
        """The sum of the squared probabilities."""

    def peak(self) -> np.ndarray:
        """The largest probability of a pair."""


_NEGLIGIBLE = 1e-11  # what rounding may leave of a variance or an entropy of 0


def _correlation(p: Distribution) -> np.ndarray:
    of_i, of_j = p.central("i", 2), p.central("j", 2)
    covariance = (p.central("i+j", 2) - of_i - of_j) / 2
    return np.where(
        np.minimum(of_i, of_j) < _NEGLIGIBLE, 1, np.clip(covariance / np.sqrt(of_i * of_j), -1, 1)
    )


def _mutual_information(p: Distribution) -> np.ndarray:
    """Haralick's HXY1 and HXY2 both equal the sum of the marginal entropies."""
    mutual = p.entropy("i") + p.entropy("j") - p.entropy("i,j")
    return np.where(mutual < _NEGLIGIBLE, 0, mutual)


def _imc1(p: Distribution) -> np.ndarray:
    return 0 - _mutual_information(p) / np.maximum(np.maximum(p.entropy("i"), p.entropy("j")), _NEGLIGIBLE)


FEATURES: dict[str, Callable[[Distribution], np.ndarray]] = {
    "contrast": lambda p: p.mean(lambda i, j: (i - j) ** 2),
    "dissimilarity": lambda p: p.mean(VARIABLES["|i-j|"]),
    "homogeneity": lambda p: p.mean(lambda i, j: 1 / (1 + (i - j) ** 2)),
    "inverse_difference": lambda p: p.mean(lambda i, j: 1 / (1 + np.abs(i - j))),
    "asm": lambda p: p.squares("i,j"),
    "energy": lambda p: np.sqrt(p.squares("i,j")),
    "max_probability": lambda p: p.peak(),
    "entropy": lambda p: p.entropy("i,j"),
    "correlation": _correlation,
    "mean": lambda p: p.mean(VARIABLES["i"]),
    "variance": lambda p: p.central("i", 2),
    "autocorrelation": lambda p: p.mean(lambda i, j: i * j),
    "cluster_shade": lambda p: p.central("i+j", 3),
    "cluster_prominence": lambda p: p.central("i+j", 4),
    "cluster_tendency": lambda p: p.central("i+j", 2),
    "sum_average": lambda p: p.mean(VARIABLES["i+j"]),
    "sum_variance": lambda p: p.central("i+j", 2),
    "sum_entropy": lambda p: p.entropy("i+j"),
    "difference_variance": lambda p: p.central("|i-j|", 2),
    "difference_entropy": lambda p: p.entropy("|i-j|"),
    "imc1": _imc1,
    "imc2": lambda p: np.sqrt(0 - np.expm1(-2 * _mutual_information(p))),
}

# What `sum_difference` needs besides. Unser's differences keep their sign.
ALL_FEATURES = FEATURES | {
    "unser_mean": lambda p: p.mean(VARIABLES["i+j"]) / 2,
    "unser_entropy": lambda p: p.entropy("i+j") + p.entropy("i-j"),
    "unser_energy": lambda p: p.squares("i+j") * p.squares("i-j"),
}
