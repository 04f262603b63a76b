"""Finds kernel files and puts the dialect's headers in front of them."""

from __future__ import annotations

import functools
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

_PACKAGE = Path(__file__).resolve().parent.parent
# Inside the package when installed, beside it in a checkout.
KERNELS = _PACKAGE / "kernels" if (_PACKAGE / "kernels" / "dialect").is_dir() else _PACKAGE.parent / "kernels"

_LANGUAGES = {"cuda": "dialect/cuda.cuh", "opencl": "dialect/opencl.h"}
_COMMON = tuple(
    f"dialect/{name}.h" for name in ("grid", "vectors", "functions", "borders", "pixels", "reduce")
)


@functools.cache
def read(name: str) -> str:
    return (KERNELS / name).read_text(encoding="utf-8")


@dataclass(frozen=True)
class Source:
    """One compilation: files under `kernels/`, the last holding the kernels, and the constants to set."""

    files: tuple[str, ...]
    schedule: str
    lanes: int
    group: int
    constants: tuple[tuple[str, int], ...] = ()

    def text(self, language: Literal["cuda", "opencl"]) -> str:
        names = (_LANGUAGES[language], *_COMMON, *self.files)
        return "".join(f'#line 1 "{name}"\n{read(name)}\n' for name in names)

    def options(self) -> tuple[str, ...]:
        target = (("CPU_SCHEDULE", int(self.schedule == "cpu")), ("LANES", self.lanes), ("GROUP", self.group))
        return tuple(f"-D{name}={value}" for name, value in (*target, *self.constants))

    def __str__(self) -> str:
        return " ".join((self.files[-1], *(f"{name}={value}" for name, value in self.constants)))
