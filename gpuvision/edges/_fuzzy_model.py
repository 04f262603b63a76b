"""The parameters of a fuzzy edge detector."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from .._core import checks
from ..color._white import checked_data_range

METHODS = ("linear", "quadratic", "interval")
# In the order of edges/fuzzy.cl. Each conorm is the dual of the t-norm above it.
T_NORMS = ("minimum", "product", "lukasiewicz", "nilpotent")
T_CONORMS = ("maximum", "probabilistic_sum", "lukasiewicz", "nilpotent")


def _pair(name: str, value: Any, allowed: tuple[str, ...]) -> tuple[str, str]:
    pair = (value, value) if isinstance(value, str) else value
    if not isinstance(pair, tuple | list) or len(pair) != 2:
        raise ValueError(f"{name} must be a name or a pair (outer, inner), not {value!r}")
    return checks.choice(name, pair[0], allowed), checks.choice(name, pair[1], allowed)


@dataclass(frozen=True)
class FuzzyModel:
    """A fuzzy edge detector, after Shen's thesis (2013). `dataclasses.asdict` makes it fit for JSON.

    Attributes
    ----------
    method : {"linear", "quadratic", "interval"}
        With D the mean absolute difference between a pixel and its eight neighbours, the linear strength is
        ``(alpha_s - alpha_t) * D``. The quadratic one is the root of the same for the squared values, so it
        favours light areas. The interval one is an upper less a lower bound of the window, on a scale where
        white is 1.
    alpha_t, alpha_s : float
        The weights of the larger value in the lower mean, from 0 to 0.5, and in the upper, from 0.5 to 1.
    threshold : float or None
        The least strength of an edge. None chooses it from each image, above its noise.
    median : int
        The side of the median filter that comes first, odd and up to 15. 1 leaves it out.
    sigma : float
        Of the Gaussian filter that follows, up to 100. 0 leaves it out.
    t_norm : str or (outer, inner)
        For the interval's lower bound: "minimum", "product", "lukasiewicz" or "nilpotent". The inner one
        joins each pixel of the window with the centre, and the outer one joins the results.
    t_conorm : str or (outer, inner)
        For the upper bound: "maximum", "probabilistic_sum", "lukasiewicz" or "nilpotent". The nilpotent
        maximum is 1 where its arguments add up to 1 or more; the thesis misprints that as 0.
    size : int or (height, width)
        The interval's window, odd and up to 15.
    data_range : float or None
        White, for the interval method, which clips values to the range from 0 to it. None is the smallest
        of 1, 255 and 65535 that holds the image.

    Examples
    --------
    >>> model = gv.edges.FuzzyModel("interval", median=1, sigma=0, data_range=10)
    >>> gv.edges.fuzzy_strength([[2, 2, 7, 7]], model)
    array([[0. , 0.5, 0.5, 0. ]], dtype=float32)
    """

    method: str = "linear"
    alpha_t: float = 0.25
    alpha_s: float = 0.75
    threshold: float | None = None
    median: int = 3
    sigma: float = 1.2
    t_norm: str | tuple[str, str] = "minimum"
    t_conorm: str | tuple[str, str] = "maximum"
    size: int | tuple[int, int] = 3
    data_range: float | None = None

    def __post_init__(self) -> None:
        limit = self.threshold
        plain = {
            "method": checks.choice("method", self.method, METHODS),
            "alpha_t": checks.number("alpha_t", self.alpha_t, 0, 0.5),
            "alpha_s": checks.number("alpha_s", self.alpha_s, 0.5, 1),
            "threshold": None if limit is None else checks.number("threshold", limit, 0, 1e38),
            "median": checks.integer("median", self.median, 1, 15, odd=True),
            "sigma": checks.number("sigma", self.sigma, 0, 100),
            "data_range": checked_data_range(self.data_range),
        }
        if self.alpha_s == self.alpha_t:
            raise ValueError("alpha_s must be above alpha_t, but both are 0.5")
        for name, pair in zip(("t_norm", "t_conorm", "size"), (*norms(self), window(self)), strict=True):
            plain[name] = pair[0] if pair[0] == pair[1] else pair
        for name, value in plain.items():
            object.__setattr__(self, name, value)


def norms(model: FuzzyModel) -> tuple[tuple[str, str], tuple[str, str]]:
    """The outer and inner t-norm, and the outer and inner conorm."""
    return _pair("t_norm", model.t_norm, T_NORMS), _pair("t_conorm", model.t_conorm, T_CONORMS)


def window(model: FuzzyModel) -> tuple[int, int]:
    return checks.per_axis("size", model.size, lambda name, n: checks.integer(name, n, 1, 15, odd=True))


def checked_model(model: Any, name: str = "model") -> FuzzyModel:
    if isinstance(model, FuzzyModel):
        return model
    if model is None or isinstance(model, str):
        return FuzzyModel(checks.choice(name, "linear" if model is None else model, METHODS))
    raise TypeError(f"{name} must be a FuzzyModel or the name of a method, not {model!r}")
