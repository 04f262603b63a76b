"""--memory and --scheduler: how large a chunk may be, and where the chunks are computed."""

from __future__ import annotations

import contextlib
import logging
import math
import re
from collections.abc import Iterable, Iterator
from typing import Any

from .._core.operation import Operation
from .._core.tiling import Runner
from ..io._blocks import TILE, optional
from .inputs import Picture

LARGEST_SIDE = 8 * TILE  # larger chunks are no faster
RESERVED = 450_000_000  # for Python, Dask and the kernel compiler
DEFAULT_MEMORY = 2_000_000_000
_THREADS = 2  # one reads or writes while the other keeps the device busy
_CONNECT_SECONDS = 10


def parse_size(text: str) -> int:
    found = re.fullmatch(r"(\d+\.?\d*|\.\d+) *([kmgt])(i?)b?", text.strip().lower())
    if found and float(found[1]) > 0:
        return math.ceil(float(found[1]) * (1024 if found[3] else 1000) ** ("kmgt".index(found[2]) + 1))
    if text.isdecimal() and int(text) >= 1 << 20:
        return int(text)
    raise ValueError(f"--memory must be a size with its unit, such as 2GB or 512MiB, not {text!r}")


def _operations(arrays: list[Any]) -> set[Operation]:
    """Those that lazy results will run."""
    layers = {name: layer for array in arrays for name, layer in array.dask.layers.items()}
    tasks = (task for name, layer in layers.items() if name.startswith("tiles-") for task in layer.values())
    arguments = (each for task in tasks for each in getattr(getattr(task, "func", None), "args", ()))
    return {each.operation for each in arguments if isinstance(each, Runner)}


class Demand:
    """The memory that lazy results take to make. `before` are operations that will precede theirs."""

    def __init__(self, picture: Picture, results: list[Any], before: Iterable[Operation] = ()) -> None:
        pixels = math.prod(picture.plain)
        self._operations = [*before, *_operations(results)]
        self._size, self._planes = picture.plain[-2:], picture.image.size // pixels
        self._read = picture.image.nbytes / pixels
        self._made = sum(each.nbytes for each in results) / pixels

    @property
    def can_tile(self) -> bool:
        return all(operation.halo is not None for operation in self._operations)

    def peak(self, side: int) -> float:
        """An estimate for the whole process in bytes, with chunks of this side."""
        height, width = self._size
        # A result exists several times over: cut from its halo, stacked with the others, and encoded.
        working = min(side, height) * min(side, width) * (4 * self._made + 16)
        for operation in self._operations:
            rows, columns = operation.halo or self._size
            pixels = min(side + 2 * rows, height) * min(side + 2 * columns, width)
            planes = 1 if operation.channels == "grey" else self._planes
            working += pixels * (2 * self._read + planes * operation.footprint)
        # Chunks wait for their neighbours, and freed blocks for their next use.
        waiting = 3 * min(side, height) * width * self._read * len(self._operations)
        return RESERVED + 2 * _THREADS * working + waiting

    def largest_side(self, memory: float) -> int | None:
        return next((side for side in range(LARGEST_SIDE, 0, -TILE) if self.peak(side) <= memory), None)


@contextlib.contextmanager
def computing(scheduler: str | None) -> Iterator[None]:
    """Make the cluster at an address, or else a few threads, the place where Dask computes."""
    if scheduler is None:
        with optional("dask").config.set(scheduler="threads", num_workers=_THREADS):
            yield
        return
    distributed = optional("distributed")
    for name in ("distributed", "distributed.client"):  # their errors reach us as exceptions too
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(scheduler, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise ValueError(f"cannot reach a Dask scheduler at {scheduler}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=6 * _CONNECT_SECONDS)
        except TimeoutError:
            raise ValueError(f"the scheduler at {scheduler} has no workers") from None
        yield


@contextlib.contextmanager
def cluster_failures() -> Iterator[None]:
    from concurrent.futures import CancelledError

    try:
        yield
    except optional("distributed").KilledWorker:
        raise ValueError("several workers died on one chunk; give a smaller --memory") from None
    except CancelledError:
        raise ValueError("the connection to the scheduler was lost") from None
