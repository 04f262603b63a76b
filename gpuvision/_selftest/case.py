"""One comparison of a device with the NumPy reference."""

from __future__ import annotations

import functools
import importlib
import pkgutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import DTypeLike


@dataclass(frozen=True)
class Case:
    """`run` works on the current device, and returns arrays or numbers, alone or in a tuple or dict.

    For floats, `tolerance` is the largest difference as a share of the reference's largest magnitude. For
    bool and integers it is the share of elements that may differ.
    """

    name: str
    run: Callable[[], Any]
    tolerance: float = 0.0


def difference(result: Any, reference: Any) -> float:
    """In the terms of `Case.tolerance`. Infinite if shapes, dtypes or the places of NaN differ."""
    if isinstance(reference, Mapping):
        return max(difference(result[key], value) for key, value in reference.items())
    if isinstance(reference, tuple | list):
        return max(difference(*pair) for pair in zip(result, reference, strict=True))
    result, reference = np.asarray(result), np.asarray(reference)
    if (result.shape, result.dtype) != (reference.shape, reference.dtype):
        return np.inf
    if reference.dtype.kind not in "fc":
        return np.count_nonzero(result != reference) / max(reference.size, 1)
    finite = np.isfinite(reference)
    if (
        not np.array_equal(result[~finite], reference[~finite], equal_nan=True)
        or not np.isfinite(result[finite]).all()
    ):
        return np.inf
    scale = np.abs(reference[finite]).max(initial=0) or 1
    return float(np.abs(result[finite] - reference[finite]).max(initial=0) / scale)


@functools.cache
def picture(*shape: int, dtype: DTypeLike = np.float32) -> np.ndarray:
    """Waves, a bright block and noise, between 0 and 255. Read-only, and the same in every run."""
    y, x = np.indices(shape[-2:])
    block = (abs(y - shape[-2] / 2) < shape[-2] / 4) & (abs(x - shape[-1] / 2) < shape[-1] / 4)
    values = 90 + 30 * np.sin(x / 3 + y / 7) + 80 * block + np.random.default_rng(shape).normal(0, 6, shape)
    image = values.clip(0, 255).astype(dtype)
    image.flags.writeable = False
    return image


def all_cases(package: str = __package__) -> list[Any]:
    """The `CASES` of every module in a package."""
    path = importlib.import_module(package).__path__
    modules = [importlib.import_module(f"{package}.{found.name}") for found in pkgutil.iter_modules(path)]
    return [case for module in modules for case in getattr(module, "CASES", ())]
