"""Finds the voltages of a resistor network: conjugate gradients, with a multigrid cycle as preconditioner.

The cycle alone stalls where known pixels are few or scattered, as no coarse grid describes them well. Inside
conjugate gradients it takes about ten steps for any size and any pattern.
"""

from __future__ import annotations

import warnings
from collections.abc import Sequence

import numpy as np

from .._backends.device import Buffer
from .._core.layout import full
from . import _network

_TOLERANCE = 4e-6  # of the estimated error before the last step, in voltages between -1 and 1
_MAX_STEPS = 100
FOOTPRINT = 56  # bytes per pixel, besides the finest network

Level = tuple[Buffer, Buffer, Buffer, Buffer]


def units(low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """(N, 2): the value of voltage 0 and the size of one volt, which bring each range within ±1."""
    half = (high - low) / 2
    return np.stack([low + half, np.where(half > 1e-37, half, 1)], 1).astype(np.float32)


def _levels(network: Sequence[Buffer]) -> list[Level]:
    east, south, leak = network
    level = (east, south, leak, _network.resistances(east, south, leak))
    return [level] if east.shape[1:] == (1, 1) else [level, *_levels(_network.coarsen(east, south, leak))]


def _cycle(levels: list[Level], current: Buffer) -> Buffer:
    voltage = _network.start(*levels[0], current)
    if len(levels) == 1:
        return voltage
    coarse = _cycle(levels[1:], _network.gather(*levels[0][:3], current, voltage))
    return _network.finish(*levels[0], current, voltage, coarse)


def _ratio(above: np.ndarray, below: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    return np.divide(above, below, out=np.zeros(len(above)), where=wanted & (below > 0))


def solve(network: Sequence[Buffer], current: Buffer) -> Buffer:
    """The voltages at which `current`, fed into each node, flows away. `current` is overwritten.

    `network` is as in `_network`, with conductances near 1. Each plane stops by its own error.
    """
    levels = _levels(network)
    voltage = full(current.device, current.shape, 0)
    direction, last_power, going = None, np.zeros(current.shape[0]), np.ones(current.shape[0], bool)
    for _ in range(_MAX_STEPS):
        guess = _cycle(levels, current)
        power, error = _network.measure(current, guess)
        weights = _ratio(power, last_power, going)
        direction, driven, terms = _network.turn(*levels[0][:3], guess, direction or guess, weights)
        steps = _ratio(power, terms.numpy().sum(1, np.float64), going)
        _network.advance(voltage, current, direction, driven, steps)
        last_power, going = power, going & (error > _TOLERANCE)
        if not going.any():
            return voltage
        del guess, driven
    warnings.warn(
        f"the multigrid solver stopped with an error of about {error.max() / 2:.0e} of the image's range",
        RuntimeWarning,
        stacklevel=2,
    )
    return voltage
