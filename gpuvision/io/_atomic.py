"""A file appears complete or not at all."""

from __future__ import annotations

import contextlib
import errno
import os
import shutil
from collections.abc import Iterator

from ._formats import identify


def _remove(path: str) -> None:
    if os.path.isdir(path):
        shutil.rmtree(path, ignore_errors=True)
    else:
        with contextlib.suppress(OSError):
            os.unlink(path)


def _check_replaceable(target: str, folder: bool) -> None:
    if not os.path.exists(target):
        return
    if os.path.isdir(target):
        if not (folder and (not os.listdir(target) or identify(target))):
            raise OSError(errno.EISDIR, "Is a folder, and will not be replaced", target)
    elif folder or not os.path.isfile(target):
        raise OSError(errno.EEXIST, "Is another kind of file, and will not be replaced", target)
    if not os.access(target, os.W_OK):
        raise OSError(errno.EACCES, os.strerror(errno.EACCES), target)


@contextlib.contextmanager
def replacing(path: str, *, folder: bool = False) -> Iterator[str]:
    """A hidden name beside `path` to write to. It takes the place of `path` if the block succeeds."""
    target = os.path.realpath(path)  # write through a link, as `open` would
    draft = os.path.join(os.path.dirname(target), f".gpuvision-{os.urandom(6).hex()}.part")
    old = draft + ".old"
    try:
        _check_replaceable(target, folder)
        if not os.path.isdir(os.path.dirname(target)):
            raise OSError(errno.ENOENT, "Its folder does not exist", target)
        yield draft
        if os.path.exists(target):
            shutil.copymode(target, draft)
            if folder:  # no system swaps two folders in one step
                os.rename(target, old)
        os.replace(draft, target)
    except OSError as error:
        if error.errno and error.filename in (None, draft, target):
            raise OSError(error.errno, error.strerror, path) from None
        raise
    finally:
        if os.path.exists(old) and not os.path.exists(target):
            os.rename(old, target)
        _remove(draft)
        _remove(old)
