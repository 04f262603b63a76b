"""How an operation describes itself to dispatch. Batches, channels, tiles and Dask all follow from this."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

import numpy as np
from numpy.typing import DTypeLike

from .._backends.device import Buffer
from .layout import Region

Part = TypeVar("Part")
Whole = TypeVar("Whole")


@dataclass(frozen=True)
class Output:
    """One result. For N planes of H × W it is a buffer of shape (N, *lead, H, W)."""

    dtype: DTypeLike | None = np.float32  # None: that of the input
    lead: tuple[int, ...] = ()
    channels: bool = False  # the one axis in `lead` holds channels, to be put where the input's were
    step: int = 1  # holds every step-th row and column, from the first
    size: tuple[int, int] | None = None  # in place of (H, W), for an operation that does not tile
    per_image: bool = False  # a host array (N, *lead) that comes from surveys, the same in every tile


@dataclass(frozen=True)
class Operation:
    """A function of planes, and what dispatch must know to run it on any array.

    Attributes
    ----------
    name
        For messages.
    run
        Called as ``run(tile, planes, *others)`` with buffers of shape (N, H, W). It treats them as whole
        images, leaves them unchanged, and returns a result for each of `outputs`. It is pickled for Dask,
        so it holds no buffers of its own.
    halo
        How many rows and columns away an output pixel looks. None if the operation cannot be tiled.
    wraps
        Whether the halo goes on at the opposite side of the image.
    surveys
        The most calls that `run` makes to `Tile.survey`.
    align
        Tiles start at multiples of this.
    channels
        ``"each"``: channels are further planes. ``"grey"``: the luma. ``"all"``: planes are (N, C, H, W).
        ``"labels"``: the same, and the input is already laid out so.
    accepts
        ``"pixels"``: bool, uint8, uint16 or float32, for a kernel's PIXELS parameter. ``"float32"`` and
        ``"complex64"``: that alone. ``"exact"``: the input's own dtype. Masked pixels arrive as NaN.
    footprint
        Bytes of device memory per input pixel at the peak, results included. It sets the size of tiles.
    """

    name: str
    run: Callable[..., Any]
    halo: tuple[int, int] | None
    outputs: Output | tuple[Output, ...] = Output()
    wraps: bool = False
    surveys: int = 0
    align: int = 1
    channels: Literal["each", "grey", "all", "labels"] = "each"
    accepts: Literal["pixels", "float32", "complex64", "exact"] = "pixels"
    footprint: int = 16

    @property
    def results(self) -> tuple[Output, ...]:
        return self.outputs if isinstance(self.outputs, tuple) else (self.outputs,)


class Tile:
    """Where the planes that an operation is given lie in the whole image.

    Attributes
    ----------
    core
        The part of the planes that this tile answers for. The rest is halo.
    origin
        The image's row and column at the planes' first pixel.
    image_shape
        The whole image's height and width.
    """

    def __init__(
        self, core: Region, origin: tuple[int, int], image_shape: tuple[int, int], surveys: int
    ) -> None:
        self.core = core
        self.origin = origin
        self.image_shape = image_shape
        self._surveys_left = surveys

    @classmethod
    def whole(cls, planes: Buffer, surveys: int) -> Tile:
        core = Region.whole(planes)
        return cls(core, (0, 0), core.shape, surveys)

    @property
    def is_whole(self) -> bool:
        return self.core.shape == self.image_shape

    def survey(self, measure: Callable[[], Part], merge: Callable[[list[Part]], Whole]) -> Whole:
        """A value of the whole image: ``merge`` of what ``measure`` finds in the core of every tile.

        An image in one piece just measures and goes on. A tiled one is run up to here on every tile, and
        then again from the start with the answer at hand. So all tiles must make the same surveys in the
        same order, parts and answers are host values, and `merge` holds no buffers.
        """
        if self._surveys_left == 0:
            raise RuntimeError("the operation makes more surveys than it declares")
        self._surveys_left -= 1
        return self._answer(measure, merge)

    def _answer(self, measure: Callable[[], Part], merge: Callable[[list[Part]], Whole]) -> Whole:
        return merge([measure()])
