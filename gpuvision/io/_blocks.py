"""Hands an array to a writer: a NumPy array at once, a Dask array block by block as each is computed."""

from __future__ import annotations

import contextvars
import functools
import itertools
import threading
from collections.abc import Callable
from importlib import import_module
from typing import Any

import numpy as np

from ._source import Window, whole

TILE = 256

# Is told the share of an array that has been stored so far.
on_progress: contextvars.ContextVar[Callable[[float], None]] = contextvars.ContextVar("on_progress")


def optional(module: str) -> Any:
    try:
        return import_module(module)
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(
            f"this needs {error.name}; install it with: pip install 'gpuvision[dask]'", name=error.name
        ) from None


def is_lazy(image: Any) -> bool:
    return hasattr(image, "dask")


def tiled(image: Any, rows_axis: int) -> Any:
    """The array with whole tiles and all channels in each block."""
    if not is_lazy(image):
        return image
    chunks = dict.fromkeys(range(rows_axis + 2, image.ndim), -1)
    for axis in (rows_axis, rows_axis + 1):
        if any(n % TILE for n in image.chunks[axis][:-1]):
            chunks[axis] = max(1, round(max(image.chunks[axis]) / TILE)) * TILE
    return image.rechunk(chunks)


def _as_it_is(values: np.ndarray) -> np.ndarray:
    return values


def store(
    image: Any, keep: Callable[[Window, Any], None], encode: Callable[[np.ndarray], Any] = _as_it_is
) -> None:
    """Call ``keep(window, encode(block))`` for each block, in any order.

    `encode` runs wherever the block is computed. `keep` runs in this process, one call at a time, and never
    after this function has ended.
    """
    if not is_lazy(image):
        keep(whole(image.shape), encode(image))
        return
    import dask

    edges = [itertools.pairwise(itertools.accumulate(sizes, initial=0)) for sizes in image.chunks]
    windows = [tuple(slice(*ends) for ends in block) for block in itertools.product(*edges)]
    blocks = [dask.delayed(encode)(block) for block in image.to_delayed().ravel()]
    report, done = on_progress.get(lambda share: None), itertools.count(1)
    turn, ended = threading.Lock(), threading.Event()

    def take(window: Window, encoded: Any) -> None:
        with turn:
            if not ended.is_set():
                keep(window, encoded)
                report(next(done) / len(windows))

    scheduler = dask.base.get_scheduler(collections=[image])
    try:
        if hasattr(client := getattr(scheduler, "__self__", None), "gather"):
            _from_cluster(client, blocks, windows, take)
        else:
            tasks = [
                dask.delayed(functools.partial(take, window), pure=False)(block)
                for window, block in zip(windows, blocks, strict=True)
            ]
            dask.compute(*tasks, scheduler="sync" if scheduler is dask.local.get_sync else "threads")
    finally:
        with turn:  # after an error or Ctrl-C, Dask leaves its threads running
            ended.set()


def _from_cluster(client: Any, blocks: list[Any], windows: list[Window], take: Callable[..., None]) -> None:
    from distributed import as_completed

    pending = dict(zip(client.compute(blocks), windows, strict=True))
    try:
        for future in as_completed(pending):
            take(pending[future], future.result())  # waits again if its worker has died meanwhile
            del pending[future]
            future.release()
    finally:
        client.cancel(list(pending))
