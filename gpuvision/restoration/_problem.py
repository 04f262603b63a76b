"""What all methods of deconvolution share: their checks, their frame, and how they tile."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .._backends.device import Buffer, Device
from .._core import checks
from .._core.dispatch import ChannelAxis
from .._core.kinds import Image
from .._core.operation import Operation, Tile
from .._core.statistics import Summary, survey_summary
from ..filters._weights import checked_weights
from ..fourier._spectrum import filter_planes, transfer_function
from ..fourier._transform import fast_length, image_size
from ..fourier._units import Units
from ._border import fill_band, reach
from ._frame import cut_out, extend
from ._gains import Penalty
from ._model import Model, survey_model

Callback = Callable[[int, int], object] | None


def checked_psf(psf: Image, image: Image, channel_axis: ChannelAxis) -> np.ndarray:
    """As float64 that sums to 1."""
    weights, size = checked_weights("psf", psf, 2), image_size(image, channel_axis)
    if weights.shape[0] > size[0] or weights.shape[1] > size[1]:
        raise ValueError(f"psf of shape {weights.shape} must not be larger than the image, which is {size}")
    if not weights.any():
        raise ValueError("psf must have a positive sum, but it is all zeros")
    if weights.sum() <= 1e-4 * np.abs(weights).sum():
        raise ValueError(f"psf must have a positive sum, but its weights add up to {weights.sum():g}")
    return weights / weights.sum()


def checked_noise(noise: Any) -> float | None:
    return None if noise is None else checks.number("noise", noise, 0)


def checked_callback(callback: Any) -> Callback:
    if callback is not None and not callable(callback):
        raise TypeError(f"callback must be a function of (done, total) or None, not {callback!r}")
    return callback


def steps(total: int, device: Device, callback: Callback) -> Iterator[int]:
    """Like ``range(total)``, and reports each step once the device has done it."""
    for step in range(total):
        yield step
        if callback is not None:
            device.synchronize()
            callback(step + 1, total)


@dataclass
class Problem:
    """One tile's planes and their blur. Surveys are made when their answers are first needed."""

    tile: Tile
    planes: Buffer
    psf: np.ndarray
    periodic: bool
    summary: Summary

    @property
    def known(self) -> tuple[int, int]:
        return self.planes.shape[1], self.planes.shape[2]

    @cached_property
    def shape(self) -> tuple[int, int]:
        """That of the frame. Its band keeps opposite edges out of each other's blur."""
        if self.periodic:
            return self.known
        rows, columns = (
            fast_length(side + n + 7) for side, n in zip(self.known, self.psf.shape, strict=True)
        )
        return rows, columns

    @cached_property
    def transfer(self) -> Buffer:
        return transfer_function(self.planes.device, self.psf, self.shape)

    @cached_property
    def units(self) -> Units:
        return Units.centred(self.summary)

    def model(self, noise: float | None) -> Model:
        return survey_model(self.tile, self.planes, self.psf, noise, self.units)

    def filtered(self, gain: Buffer, penalty: Penalty) -> Buffer:
        """The planes through a filter that leaves their mean alone, after the penalty has filled the band."""
        if self.periodic:
            return filter_planes(self.planes, gain)
        frame = extend(self.planes, self.shape, self.units)
        fill_band(frame, self.known, self.psf, self.transfer, penalty)
        return cut_out(filter_planes(frame, gain), self.known, self.units)


def deconvolution(
    name: str, solve: Callable[[Problem], Buffer], psf: np.ndarray, border: Any, frames: int
) -> Operation:
    """`frames` is how many arrays of the frame's size `solve` holds at its peak."""
    periodic = checks.choice("border", border, ("unknown", "periodic")) == "periodic"

    def run(tile: Tile, planes: Buffer) -> Buffer:
        summary = survey_summary(tile, planes).require_finite(name)
        # A part of a periodic image is not periodic itself.
        whole = tile.is_whole and planes.shape[1:] == tile.image_shape
        return solve(Problem(tile, planes, psf, periodic and whole, summary))

    return Operation(name, run, reach(psf), wraps=periodic, surveys=3, footprint=8 + 5 * frames)
