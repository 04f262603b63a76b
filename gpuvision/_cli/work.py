"""One method with its options, applied to one file."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .. import io
from .._core.operation import Operation
from ..io._blocks import TILE, is_lazy, on_progress
from . import gaps, inputs, streaming, terminal
from .families import Family
from .inputs import Picture
from .jobs import Job
from .methods import Method
from .outputs import Saver, parts_of
from .values import alternatives


def _negative(image: Any) -> Any:
    if image.dtype.kind not in "bu":
        raise ValueError(
            f"--invert needs a bilevel or unsigned image without missing pixels, not {image.dtype}"
        )
    return ~image


@dataclass(frozen=True)
class Work:
    """`reading` holds keywords for `inputs.load`. With `memory`, files are streamed."""

    family: Family
    method: Method
    arguments: dict[str, Any]
    reading: dict[str, Any]
    saver: Saver
    device: str | None
    invert: bool
    memory: int | None
    on_cluster: bool

    def load(self, job: Job, side: int = streaming.LARGEST_SIDE) -> Picture:
        picture = inputs.load(job.source, chunks=side if self.memory else None, **self.reading)
        return replace(picture, image=_negative(picture.image)) if self.invert else picture

    def run(self, job: Job, picture: Picture, advance: Callable[[float], None]) -> None:
        """`advance` is told the share of the job that is done."""
        on_progress.set(advance)
        with streaming.cluster_failures() if self.on_cluster else contextlib.nullcontext():
            picture = self._sized(job, picture)
            try:
                self._finish(job, picture, self._call(picture, advance))
                return
            except ValueError as error:
                if not gaps.are_refused(error):
                    raise
            picture = self._sized(job, picture, gaps.filling())
            result = self._call(gaps.filled(picture, self.device), advance)
            terminal.note(
                f"{terminal.name(job.source)}: missing pixels are filled in, and blank in the result"
            )
            self._finish(job, picture, gaps.blanked(result, picture))

    def _finish(self, job: Job, picture: Picture, result: Any) -> None:
        if self.family.ending:
            result = self.family.ending(job, picture, self.method.name, result, self.device)
        if self.invert and result.dtype in (np.bool, picture.image.dtype):
            result = ~result
        self.saver.save(job, picture, result, self._like(job, picture))

    def _like(self, job: Job, picture: Picture) -> str | None:
        """The first page speaks for the file, so not for a page of another size."""
        if self.reading["page"] and io.info(job.source, page=0).shape != picture.info.shape:
            return None
        return job.source

    def _subject(self, picture: Picture) -> Any:
        """A file that holds an earlier result of several maps, such as an edge field, goes in as that."""
        for kind in alternatives(self.method.subject):
            if getattr(kind, "_fields", None) == picture.info.names and picture.image.ndim > 2:
                return kind(*np.moveaxis(picture.image, picture.channel_axis or 0, 0))
        return picture.image

    def _call(self, picture: Picture, advance: Callable[[float], None] | None = None) -> Any:
        supplied: dict[str, Any] = {"device": self.device, "channel_axis": picture.channel_axis}
        if advance and not self.memory:
            supplied["callback"] = lambda done, total: advance(done / total)
        if self.invert and "limit" in self.arguments:  # a second image of the same objects
            supplied["limit"] = _negative(self.arguments["limit"])
        taken = {name: value for name, value in supplied.items() if name in self.method.parameters}
        return self.method.function(self._subject(picture), **self.arguments | taken)

    def _sized(self, job: Job, picture: Picture, *before: Operation) -> Picture:
        """In chunks that fit the memory. A first graph, which is never run, tells what the method needs."""
        if not self.memory:
            return picture
        trial = self.load(job, whole := max(picture.plain[-2:]))
        results = [part for part in parts_of(self._call(trial)).values() if is_lazy(part)]
        demand = streaming.Demand(trial, results, before)
        if not demand.can_tile:
            if demand.peak(whole) > self.memory:
                raise ValueError(
                    f"{self.method.name} cannot run in tiles, and needs about "
                    f"{demand.peak(whole) / 1e9:.2g}GB of --memory for this image in one piece"
                )
            return trial
        if (side := demand.largest_side(self.memory)) is None:
            terminal.note(
                f"warning: even in the smallest chunks this may take {demand.peak(TILE) / 1e6:.0f}MB"
            )
        return self.load(job, side or TILE)

    def is_about_an_option(self, error: BaseException) -> bool:
        """Then every other file would fail in the same way."""
        found = re.match(r"(\w+) must be", str(error))
        return found is not None and found[1] in self.arguments
