"""Options whose value is an array: a kernel, a PSF, a footprint, a mask or a second image."""

from __future__ import annotations

import inspect
import math
import os
from collections.abc import Callable
from typing import Any

import numpy as np

from .. import io
from ..io._formats import decoding, identify
from . import inputs, values
from .methods import public_functions, takes_an_image
from .tables import read_table

_MOST_IN_MEMORY = 1 << 24  # values; when streaming, a larger second image is streamed too


def _shapes(package: str) -> dict[str, Callable[..., Any]]:
    return {name: each for name, each in public_functions(package).items() if not takes_an_image(each)}


def _usage(name: str, function: Callable[..., Any]) -> str:
    parameters = inspect.signature(function).parameters.values()
    needed = ",".join(each.name.upper() for each in parameters if each.default is each.empty)
    return f"{name}:{needed}" + "".join(
        f"[,{p.name.upper()}]" for p in parameters if p.default is not p.empty
    )


def forms(package: str) -> str:
    specs = ", ".join(_usage(*item) for item in _shapes(package).items())
    return f"an image, an NPY file, a text file of numbers, numbers such as '0,1;1,0', or one of {specs}"


def _from_spec(text: str, function: Callable[..., Any]) -> np.ndarray:
    name, _, rest = text.partition(":")
    given = values.literal(f"{rest},") if rest else ()
    signature = inspect.signature(function)
    if len(signature.parameters) == 1 and len(given) > 1:  # a pair (y, x)
        given = (given,)
    try:
        signature.bind(*given)
    except TypeError:
        raise ValueError(f"write {_usage(name, function)}, not {text}") from None
    return function(*given)


def _from_file(path: str, streaming: bool) -> Any:
    if identify(path) is None and not os.path.isdir(path):
        return read_table(path)
    if identify(path) == "NPY" and os.path.getsize(path) <= _MOST_IN_MEMORY:
        with decoding(path, "NPY"):
            return np.array(np.load(path, mmap_mode="r"))  # it may have one axis, or four
    large = streaming and math.prod(io.info(path).shape) > _MOST_IN_MEMORY
    picture = inputs.load(path, chunks=1024 if large else None, nodata=False)
    return picture.image if picture.channel_axis is None else picture.image.mean(axis=-1)


def _from_numbers(text: str) -> np.ndarray | None:
    rows = [row.replace(",", " ").split() for row in text.split(";") if row.strip()]
    try:
        numbers = [[float(cell) for cell in row] for row in rows]
    except ValueError:
        return None
    if len(set(map(len, numbers))) != 1:
        raise ValueError(f"the rows of {text!r} differ in length")
    return np.array(numbers)


def resolve(name: str, text: str, package: str, streaming: bool) -> Any:
    """The array that an option's text stands for. `package` has the functions that specs name."""
    if os.path.exists(text):
        array = _from_file(text, streaming)
    elif function := _shapes(package).get(text.partition(":")[0]):
        array = _from_spec(text, function)
    elif (array := _from_numbers(text)) is None:
        raise ValueError(f"there is no file {text}. Give {forms(package)}")
    if name in ("kernel_y", "kernel_x") and 1 in array.shape:  # a file has rows and columns
        return array.ravel()
    return array
