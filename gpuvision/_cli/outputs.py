"""Where a method's result goes: maps into image files, and numbers onto the screen or into JSON."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .. import io
from ..io._atomic import replacing
from ..io._blocks import is_lazy
from ..io._targets import suffix_of, target_of
from . import scaling, terminal
from .inputs import Picture
from .jobs import Claims, Job


class WrongOutput(ValueError):
    """-o does not suit the method, whatever the input."""


def _make_folder_for(output: str) -> None:
    os.makedirs(os.path.dirname(os.path.abspath(output)), exist_ok=True)


def parts_of(result: Any) -> dict[str, Any]:
    """The arrays of a result by name. A lone one has the empty name."""
    if isinstance(result, Mapping):
        return dict(result)
    return result._asdict() if hasattr(result, "_asdict") else {"": result}


def _plain(value: Any) -> Any:
    """In JSON's types, which have no NaN."""
    if isinstance(value, Mapping):
        return {name: _plain(each) for name, each in value.items()}
    array = np.asarray(value)
    if array.dtype.kind == "c":
        raise ValueError("the result is complex; write it to .npy or .tif")
    if array.dtype == np.float32:
        array = array.astype(str).astype(float)  # 0.1, not 0.10000000149
    return np.where(np.isfinite(array), array, None).tolist()  # type: ignore[call-overload]


def _computed(parts: dict[str, Any]) -> dict[str, Any]:
    if not any(map(is_lazy, parts.values())):
        return parts
    import dask

    return dask.compute(parts)[0]


def report(source: str, result: Any) -> str:
    """Print numbers as JSON after the input's name, and return the JSON."""
    parts = _computed(parts_of(result))
    text = json.dumps(_plain(parts.get("", parts)))
    terminal.say(f"{terminal.name(source)}: {text}")
    return text


@dataclass(frozen=True)
class Saver:
    claims: Claims
    span: scaling.Span | None
    keeps_values: bool
    step: int
    memory: int | None
    skip_existing: bool
    # What follows the output's stem in each file of the latest result, which had to be split into several.
    _endings: list[str] = field(default_factory=list)

    def skips(self, job: Job) -> bool:
        if not (self.skip_existing and job.output):
            return False
        stem = os.path.splitext(job.output)[0]
        several = bool(self._endings) and all(os.path.exists(stem + ending) for ending in self._endings)
        return several or os.path.exists(job.output)

    def save(self, job: Job, picture: Picture, result: Any, like: str | None) -> None:
        parts = parts_of(result)
        size = tuple(-(-n // self.step) for n in picture.plain[-2:])
        shape = np.shape(next(iter(parts.values())))
        if self.step == 1 and shape == picture.image.shape:
            channel_axis = picture.channel_axis
        elif size in (shape[-2:], shape[-3:-1]):
            channel_axis = None if shape[-2:] == size else len(shape) - 1
        else:
            self._save_numbers(job, result, shape)
            return
        if job.output is None or suffix_of(job.output) == ".json":
            raise WrongOutput("the result is an image; name an image file or a folder for it with -o")
        _make_folder_for(job.output)
        if not target_of(job.output).dtypes:
            io.write(job.output, parts.get("", parts), like=like, step=self.step, channel_axis=channel_axis)
            return
        if isinstance(result, tuple):
            first, *others = parts
            terminal.note(
                f"{terminal.name(job.output)}: holds the {first}; .tif also keeps the {', '.join(others)}"
            )
            parts = {first: parts[first]}
        self._save_pictures(job, job.output, picture, parts, channel_axis, like)

    def _save_numbers(self, job: Job, result: Any, shape: tuple[int, ...]) -> None:
        if job.output and suffix_of(job.output) != ".json":
            if len(shape) < 2 or target_of(job.output).dtypes:
                also = ", .npy or .tif" if len(shape) > 1 else ""
                raise WrongOutput(f"the result is numbers, not an image; leave out -o, or write .json{also}")
            _make_folder_for(job.output)
            io.write(job.output, parts_of(result).get("", result), channel_axis=None)
            return
        text = report(job.source, result)
        if job.output:
            _make_folder_for(job.output)
            with replacing(job.output) as draft, open(draft, "w") as file:
                print(text, file=file)

    def _save_pictures(
        self,
        job: Job,
        output: str,
        picture: Picture,
        parts: dict[str, Any],
        channel_axis: int | None,
        like: str | None,
    ) -> None:
        """Such a format holds one picture, so each map and page gets a file, with its name in the file's."""
        if self.memory and 24 * sum(math.prod(part.shape) for part in parts.values()) > self.memory:
            raise ValueError(
                f"{suffix_of(output)} is written whole, which needs more than --memory; use .tif or .zarr"
            )
        original = picture.image if self.keeps_values else None
        *images, original = _computed({**parts, "/": original}).values()
        stem, suffix = os.path.splitext(output)
        files = {}
        for name, image in zip(parts, images, strict=True):
            image, remark = scaling.fit(image, target_of(output), self.span, original, picture.info.dtype)
            image = image if channel_axis is None else np.moveaxis(image, channel_axis, -1)
            pages = image.shape[: -2 if channel_axis is None else -3]
            for index in np.ndindex(pages):
                labels = [name] * (len(parts) > 1) + [
                    f"{n:0{len(str(of - 1))}}" for n, of in zip(index, pages, strict=True)
                ]
                files["_".join([stem, *labels]) + suffix] = image[index], remark
        for path in files:
            self.claims.add(path, job.source)
        if len(files) == len(parts):  # the maps are the same for every input, but the pages are not
            self._endings[:] = [path.removeprefix(stem) for path in files]
        for path, (image, remark) in files.items():
            if self.skip_existing and os.path.exists(path):
                continue
            if target_of(path).channels == (3,) and image.ndim == 2:
                image = np.dstack([image] * 3)
            io.write(path, image, like=like, step=self.step, channel_axis=-1 if image.ndim == 3 else None)
            if remark or path != output:
                terminal.note(f"{terminal.name(path)}: {remark or 'written'}")
