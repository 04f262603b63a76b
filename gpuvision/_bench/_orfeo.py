"""Times Orfeo ToolBox, which is a program and not a module."""

from __future__ import annotations

import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

from .. import io


def _run(program: str, folder: Path, image: np.ndarray, window: int, levels: int) -> float:
    source = folder / "image.tif"
    io.write(source, image)
    parameters = {"xrad": window // 2, "yrad": window // 2, "xoff": 1, "yoff": 0, "nbbin": levels}
    command = [program, "-in", str(source), "-out", str(folder / "maps.tif"), "-texture", "simple"]
    for name, value in (parameters | {"min": 0, "max": 255}).items():
        command += [f"-parameters.{name}", str(value)]
    start = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True, cwd=folder)
    return time.perf_counter() - start


def haralick_seconds(image: np.ndarray, window: int, levels: int) -> float | None:
    """For its eight simple maps of an image from 0 to 255 at offset (0, 1), start-up subtracted."""
    program = shutil.which("otbcli_HaralickTextureExtraction")
    if program is None:
        return None
    with tempfile.TemporaryDirectory() as folder:
        starting = min(_run(program, Path(folder), image[:window, :window], window, levels) for _ in range(2))
        return max(_run(program, Path(folder), image, window, levels) - starting, 0)
