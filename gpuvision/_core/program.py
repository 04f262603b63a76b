"""Launches the kernels of one file, with each argument made to fit the kernel's own signature."""

from __future__ import annotations

import functools
import itertools
import operator
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._backends.device import Buffer, Device, Limits
from .._backends.source import Source, read

PIXEL_TYPES: dict[np.dtype, int] = {np.dtype("?"): 0, np.dtype("u1"): 0, np.dtype("u2"): 1, np.dtype("f4"): 2}
SPAN = 4096  # as in dialect/grid.h
FLAT_WIDTH = 16384  # elements in a row, where an array is walked without regard to its shape

# Windows resets a GPU that is busy for two seconds. A slow one does this many operations in well under one.
_OPERATIONS_PER_LAUNCH = 10**10

_ORIGIN = (np.int32(0),) * 3
_SCALARS = {"int": np.int32, "uint": np.uint32, "i64": np.int64, "u64": np.uint64, "float": np.float32}
_ELEMENTS = {
    "float": ("float32", "complex64"),
    "float2": ("float32", "complex64"),
    "uchar": ("uint8", "bool"),
    "char": ("int8",),
    "ushort": ("uint16",),
    "short": ("int16",),
    "int": ("int32",),
    "uint": ("uint32",),
    "i64": ("int64",),
    "u64": ("uint64",),
}
_DTYPES = {name: frozenset(map(np.dtype, dtypes)) for name, dtypes in _ELEMENTS.items()}


class Parameter(NamedTuple):
    name: str
    type: str  # the element type of a pointer, or "PIXELS"
    pointer: bool


def _parameter(text: str) -> Parameter:
    words = [w for w in re.findall(r"\w+", text) if w not in ("GLOBAL", "const", "RESTRICT", "volatile")]
    return Parameter(words[-1], words[0], "*" in text or words[0] == "PIXELS")


class Program:
    """A kernel file, such as ``Program("filters/isef")``.

    `headers` are further files under `kernels/` that go in front of it. `max_group` caps GROUP for kernels
    that need much local memory per item. Each other keyword is a compile-time constant with all the values
    that it may take. Launches can ask for no others, so `sources` lists everything that may be compiled.
    """

    def __init__(
        self, name: str, *, headers: Sequence[str] = (), max_group: int = 256, **constants: Sequence[int]
    ) -> None:
        self.files = (*headers, f"{name}.cl")
        self.max_group = max_group
        self.constants = constants
        self._launched: dict[tuple[Any, ...], Source] = {}

    @functools.cached_property
    def signatures(self) -> dict[str, tuple[Parameter, ...]]:
        """Each kernel's parameters after GRID."""
        text = re.sub(r"//.*", "", read(self.files[-1]))
        signatures: dict[str, tuple[Parameter, ...]] = {}
        for name, listed in re.findall(r"KERNEL\s+void\s+(\w+)\s*\(\s*GRID\s*,([^{]*)\)\s*\{", text):
            parameters = tuple(map(_parameter, listed.split(",")))
            if signatures.setdefault(name, parameters) != parameters:
                raise TypeError(f"{self.files[-1]} has two kernels {name} with different parameters")
        return signatures

    def group(self, device: Device) -> int:
        """The value of GROUP on a device."""
        return min(device.limits.group, self.max_group)

    def sources(self, limits: Limits) -> Iterator[Source]:
        for values in itertools.product(*self.constants.values()):
            yield self._source(limits, dict(zip(self.constants, values, strict=True)))

    def _source(self, limits: Limits, chosen: dict[str, int]) -> Source:
        if chosen.keys() != self.constants.keys() or any(
            v not in self.constants[k] for k, v in chosen.items()
        ):
            raise ValueError(f"{self.files[-1]} declares the constants {self.constants}, not {chosen}")
        constants = tuple((name, int(chosen[name])) for name in self.constants)
        return Source(self.files, limits.schedule, limits.lanes, min(limits.group, self.max_group), constants)

    def _arguments(self, kernel: str, args: Sequence[Any], device: Device) -> list[Any]:
        """Neither runtime checks what it is given, and a wrong width is a wrong result."""
        parameters = self.signatures[kernel]
        if len(args) != len(parameters):
            raise TypeError(f"{kernel} takes {len(parameters)} arguments, not {len(args)}")
        values: list[Any] = []
        for (name, type_, pointer), arg in zip(parameters, args, strict=True):
            if not pointer:
                values.append(np.float32(arg) if type_ == "float" else _SCALARS[type_](operator.index(arg)))
            elif not isinstance(arg, Buffer) or arg.device is not device:
                raise TypeError(f"{name} of {kernel} must be a buffer on {device.id}, not {arg!r}")
            elif type_ == "PIXELS" and arg.dtype in PIXEL_TYPES:
                values += (arg, np.int32(PIXEL_TYPES[arg.dtype]))
            elif type_ == "PIXELS" or (type_ in _DTYPES and arg.dtype not in _DTYPES[type_]):
                raise TypeError(f"{name} of {kernel} is declared {type_}, but the buffer holds {arg.dtype}")
            else:
                values.append(arg)
        return values

    def launch(
        self, kernel: str, groups: Sequence[int], *args: Any, cost: float = 1, **constants: int
    ) -> None:
        """Run a grid of up to three axes, (x, y, z), counted in groups, on the device of the buffers.

        `cost` is roughly the operations of one item. A GPU gets a costly grid in several short launches.
        """
        device = _device_of(args)
        variant = (device.limits, *constants.items())
        source = self._launched.get(variant) or self._source(device.limits, constants)
        self._launched[variant] = source
        values = self._arguments(kernel, args, device)
        grid = (*map(int, groups), 1, 1)[:3]
        if min(grid) == 0:
            return
        if device.kind == "cpu" and max(grid) <= min(device.limits.max_groups):
            device.launch(source, kernel, (grid[0], grid[1], grid[2]), (*_ORIGIN, *values))
            return
        steps = [min(size, most) for size, most in zip(grid, device.limits.max_groups, strict=True)]
        if device.kind == "gpu":
            allowed = max(int(_OPERATIONS_PER_LAUNCH / (cost * source.group)), 8 * device.limits.units)
            for axis in range(3):
                steps[axis] = min(steps[axis], allowed)
                allowed = max(allowed // steps[axis], 1)
        for x, y, z in itertools.product(*map(range, (0, 0, 0), grid, steps)):
            part = (min(steps[0], grid[0] - x), min(steps[1], grid[1] - y), min(steps[2], grid[2] - z))
            device.launch(source, kernel, part, (np.int32(x), np.int32(y), np.int32(z), *values))

    def over_items(self, kernel: str, items: Sequence[int], *args: Any, **options: Any) -> None:
        """Like `launch`, with x counted in items and rounded up: the kernel checks ITEM_X."""
        self.launch(kernel, (blocks(items[0], self.group(_device_of(args))), *items[1:]), *args, **options)

    def over_pixels(self, kernel: str, shape: Sequence[int], *args: Any, **options: Any) -> None:
        """Cover (planes, height, width) for a kernel that loops with FOR_PIXELS or FOR_VECTORS."""
        planes, height, width = shape
        device = _device_of(args)
        owned = SPAN if device.schedule == "cpu" else self.group(device)
        self.launch(kernel, (blocks(width, owned), height, planes), *args, **options)


def _device_of(args: Sequence[Any]) -> Device:
    return next(arg.device for arg in args if isinstance(arg, Buffer))


def blocks(size: int, block: int) -> int:
    """How many blocks cover `size`."""
    return -(-size // block)


def flat_shape(size: int) -> tuple[int, int, int]:
    """What to give `over_pixels` for `size` elements in rows of FLAT_WIDTH, the last of them short."""
    return 1, blocks(size, FLAT_WIDTH), min(size, FLAT_WIDTH)
