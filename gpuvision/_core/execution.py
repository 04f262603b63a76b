"""Runs an operation on arrays that fit the device in one piece."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._backends.device import Buffer, Device
from .._backends.host import NUMPY
from . import layout
from .axes import Axes
from .convert import as_pixels, astype
from .kinds import Operand
from .operation import Operation, Tile


@dataclass(frozen=True)
class Call:
    """An operation with its checked arrays. `mask` has the shape (H, W) or `axes.plain`."""

    operation: Operation
    axes: Axes
    images: Sequence[Operand]
    mask: Operand | None

    def dtypes(self) -> list[np.dtype]:
        own = self.images[0].dtype
        return [own if output.dtype is None else np.dtype(output.dtype) for output in self.operation.results]


def _planes(call: Call, image: Operand, mask: Operand | None, device: Device) -> Buffer:
    accepts = call.operation.accepts
    planes = call.axes.fold(image.on(device, accepts))
    if mask is not None:
        valid = astype(mask.on(device), bool)
        planes = layout.blank(as_pixels(planes), valid.view((math.prod(valid.shape[:-2]), *call.axes.size)))
    if accepts == "complex64" and planes.dtype != np.complex64:
        return device.upload(planes.numpy().astype(np.complex64))
    return (
        as_pixels(planes)
        if accepts == "pixels"
        else astype(planes, np.float32)
        if accepts == "float32"
        else planes
    )


def _aliases(result: Buffer, planes: Buffer) -> bool:
    return (
        np.may_share_memory(result.memory, planes.memory)
        if result.on_host
        else result.memory is planes.memory
    )


def execute(call: Call, device: Device, tile: Tile | None = None) -> list[Buffer]:
    """The results in the caller's layout. Per-image results are on the NumPy device."""
    operation = call.operation
    inputs = [_planes(call, image, None if n else call.mask, device) for n, image in enumerate(call.images)]
    results = operation.run(tile or Tile.whole(inputs[0], operation.surveys), *inputs)
    if not isinstance(operation.outputs, tuple):
        results = (results,)
    # An operation that had nothing to do may hand its input back.
    results = [
        layout.copy(result) if not output.per_image and any(_aliases(result, x) for x in inputs) else result
        for result, output in zip(results, operation.results, strict=True)
    ]
    del inputs  # so that rearranged channels go before more are made
    finished = []
    for output, dtype in zip(operation.results, call.dtypes(), strict=True):
        result = results.pop(0)
        if output.per_image:
            finished.append(NUMPY.upload(np.asarray(result, dtype).reshape(call.axes.result_shape(output))))
        elif result.dtype != dtype:
            raise TypeError(f"{operation.name} declares a result of {dtype}, but made one of {result.dtype}")
        else:
            finished.append(call.axes.unfold(result, output))
    return finished
