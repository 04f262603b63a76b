"""The one way from a public function to a device."""

from __future__ import annotations

from typing import Any, Literal

import numpy as np

from .._backends.device import Buffer, Device
from .._backends.selection import DeviceSpec, get_device, requested
from . import piecewise
from .axes import Axes
from .execution import Call
from .kinds import Image, Operand, Resident, ResidentOperand, operand
from .operation import Operation

ChannelAxis = int | Literal["auto"] | None


def apply(
    operation: Operation,
    image: Image,
    *,
    device: DeviceSpec,
    channel_axis: ChannelAxis = None,
    out: Image | None = None,
    mask: Image | None = None,
    others: dict[str, Image] | None = None,
    name: str = "image",
) -> Any:
    """Run an operation on a caller's array, and return its result, or a tuple of them, in the same kind.

    `others` are further images of the same shape, under their argument names; `name` is that of `image`.
    `mask` is for operations on grey images, which see NaN where it is false.
    """
    first = operand(image, name, complex_too=operation.accepts == "complex64")
    axes = Axes.of(operation, first.shape, channel_axis, name)
    images = [first, *(_companion(value, key, [first.shape]) for key, value in (others or {}).items())]
    call = Call(
        operation, axes, images, None if mask is None else _companion(mask, "mask", [axes.plain, axes.size])
    )
    target = None if out is None else _checked_out(out, call)
    if device is None:
        device = next((each.device for each in images if each.device), None)
    if first.lazy:
        from . import lazy

        if out is not None:
            raise TypeError("out cannot take the result of a Dask array, which is lazy; use its store method")
        spec = requested(device)
        lazies = lazy.build(call, None if spec == "auto" else spec)
        return tuple(lazies) if isinstance(operation.outputs, tuple) else lazies[0]
    chosen = get_device(device)
    results = piecewise.run(call, chosen, out)
    if target is not None:
        target.assign(results[0])
        return out
    wrapped = tuple(_hand_back(first, result, chosen) for result in results)
    return wrapped if isinstance(operation.outputs, tuple) else wrapped[0]


def _hand_back(like: Operand, result: Buffer, device: Device) -> Any:
    if not result.shape:
        return result.numpy()[()]
    if isinstance(like.array, Resident) and result.device is not device:
        result = device.upload(result.numpy())
    return like.wrap(result)


def _companion(value: Image, name: str, shapes: list[tuple[int, ...]]) -> Operand:
    found = operand(value, name)
    if found.shape not in shapes:
        allowed = " or ".join(map(str, dict.fromkeys(shapes)))
        raise ValueError(f"{name} must have the shape {allowed}, like the image, not {found.shape}")
    return found


def _checked_out(out: Image, call: Call) -> Operand:
    target = operand(out, "out", complex_too=True)
    if not isinstance(out, np.ndarray | Resident) and not (
        isinstance(target, ResidentOperand) and target.array is out
    ):
        raise TypeError(
            f"out must be a NumPy array, a CuPy array or a gpuvision.Array, not {type(out).__name__}"
        )
    shape, dtype = call.axes.result_shape(call.operation.results[0]), call.dtypes()[0]
    if target.shape != shape:
        raise ValueError(f"out must have the result's shape {shape}, not {target.shape}")
    if target.dtype != dtype:
        raise TypeError(f"out must have the result's dtype {dtype}, not {target.dtype}")
    if isinstance(out, np.ndarray) and not out.flags.writeable:
        raise ValueError("out must be writable, but it is read-only")
    return target
