"""Argument checks. Each returns the plain value, or names the argument, its value and what is allowed."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable, Collection
from typing import Any, TypeVar

import numpy as np

T = TypeVar("T")


def _scalar(value: Any) -> Any:
    return value[()] if isinstance(value, np.ndarray) and value.ndim == 0 else value


def integer(name: str, value: Any, low: int, high: int, *, odd: bool = False) -> int:
    value = _scalar(value)
    allowed = f"{name} must be an {'odd ' if odd else ''}integer from {low} to {high}, not {value!r}"
    if not isinstance(value, numbers.Integral) or isinstance(value, bool):
        raise TypeError(allowed)
    if not low <= int(value) <= high or (odd and value % 2 == 0):
        raise ValueError(allowed)
    return int(value)


def number(
    name: str,
    value: Any,
    low: float = -math.inf,
    high: float = math.inf,
    *,
    above: float = -math.inf,
    below: float = math.inf,
) -> float:
    """A finite number. `low` and `high` are allowed themselves, `above` and `below` are not."""
    value = _scalar(value)
    real = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if isinstance(value, np.floating):
        value = float(value)  # or the bounds would be rounded to its precision, and might overflow
    if real and low <= value <= high and above < value < below:
        return float(value)
    bounds = {"at least": low, "above": above, "at most": high, "below": below}
    limits = " and ".join(f"{words} {bound:g}" for words, bound in bounds.items() if math.isfinite(bound))
    allowed = f"a finite number{', ' if limits else ''}{limits}"
    raise (ValueError if real else TypeError)(f"{name} must be {allowed}, not {value!r}")


def choice(name: str, value: Any, allowed: Collection[T]) -> T:
    if isinstance(value, str | numbers.Integral | None):
        for option in allowed:
            if value == option:
                return option
    raise ValueError(f"{name} must be one of {', '.join(map(repr, allowed))}, not {value!r}")


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def per_axis(name: str, value: Any, check: Callable[[str, Any], T]) -> tuple[T, T]:
    """One value for both axes, or a pair (y, x)."""
    if not isinstance(_scalar(value), tuple | list | np.ndarray):
        value = (value, value)
    if len(value) != 2:
        raise ValueError(f"{name} must be one value or a pair (y, x), not {value!r}")
    return check(name, value[0]), check(name, value[1])


def missing_data(function: str) -> ValueError:
    """The error of a function that one missing pixel would ruin everywhere."""
    return ValueError(
        f"{function} cannot take an image with NaN, infinite or masked pixels; "
        "fill them first, for example with gpuvision.restoration.inpaint"
    )
