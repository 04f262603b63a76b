"""What commands print. Results go to standard output; notes and progress go to standard error."""

from __future__ import annotations

import contextlib
import os
import sys
from collections.abc import Callable, Iterator
from typing import Any, TextIO


def _escaped(text: str, keep: str = "") -> str:
    """Control characters, which could steer the terminal, and undecodable bytes, spelled out."""
    return "".join(c if c.isprintable() or c in keep else ascii(c)[1:-1] for c in text)


def name(path: Any) -> str:
    """A file's name on one line, whatever it holds."""
    return _escaped(os.fsdecode(path) if isinstance(path, bytes | os.PathLike) else str(path))


def _write(text: str, stream: TextIO) -> None:
    encoding = getattr(stream, "encoding", None) or "utf-8"
    print(_escaped(text, "\n").encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)


def say(text: str = "") -> None:
    """Print a result as plain text."""
    _write(text, sys.stdout)


def note(text: str) -> None:
    """Print a remark as plain text."""
    _write(text, sys.stderr)


@contextlib.contextmanager
def progress(total: float | None = None, text: str = "") -> Iterator[Callable[..., None]]:
    """A bar, or a spinner if there is no total. It shows on a terminal only, and vanishes at the end.

    It gives a function ``update(text=None, done=None)``.
    """
    if not sys.stderr.isatty():
        yield lambda text=None, done=None: None
        return
    from rich import progress as bars
    from rich.console import Console

    label = bars.TextColumn("{task.description}", markup=False)
    meter = [bars.BarColumn(), bars.TaskProgressColumn(), bars.TimeRemainingColumn()]
    columns = [bars.SpinnerColumn(), *(meter if total else [bars.TimeElapsedColumn()]), label]
    console = Console(stderr=True, markup=False, emoji=False, highlight=False, soft_wrap=True)
    with bars.Progress(*columns, console=console, transient=True, redirect_stdout=sys.stdout.isatty()) as bar:
        task = bar.add_task(_escaped(text), total=total)
        yield lambda text=None, done=None: bar.update(
            task, description=text and _escaped(text), completed=done
        )
