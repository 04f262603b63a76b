"""Where verdicts on drivers and compiled kernels are kept, also for a user who has no writable home."""

from __future__ import annotations

import atexit
import contextlib
import functools
import os
import shutil
import tempfile
import threading
from pathlib import Path

import platformdirs


def writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder):
            return True
    except OSError:
        return False


@functools.cache
def cache_folder() -> Path:
    """`GPUVISION_CACHE_DIR` or the user's cache, and failing that a folder that lasts for this process."""
    folder = Path(os.environ.get("GPUVISION_CACHE_DIR") or platformdirs.user_cache_dir("gpuvision"))
    if writable(folder):
        return folder
    temporary, owner = tempfile.mkdtemp(prefix="gpuvision-"), os.getpid()
    atexit.register(lambda: shutil.rmtree(temporary, ignore_errors=True) if os.getpid() == owner else None)
    return Path(temporary)


def store(path: Path, content: bytes) -> None:
    """Write a file that other processes may be reading. A full disk only means that nothing is kept."""
    draft = path.with_suffix(f".{os.getpid()}-{threading.get_ident()}")
    try:
        path.parent.mkdir(exist_ok=True)
        draft.write_bytes(content)
        draft.replace(path)
    except OSError:
        with contextlib.suppress(OSError):
            draft.unlink()


def redirect(variable: str, default: Path, name: str) -> None:
    """Point a runtime's cache at ours if the user asked for that, or if its own cannot be written."""
    own = os.environ.get(variable)
    if (not own and os.environ.get("GPUVISION_CACHE_DIR")) or not writable(Path(own or default)):
        os.environ[variable] = str(cache_folder() / name)
