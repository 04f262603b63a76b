"""Reads an array's shape as batch, channels, rows and columns, and folds it into planes and back."""

from __future__ import annotations

import functools
import math
import numbers
from dataclasses import dataclass
from typing import Any

from .._backends.device import Buffer
from . import layout
from .convert import as_pixels
from .operation import Operation, Output
from .program import blocks

MAX_SIDE = 1 << 28  # kernels count rows and columns in 32 bits, and folding a border doubles them
MAX_PLANES = 1 << 30


def find_channels(shape: tuple[int, ...], channel_axis: Any) -> int | None:
    """The index of the channel axis, if there is one."""
    if isinstance(channel_axis, str) and channel_axis == "auto":
        if len(shape) < 3:
            return None
        if shape[-1] > 4 and 4 * shape[-1] < min(shape[-3:-1]):
            raise ValueError(
                f"an image of shape {shape} could be {shape[-1]} channels or a batch of narrow images; "
                "pass channel_axis=-1 or channel_axis=None"
            )
        return len(shape) - 1 if shape[-1] <= 4 else None
    if channel_axis is None:
        return None
    if not isinstance(channel_axis, numbers.Integral) or isinstance(channel_axis, bool):
        error = ValueError if isinstance(channel_axis, str) else TypeError
        raise error(f"channel_axis must be 'auto', None or the number of an axis, not {channel_axis!r}")
    if len(shape) < 3 or not -len(shape) <= int(channel_axis) < len(shape):
        raise ValueError(
            f"channel_axis={channel_axis} does not fit an image of shape {shape}, "
            "which needs that axis besides its rows and columns"
        )
    return int(channel_axis) % len(shape)


@dataclass(frozen=True)
class Axes:
    """An input's shape as one operation sees it. `mode` is the operation's `channels`."""

    shape: tuple[int, ...]
    channel: int | None
    mode: str

    @classmethod
    def of(cls, operation: Operation, shape: tuple[int, ...], channel_axis: Any, name: str = "image") -> Axes:
        labelled = operation.channels == "labels"
        if len(shape) < 2 + labelled or 0 in shape:
            needed = "labels, rows and columns" if labelled else "rows and columns"
            raise ValueError(f"{name} must have {needed}, none of them empty, but its shape is {shape}")
        axes = cls(
            shape, len(shape) - 3 if labelled else find_channels(shape, channel_axis), operation.channels
        )
        if max(axes.size) > MAX_SIDE or math.prod(shape) // math.prod(axes.size) > MAX_PLANES:
            raise ValueError(
                f"{name} of shape {shape} is too large: the limits are {MAX_SIDE:,} pixels a side "
                f"and {MAX_PLANES:,} planes"
            )
        if operation.channels == "grey" and axes.channels not in (1, 3, 4):
            raise ValueError(
                f"{operation.name} takes grey or RGB(A) images, but {name} of shape {shape} has "
                f"{axes.channels} channels; pick one band, or put the bands in front with np.moveaxis"
            )
        return axes

    @property
    def channels(self) -> int:
        return 1 if self.channel is None else self.shape[self.channel]

    @functools.cached_property
    def _plain_axes(self) -> list[int]:
        return [axis for axis in range(len(self.shape)) if axis != self.channel]

    @functools.cached_property
    def spatial(self) -> list[int]:
        """The axes of the rows and the columns."""
        return self._plain_axes[-2:]

    @property
    def independent(self) -> list[int]:
        """The axes along which images have nothing to do with each other."""
        tied = self.spatial if self.mode == "each" else [*self.spatial, self.channel]
        return [axis for axis in range(len(self.shape)) if axis not in tied]

    @functools.cached_property
    def plain(self) -> tuple[int, ...]:
        """The shape without its channel axis."""
        return tuple(n for axis, n in enumerate(self.shape) if axis != self.channel)

    @functools.cached_property
    def size(self) -> tuple[int, int]:
        return self.plain[-2], self.plain[-1]

    @functools.cached_property
    def _around_channels(self) -> tuple[tuple[int, ...], int]:
        """The shape as four axes, and the position of the channels among them."""
        if self.channel is None:
            return (math.prod(self.shape[:-2]), 1, *self.size), 1
        position = self.channel - len(self.shape) + 4
        if position >= 1:
            return (math.prod(self.shape[:-3]), *self.shape[-3:]), position
        rows = math.prod(self.shape[self.channel + 1 : -1])  # batch axes behind the channels pass as rows
        return (math.prod(self.shape[: self.channel]), self.channels, rows, self.shape[-1]), 1

    @property
    def _batch_behind(self) -> int:
        """How many images lie between the channel axis and the rows."""
        return 1 if self.channel is None else math.prod(self.shape[self.channel + 1 : -2])

    def fold(self, image: Buffer) -> Buffer:
        """The planes that the operation runs on."""
        if len(self.shape) == 2 and self.mode != "all":  # small images are many, and feel each step
            return image.view((1, *self.shape))
        four, position = self._around_channels
        count, image = math.prod(self.plain[:-2]), image.view(four)
        if self.channels > 1:
            if self.mode == "grey":
                return layout.luma(as_pixels(image), position).view((count, *self.size))
            if position > 1:
                image = layout.channels_first(image, position)
            elif self.mode == "all" and self._batch_behind > 1:
                image = layout.channels_first(
                    image.view((four[0], self.channels, self._batch_behind, math.prod(self.size))), 2
                )
        if self.mode in ("all", "labels"):
            return image.view((count, self.channels, *self.size))
        return image.view((count * self.channels, *self.size))

    def result_axes(self, output: Output) -> list[tuple[int | None, int]]:
        """For each axis of a result, the input's axis that it follows, if any, and its length."""
        batch: list[tuple[int | None, int]] = [(axis, self.shape[axis]) for axis in self._plain_axes[:-2]]
        lead: list[tuple[int | None, int]] = [(None, n) for n in output.lead]
        if output.per_image:
            return [*((axis, self.shape[axis]) for axis in self.independent), *lead]
        size: list[tuple[int | None, int]] = (
            [(None, n) for n in output.size]
            if output.size
            else [(axis, blocks(self.shape[axis], output.step)) for axis in self.spatial]
        )
        if not self._has_channels(output):
            return [*batch, *lead, *size]
        axes = [*batch, *size]
        channels = (None if output.channels else self.channel, self._result_channels(output))
        axes.insert(len(axes) if self.channel is None else self.channel, channels)
        return axes

    def result_shape(self, output: Output) -> tuple[int, ...]:
        return tuple(length for _, length in self.result_axes(output))

    def _has_channels(self, output: Output) -> bool:
        return output.channels or (self.mode == "each" and self.channel is not None)

    def _result_channels(self, output: Output) -> int:
        return output.lead[0] if output.channels else self.channels

    def unfold(self, result: Buffer, output: Output) -> Buffer:
        """A result in the caller's layout."""
        if len(self.shape) == 2 and not output.lead:
            return result.view(result.shape[-2:])
        if self._has_channels(output) and (channels := self._result_channels(output)) > 1:
            position = 3 if self.channel is None else self._around_channels[1]
            height, width = result.shape[-2:]
            count = result.size // (channels * height * width)
            if position > 1:
                result = layout.channels_back(result.view((count, channels, height, width)), position)
            elif output.channels and (behind := self._batch_behind) > 1:
                result = layout.channels_back(
                    result.view((count // behind, behind, channels, height * width)), 2
                )
        return result.view(self.result_shape(output))
