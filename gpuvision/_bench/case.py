"""One timed call, and what it is compared with."""

from __future__ import annotations

import functools
import importlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import DTypeLike


@dataclass(frozen=True)
class Peer:
    """Another library doing the same work.

    Attributes
    ----------
    needs
        The module that `run` is given first, before the image. The peer is left out if it cannot be
        imported. With a name that starts with ``cupy`` or ``cucim``, the image is a CuPy array. An empty
        name stands for a peer that is this library, or plain NumPy; it is given `gpuvision`.
    target
        How many times as fast as this peer the OpenCL CPU device is meant to be.
    seconds
        For a peer that must time itself, such as another program: `run` returns the seconds that the work
        takes, or None if the peer is not installed.
    """

    name: str
    needs: str
    run: Callable[[Any, Any], Any]
    target: float | None = None
    seconds: bool = False

    def module(self) -> Any:
        try:
            return importlib.import_module(self.needs or "gpuvision")
        except ImportError:
            return None


@dataclass(frozen=True)
class Case:
    """`run` is the public call, on the current device, of the array that `make` builds for a shape.

    Before it is timed, its result on an image of `check_shape` is compared with the NumPy device's, to
    `tolerance` as the self-test means it.
    """

    name: str
    run: Callable[[Any], Any]
    peers: Sequence[Peer]
    make: Callable[[tuple[int, int]], np.ndarray]
    shape: tuple[int, int] = (4096, 4096)
    tolerance: float = 1e-5
    check_shape: tuple[int, int] = (300, 340)


@functools.lru_cache(maxsize=2)
def photograph(shape: tuple[int, int], dtype: DTypeLike = np.float32) -> np.ndarray:
    """Overlapping discs, slightly blurred and noisy, from 0 to 255: edges as dense as a photograph's."""
    from scipy import ndimage

    rng, side = np.random.default_rng(0), 512
    patch, (y, x) = np.full((side, side), 128, np.float32), np.ogrid[:side, :side]
    for radius in np.sort(5 / np.sqrt(rng.uniform(0.002, 1, 500)))[::-1]:
        cy, cx = rng.uniform(0, side, 2)
        patch[(y - cy) ** 2 + (x - cx) ** 2 < radius**2] = rng.uniform(30, 225)
    patch = ndimage.gaussian_filter(patch, 0.8)
    image = np.pad(patch, [(0, max(n - side, 0)) for n in shape], "symmetric")[: shape[0], : shape[1]]
    return (image + 3 * rng.standard_normal(shape, np.float32)).clip(0, 255).astype(dtype)
