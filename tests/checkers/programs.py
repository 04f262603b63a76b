"""Finds every kernel file and every way in which the library may compile it. Nobody keeps a list."""

import functools
import gc
import importlib
import re
import shutil
import subprocess
from pathlib import Path

import gpuvision
from gpuvision._backends.device import Limits
from gpuvision._backends.source import KERNELS
from gpuvision._core.program import Program

from . import missing

FILES = sorted(path.relative_to(KERNELS).as_posix() for path in KERNELS.glob("*/*.cl"))
CUDA_LIMITS = Limits("gpu", 1, 256, 1, 1 << 30, (1, 1, 1))


@functools.cache
def _declared():
    package = Path(gpuvision.__file__).parent
    for path in package.rglob("*.py"):
        if "Program(" in path.read_text(encoding="utf-8"):
            importlib.import_module(".".join(path.relative_to(package.parent).with_suffix("").parts))
    return [Program("dialect/probe"), *(each for each in gc.get_objects() if type(each) is Program)]


def sources(file, limits=CUDA_LIMITS):
    """Each variant of a kernel file."""
    found = {source for each in _declared() if each.files[-1] == file for source in each.sources(limits)}
    assert found, f"no module declares a Program for {file}"
    return sorted(found, key=str)


@functools.cache
def kernels(source):
    """The kernels that are left of a file once its ``#if`` lines have been decided."""
    if not shutil.which("cpp"):
        missing("the C preprocessor is not installed (apt install g++)")
    command = ["cpp", "-P", "-undef", "-nostdinc", *source.options()]
    text = subprocess.run(
        command, input=source.text("opencl"), capture_output=True, text=True, check=True
    ).stdout
    return re.findall(r"__kernel\b[^;{]*?\bvoid\s+(\w+)", text)
