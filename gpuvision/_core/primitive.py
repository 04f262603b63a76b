"""Joins the two halves of a primitive: the function that launches kernels, and its NumPy reference.

Both take the same arguments, with arrays in the reference where the other has buffers. A composite calls
the joined function and so is written once for all devices.
"""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

import numpy as np

from .._backends.device import Buffer
from .._backends.host import NUMPY

P = ParamSpec("P")
R = TypeVar("R")


def _unwrap(value: Any) -> Any:
    return value.numpy() if isinstance(value, Buffer) else value


def _wrap(value: Any) -> Any:
    if isinstance(value, tuple | list):
        return type(value)(map(_wrap, value))
    return NUMPY.borrow(value) if isinstance(value, np.ndarray) else value


def measurement(reference: Callable[..., Any]) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """For a primitive whose result is small and comes back on the host, such as a histogram."""

    def join(on_device: Callable[P, R]) -> Callable[P, R]:
        @functools.wraps(on_device)
        def run(*args: P.args, **kwargs: P.kwargs) -> R:
            if not next(arg for arg in args if isinstance(arg, Buffer)).on_host:
                return on_device(*args, **kwargs)
            with np.errstate(all="ignore"):  # NaN is data here, and kernels do not warn either
                return reference(*map(_unwrap, args), **{k: _unwrap(v) for k, v in kwargs.items()})

        return run

    return join


def primitive(reference: Callable[..., Any]) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """For a primitive that returns a buffer, or a plain tuple or list of them."""
    return measurement(lambda *args, **kwargs: _wrap(reference(*args, **kwargs)))
