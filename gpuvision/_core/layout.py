"""Rearranges buffers on the device: copies, crops, channel layouts, luma and masks."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from .._backends.device import Buffer, Device
from .keys import raw_bits
from .primitive import measurement, primitive
from .program import FLAT_WIDTH, Program, flat_shape

_PROGRAM = Program("core/layout")


class Region(NamedTuple):
    """Rows top to bottom and columns left to right, the ends excluded."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def whole(cls, planes: Buffer | np.ndarray) -> Region:
        return cls(0, 0, *planes.shape[-2:])

    @property
    def shape(self) -> tuple[int, int]:
        return self.bottom - self.top, self.right - self.left

    @property
    def slices(self) -> tuple[Any, slice, slice]:
        return ..., slice(self.top, self.bottom), slice(self.left, self.right)


def full(device: Device, shape: Sequence[int], value: float, dtype: DTypeLike = np.float32) -> Buffer:
    result = device.empty(shape, dtype)
    if result.on_host:
        result.numpy().fill(value)
    else:
        pattern, size = raw_bits(value, result.dtype), result.dtype.itemsize
        _PROGRAM.over_pixels("fill", flat_shape(result.size), result, result.size, FLAT_WIDTH, pattern, size)
    return result


def _copy_box_reference(
    src: np.ndarray, source: Sequence[int], dst: np.ndarray, target: Sequence[int], shape: Sequence[int]
) -> None:
    def box(array: np.ndarray, start: int, *strides: int) -> np.ndarray:
        steps = [stride * array.itemsize for stride in strides]
        return np.lib.stride_tricks.as_strided(array.reshape(-1)[start:], shape, steps)

    box(dst, *target, 1)[...] = box(src, *source)


@measurement(_copy_box_reference)
def copy_box(
    src: Buffer, source: Sequence[int], dst: Buffer, target: Sequence[int], shape: Sequence[int]
) -> None:
    """Copy (planes, rows, columns) elements.

    `source` is the first element and the strides of the three axes, in elements. `target` is the same
    without the last stride, which is 1.
    """
    _PROGRAM.over_pixels("copy_box", shape, src, *source, dst, *target, shape[2], src.dtype.itemsize)


def paste(src: Buffer, region: Region, dst: Buffer, top: int = 0, left: int = 0, plane: int = 0) -> None:
    """Copy a region of each plane of `src` into the planes of `dst` from number `plane` on."""
    (src_height, src_width), (dst_height, dst_width) = src.shape[-2:], dst.shape[-2:]
    source = (region.top * src_width + region.left, src_height * src_width, src_width, 1)
    target = ((plane * dst_height + top) * dst_width + left, dst_height * dst_width, dst_width)
    copy_box(src, source, dst, target, (math.prod(src.shape[:-2]), *region.shape))


def crop(planes: Buffer, region: Region) -> Buffer:
    """A copy of a region of the last two axes."""
    result = planes.device.empty((*planes.shape[:-2], *region.shape), planes.dtype)
    paste(planes, region, result)
    return result


def copy(planes: Buffer) -> Buffer:
    return crop(planes, Region.whole(planes))


@primitive(lambda image, position: np.moveaxis(image, position, 1))
def channels_first(image: Buffer, position: int) -> Buffer:
    """(N, H, C, W) or (N, H, W, C), with the channels at `position`, to (N, C, H, W)."""
    if position == 2:
        return _swap_middle(image)
    count, height, width, channels = image.shape
    result = image.device.empty((count, channels, height, width), image.dtype)
    size = image.dtype.itemsize
    _PROGRAM.over_pixels("separate", (count, height, width), image, result, channels, height, width, size)
    return result


@primitive(lambda planes, position: np.moveaxis(planes, 1, position))
def channels_back(planes: Buffer, position: int) -> Buffer:
    """The inverse of `channels_first`."""
    if position == 2:
        return _swap_middle(planes)
    count, channels, height, width = planes.shape
    result = planes.device.empty((count, height, width, channels), planes.dtype)
    size = planes.dtype.itemsize
    _PROGRAM.over_pixels("interleave", (count, height, width), planes, result, channels, height, width, size)
    return result


def _swap_middle(image: Buffer) -> Buffer:
    count, first, second, width = image.shape
    result = image.device.empty((count, second, first, width), image.dtype)
    for start in range(0, image.size, image.size // count):
        source, target = (start, width, second * width, 1), (start, first * width, width)
        copy_box(image, source, result, target, (second, first, width))
    return result


def _luma_reference(image: np.ndarray, position: int) -> np.ndarray:
    red, green, blue = np.moveaxis(image, position, 0)[:3].astype(np.float32)
    # A product of two float32 is exact in float64, so each line is one fused multiply-add.
    partial = (np.float64(np.float32(0.114)) * (blue - green) + green).astype(np.float32)
    return (np.float64(np.float32(0.299)) * (red - green) + partial).astype(np.float32)


@primitive(_luma_reference)
def luma(image: Buffer, position: int) -> Buffer:
    """Rec. 601 luma, (N, H, W), of four axes with at least three channels at `position`."""
    shape = list(image.shape)
    strides = [math.prod(shape[axis + 1 :]) for axis in range(4)]
    del shape[position]
    channel_stride = strides.pop(position)
    result = image.device.empty(shape)
    _PROGRAM.over_pixels("luma", shape, image, *strides, channel_stride, result, *shape[1:])
    return result


@primitive(lambda planes, valid: np.where(valid, planes.astype(np.float32), np.float32(np.nan)))
def blank(planes: Buffer, valid: Buffer) -> Buffer:
    """(N, H, W) as float32, with NaN where `valid`, of shape (N or 1, H, W), is false."""
    _, height, width = planes.shape
    result = planes.empty_like()
    stride = height * width if valid.shape[0] > 1 else 0
    _PROGRAM.over_pixels("blank", planes.shape, planes, valid, stride, result, height, width)
    return result
