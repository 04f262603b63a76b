"""What co-occurrence maps are asked for, in the terms that the reference and the kernels share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._backends.device import Buffer
from .._core.program import blocks


class Request(NamedTuple):
    features: tuple[str, ...]
    window: int
    offsets: np.ndarray
    levels: int
    symmetric: bool
    combine: str | None
    step: int

    @property
    def groups(self) -> np.ndarray:
        """The offsets of each of a window's matrices: (matrices, offsets, 2)."""
        return self.offsets[None] if self.combine == "merge" else self.offsets[:, None]

    @property
    def lead(self) -> tuple[int, ...]:
        return (len(self.offsets),) if self.combine is None else ()

    @property
    def most_pairs(self) -> int:
        """In one matrix, each counted in one order."""
        return int((self.window - np.abs(self.groups)).prod(2).sum(1).max())

    def shape(self, planes: Sequence[int]) -> tuple[int, ...]:
        """That of one feature's maps."""
        count, height, width = planes
        return count, *self.lead, blocks(height, self.step), blocks(width, self.step)

    def arguments(self, codes: Buffer, maps: Mapping[str, Buffer], names: Sequence[str]) -> tuple[Any, ...]:
        """The first arguments of either kernel, which writes the features in `names`."""
        device, (matrices, merged, _) = codes.device, self.groups.shape
        layers = matrices if self.combine is None else 1
        tally = device.empty(self.shape(codes.shape) if layers < matrices else (1,), np.uint16)
        wanted, unused = sum(1 << n for n, name in enumerate(names) if name in maps), device.empty((1,))
        frame = (codes, *codes.shape[1:], self.window // 2, self.step, self.levels, self.symmetric)
        offsets = (device.upload(self.offsets), merged, matrices, layers)
        return *frame, *offsets, tally, wanted, *(maps.get(name, unused) for name in names)
