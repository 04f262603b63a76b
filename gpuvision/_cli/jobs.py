"""From the command's arguments to pairs of input and output, with every clash refused before work starts."""

from __future__ import annotations

import contextlib
import glob
import os
import sys
from collections.abc import Iterable
from dataclasses import dataclass

from ..io._formats import identify
from ..io._targets import TARGETS, suffix_of
from . import terminal

SUFFIXES = (*TARGETS, ".json")
_KEPT = {"TIFF": ".tif", "NPY": ".npy", "Zarr": ".zarr"}


@dataclass(frozen=True)
class Job:
    source: str
    output: str | None


def _format(path: str) -> str | None:
    with contextlib.suppress(OSError):  # reading it will say what is wrong
        return identify(path)
    return None


def _is_folder(path: str) -> bool:
    return os.path.isdir(path) and _format(path) is None


def _images_among(paths: Iterable[str]) -> list[str]:
    """A file that is only named like an image stays in, to be reported."""
    return sorted(
        path for path in paths if _format(path) or (suffix_of(path) in TARGETS and not _is_folder(path))
    )


def expand(argument: str) -> list[str]:
    if _is_folder(argument):
        found = _images_among(glob.glob(os.path.join(glob.escape(argument), "*")))
    elif os.path.lexists(argument) or not glob.has_magic(argument):
        return [argument]
    else:
        found = _images_among(glob.glob(os.path.expanduser(argument), recursive=True))
    if not found:
        raise ValueError(f"found no images in {terminal.name(argument)}")
    return found


def _place(path: str) -> str:
    """Equal for two names of one place, whether or not anything is there yet."""
    real = os.path.realpath(path)
    return real.casefold() if sys.platform in ("win32", "darwin") else real


def _identity(path: str) -> object:
    """The same, and equal for hard links."""
    with contextlib.suppress(OSError):
        status = os.stat(path)
        if status.st_ino:
            return status.st_dev, status.st_ino
    return _place(path)


class Claims:
    """Which input each output belongs to."""

    def __init__(self, inputs: Iterable[str]) -> None:
        self._inputs = {_identity(path): path for path in inputs}
        self._folders = {_place(path): path for path in self._inputs.values() if os.path.isdir(path)}
        self._owners: dict[str, str] = {}

    def add(self, output: str, source: str) -> None:
        place, name = _place(output), terminal.name
        nested = (
            path
            for folder, path in self._folders.items()
            if place.startswith(folder + os.sep) or folder.startswith(place + os.sep)
        )
        if victim := self._inputs.get(_identity(output)) or next(nested, None):
            raise ValueError(f"the output {name(output)} would overwrite the input {name(victim)}")
        if (owner := self._owners.setdefault(place, source)) != source:
            raise ValueError(f"{name(owner)} and {name(source)} would both be written to {name(output)}")


def _checked_suffix(suffix: str, given: str) -> str:
    if suffix not in SUFFIXES:
        raise ValueError(f"{given} names no format that can be written; use one of {', '.join(SUFFIXES)}")
    return suffix


def plan(arguments: list[str], output: str | None, format: str | None, usual: str) -> list[Job]:
    """In a folder, results take `format`, or that of an input which holds any array, or else `usual`."""
    found = [path for argument in arguments for path in expand(argument)]
    sources = list({_place(path): path for path in found}.values())
    wanted = format and _checked_suffix("." + format.lower().lstrip("."), f"--format {format}")
    if output is None:
        return [Job(source, None) for source in sources]
    suffix = suffix_of(output)
    if suffix != ".zarr" and (
        output.endswith(("/", os.sep))
        or _is_folder(output)
        or not suffix
        or (len(sources) > 1 and suffix not in SUFFIXES)
    ):
        if os.path.isfile(output.rstrip("/" + os.sep)):
            raise ValueError(f"{terminal.name(output)} is a file, but is given as a folder")
        stems = (os.path.splitext(os.path.basename(os.path.abspath(source)))[0] for source in sources)
        return [
            Job(source, os.path.join(output, stem + (wanted or _KEPT.get(_format(source) or "", usual))))
            for source, stem in zip(sources, stems, strict=True)
        ]
    _checked_suffix(suffix, terminal.name(output))
    if wanted and TARGETS.get(wanted) != TARGETS.get(suffix):
        raise ValueError(f"--format {format} does not agree with the output {terminal.name(output)}")
    if len(sources) > 1:
        raise ValueError(
            f"{len(sources)} inputs would all be written to {terminal.name(output)}; give a folder"
        )
    return [Job(sources[0], output)]
