"""SciPy's five border modes, for references and for kernels."""

from __future__ import annotations

import numbers
from typing import Any, NamedTuple

import numpy as np

from . import checks

# In the order of dialect/borders.h, with np.pad's name for each.
MODES: dict[str, Any] = {
    "reflect": "symmetric",
    "constant": "constant",
    "nearest": "edge",
    "mirror": "reflect",
    "wrap": "wrap",
}


class Border(NamedTuple):
    mode: str = "reflect"
    cval: float = 0.0

    @classmethod
    def checked(cls, mode: Any, cval: Any) -> Border:
        if not isinstance(cval, numbers.Real):
            raise TypeError(f"cval must be a number, not {cval!r}")
        return cls(checks.choice("mode", mode, MODES), float(cval))

    @classmethod
    def exact(cls, mode: Any, cval: Any, dtype: np.dtype) -> Border:
        """For a function that keeps its input's dtype. The constant is a value of that dtype."""
        if cls.checked(mode, int(cval) if isinstance(cval, np.bool_) else cval).mode != "constant":
            return cls(mode, dtype.type(0))
        number = cval.item() if isinstance(cval, np.generic) else cval
        if dtype.kind == "f":
            with np.errstate(over="ignore"):
                return cls(mode, dtype.type(number))
        low, high = (0, 1) if dtype.kind == "b" else (np.iinfo(dtype).min, np.iinfo(dtype).max)
        if not low <= number <= high or number != int(number):
            raise ValueError(
                f"cval must be a whole number from {low} to {high} for a {dtype} image, not {cval!r}"
            )
        return cls(mode, dtype.type(int(number)))

    @property
    def args(self) -> tuple[int, float]:
        """A kernel's `int mode, float cval`."""
        return list(MODES).index(self.mode), self.cval

    @property
    def wraps(self) -> bool:
        return self.mode == "wrap"

    def pad(self, planes: np.ndarray, rows: tuple[int, int], columns: tuple[int, int]) -> np.ndarray:
        """Extend the last two axes by (before, after) each."""
        widths = [(0, 0)] * (planes.ndim - 2) + [rows, columns]
        if self.mode == "constant":
            return np.pad(planes, widths, constant_values=self.cval)
        return np.pad(planes, widths, MODES[self.mode])
