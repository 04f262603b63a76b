"""Times one case beside its peers."""

from __future__ import annotations

import contextlib
import functools
import importlib
import math
import time
import tracemalloc
import weakref
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._backends.device import Buffer, Device
from .._backends.selection import use
from .._core.array import asarray
from .._selftest.case import difference
from .case import Case, Peer

_PEERS_ON_CUDA = ("cupy", "cucim")
_TURNS = 8


@dataclass(frozen=True)
class PeerTiming:
    name: str
    seconds: float
    ratio: float  # how many times as fast the library is
    target: float | None


@dataclass(frozen=True)
class Timing:
    """Times are the best of several runs, in seconds."""

    name: str
    shape: tuple[int, ...]
    seconds: float  # NumPy in and out
    resident_seconds: float  # with input and results on the device; the rest is transfer
    compile_seconds: float  # what the first call took more than the second
    megapixels_per_second: float
    peak_bytes: int  # besides the input
    copy_share: float  # the input's and results' bytes per second, as a share of a plain copy's
    peers: list[PeerTiming]


def seconds_of(call: Callable[[], Any], device: Device) -> float:
    start = time.perf_counter()
    call()
    device.synchronize()
    return time.perf_counter() - start


def best_times(clocks: list[Callable[[], float]], budget: float) -> list[float]:
    """Each runs for about `budget` seconds. They take turns, so that a busy moment slows all alike."""
    times: list[list[float]] = [[] for _ in clocks]
    for turn in range(1, _TURNS + 1):
        for clock, own in zip(clocks, times, strict=True):
            while sum(own) < budget * turn / _TURNS or (len(own) < turn and sum(own) < 3 * budget):
                own.append(clock())
    return [min(own) for own in times]


@functools.cache
def copy_bandwidth(device: Device) -> float:
    """Bytes read and written per second by a kernel that does next to nothing else."""
    x, zero = asarray(np.ones((4096, 4096), np.float32), device), asarray(np.float32(0), device)
    x + zero  # compiles
    return 8 * x.size / best_times([lambda: seconds_of(lambda: x + zero, device)], 0.2)[0]


def _nbytes(result: Any) -> int:
    if isinstance(result, Mapping | tuple | list):
        return sum(map(_nbytes, result.values() if isinstance(result, Mapping) else result))
    return math.prod(result.shape) * result.dtype.itemsize if hasattr(result, "dtype") else 0


@contextlib.contextmanager
def peak_memory(device: Device) -> Iterator[Callable[[], int]]:
    """Gives a function for the most bytes that the block has held on the device at one time."""
    if device.backend == "numpy":
        tracemalloc.start()
        try:
            yield lambda: tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()
        return
    allocate, changes = device.empty, [0]

    def counted(*args: Any, **options: Any) -> Buffer:
        buffer = allocate(*args, **options)
        changes.append(buffer.nbytes)
        weakref.finalize(buffer.memory, changes.append, -buffer.nbytes)
        return buffer

    vars(device)["empty"] = counted
    try:
        yield lambda: int(np.cumsum(changes).max())
    finally:
        del vars(device)["empty"]


def check(case: Case, device: Device) -> float:
    """Compare with the NumPy device, and return the seconds that compiling took."""
    image = case.make(case.check_shape)
    with use(device):
        first, second = (seconds_of(lambda: case.run(image), device) for _ in range(2))
        result = case.run(image)
    with use("numpy"):
        error = difference(result, case.run(image))
    if not error <= case.tolerance:
        raise ArithmeticError(f"{case.name} on {device.id} differs from the reference by {error:.3g}")
    return max(first - second, 0)


def peer_clock(peer: Peer, image: np.ndarray, device: Device) -> Callable[[], float] | None:
    """A function that runs the peer and returns its seconds, if the peer can run here."""
    on_cuda = peer.needs.startswith(_PEERS_ON_CUDA)
    module = peer.module() if device.backend == "cuda" or not on_cuda else None
    if module is None:
        return None
    if peer.seconds:
        seconds = peer.run(module, image)
        return None if seconds is None else lambda: seconds
    if not on_cuda:
        return lambda: seconds_of(lambda: peer.run(module, image), device)
    resident = importlib.import_module("cupy").from_dlpack(asarray(image, device))

    def clock() -> float:
        with resident.device:
            return seconds_of(lambda: peer.run(module, resident), device)

    clock()  # it compiles too
    return clock


def measure(case: Case, device: Device, scale: float = 1, budget: float = 0.6) -> Timing:
    """Check the case, and time it with each side of its image multiplied by `scale`.

    A peer on CUDA is compared with the resident time, since it moves no data either.
    """
    compile_seconds = check(case, device)
    shape = (max(round(case.shape[0] * scale), 128), max(round(case.shape[1] * scale), 128))
    image = case.make(shape)
    with use(device):
        resident = asarray(image)
        with peak_memory(device) as peak:
            moved = image.nbytes + _nbytes(case.run(resident))
            peak_bytes = peak()
        clocks = {peer: clock for peer in case.peers if (clock := peer_clock(peer, image, device))}
        inputs = [image] if device.limits.shares_host_memory else [image, resident]
        own = [functools.partial(seconds_of, functools.partial(case.run, x), device) for x in inputs]
        times = best_times([*own, *clocks.values()], budget)
    seconds, resident_seconds, theirs = times[0], times[len(own) - 1], times[len(own) :]
    peers = [
        PeerTiming(
            peer.name,
            taken,
            taken / (resident_seconds if peer.needs.startswith(_PEERS_ON_CUDA) else seconds),
            peer.target if (device.backend, device.kind, scale) == ("opencl", "cpu", 1) else None,
        )
        for peer, taken in zip(clocks, theirs, strict=True)
    ]
    speed, share = math.prod(shape) / seconds / 1e6, moved / resident_seconds / copy_bandwidth(device)
    return Timing(
        case.name, shape, seconds, resident_seconds, compile_seconds, speed, peak_bytes, share, peers
    )
