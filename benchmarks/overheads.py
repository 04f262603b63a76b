"""Start-up times, and time per pixel at two sizes: ``python -m benchmarks.overheads``."""

import functools
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import gpuvision as gv
from gpuvision._bench.case import photograph
from gpuvision._bench.timing import best_times, seconds_of

SCALING = {
    "correlate, 7×7": lambda a: gv.filters.correlate(a, np.arange(49).reshape(7, 7) ** 2 % 11 + 1),
    "gaussian, σ 2": lambda a: gv.filters.gaussian(a, 2),
    "isef": gv.filters.isef,
    "canny": lambda a: gv.edges.canny(a, low=10, high=20),
    "rfft2": gv.fourier.rfft2,
    "glcm_maps": lambda a: gv.texture.glcm_maps(a, features=["contrast", "entropy"], offsets=[(0, 1)]),
    "reinforce_edges": gv.relaxation.reinforce_edges,
}


def _seconds(calls: list, budget: float) -> list[float]:
    for call in calls:
        call()
    return best_times([functools.partial(seconds_of, call, gv.get_device()) for call in calls], budget)


def _process(*arguments: object) -> functools.partial:
    return functools.partial(
        subprocess.run, [sys.executable, *map(str, arguments)], check=True, capture_output=True
    )


def rows() -> list[tuple[str, str]]:
    with tempfile.TemporaryDirectory() as folder:
        photo = Path(folder, "photo.jpg")
        gv.io.write(photo, np.dstack([photograph((1000, 1500), np.uint8)] * 3))
        command = _process("-m", "gpuvision", "edges", photo, "-o", photo.with_suffix(".png"))
        imports = [_process("-c", f"import {name}") for name in ("numpy", "gpuvision", "gpuvision.filters")]
        numpy, package, filters, whole = _seconds([*imports, command], 2)
    found = [
        ("`import numpy`, whole process", f"{numpy:.2f} s"),
        ("`import gpuvision`", f"{package:.2f} s"),
        ("`import gpuvision.filters`", f"{filters:.2f} s"),
        ("`gpuvision edges` on a JPEG of 1500×1000, kernels cached", f"{whole:.2f} s"),
    ]
    images = [photograph((side, side)) for side in (2048, 8192)]
    for name, run in SCALING.items():
        small, large = _seconds([functools.partial(run, image) for image in images], 0.5)
        found.append((f"{name}: time per pixel at 8192² over that at 2048²", f"{large / small / 16:.2f}"))
    return found


if __name__ == "__main__":
    for what, value in rows():
        print(f"{value:>8}  {what}")
