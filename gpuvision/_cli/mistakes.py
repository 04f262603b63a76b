"""The one place where an exception or a warning becomes a plain message and an exit status."""

from __future__ import annotations

import contextlib
import os
import signal
import threading
import warnings
from collections.abc import Iterator
from typing import Any

from .._backends.errors import DeviceError
from . import terminal

# What the library raises for bad input, a missing device or package, and a full disk or memory. Anything
# else is a fault of ours, and keeps its traceback for the bug report.
EXPECTED = (ValueError, TypeError, OSError, MemoryError, ModuleNotFoundError, DeviceError)


def explain(error: BaseException) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{terminal.name(error.filename)}: {error.strerror}" if error.filename else error.strerror
    if isinstance(error, MemoryError) and not isinstance(error, DeviceError):
        return f"out of memory. {error}".strip()
    return str(error) or type(error).__name__


def tracebacks_wanted() -> bool:
    return bool(os.environ.get("GPUVISION_TRACEBACK"))


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    terminal.note(f"warning: {message}")


@contextlib.contextmanager
def _stopping_cleanly() -> Iterator[None]:
    """Treat `kill` as Ctrl-C, so that unfinished files are removed."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)


@contextlib.contextmanager
def reported() -> Iterator[None]:
    """End with a message and status 1 on a user's mistake. GPUVISION_TRACEBACK=1 lets it through."""
    with warnings.catch_warnings(), _stopping_cleanly():
        warnings.showwarning = _show_warning
        try:
            yield
        except KeyboardInterrupt:
            raise SystemExit(130) from None
        except EXPECTED as error:
            if tracebacks_wanted():
                raise
            terminal.note(f"error: {explain(error)}")
            raise SystemExit(1) from None
