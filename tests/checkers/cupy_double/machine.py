"""The pretended host: its devices, streams and memory, and the faults that a test can switch on."""

import threading
from typing import NamedTuple

INSUFFICIENT_DRIVER, NO_DEVICE, INVALID_DEVICE = 35, 100, 101


class CUDARuntimeError(RuntimeError):
    def __init__(self, status):
        super().__init__(f"CUDA runtime status {status}")
        self.status = status


class CUDADriverError(RuntimeError):
    pass


class CompileException(Exception):
    def __init__(self, msg, source, name, options):
        super().__init__(msg)


class OutOfMemoryError(MemoryError):
    def __init__(self, size, total, limit=0):
        super().__init__(f"Out of memory allocating {size:,} bytes (allocated so far: {total:,} bytes).")


class Launch(NamedTuple):
    kernel: str
    device: int
    stream: "Stream"
    grid: tuple[int, int, int]


class _PerThread(threading.local):
    def __init__(self):
        self.devices = [0]
        self.streams = []


class Machine:
    def __init__(self):
        self.lock = threading.RLock()
        self.allocated = [0, 0]
        self.here = _PerThread()
        self.reset()

    def reset(self):
        self.memory = 4 << 30
        self.driver_version = 12080
        self.status = 0  # what counting the devices fails with
        self.has_nvrtc = True
        self.has_cufft = True
        self.plans = [{} for _ in self.allocated]
        self.launches = []
        self.downloaded = 0  # bytes

    @property
    def device(self):
        return self.here.devices[-1]

    @property
    def stream(self):
        """Each device has its own current stream."""
        entered = [stream for stream in self.here.streams if stream.device_id == self.device]
        return entered[-1] if entered else _NULL_STREAMS[self.device]


machine = Machine()


class Stream:
    """Work runs at once, but counts as unfinished until something waits for it."""

    all = {}  # noqa: RUF012

    def __init__(self, null=False, non_blocking=False):
        self.device_id = machine.device
        self.is_non_blocking = non_blocking
        self.ptr = 0 if null else id(self)
        self.issued = self.finished = 0
        self.awaited = {}  # how much of another stream's work precedes all that is issued from now on
        Stream.all[id(self)] = self

    def __enter__(self):
        machine.here.streams.append(self)
        return self

    def __exit__(self, *_):
        machine.here.streams.pop()

    def synchronize(self):
        self.finished = self.issued
        for other, ticket in self.awaited.items():
            other.finished = max(other.finished, ticket)

    def follows(self, other, ticket):
        """Whether work issued now starts after that piece of another stream's."""
        implied = 0 in (self.ptr, other.ptr) and not (self.is_non_blocking or other.is_non_blocking)
        return other is self or implied or ticket <= max(other.finished, self.awaited.get(other, 0))


class Device:
    def __init__(self, device=None):
        self.id = machine.device if device is None else int(device)

    def __enter__(self):
        if not 0 <= self.id < getDeviceCount():
            raise CUDARuntimeError(INVALID_DEVICE)
        machine.here.devices.append(self.id)
        return self

    def __exit__(self, *_):
        machine.here.devices.pop()

    def synchronize(self):
        for stream in list(Stream.all.values()):
            if stream.device_id == self.id:
                stream.synchronize()


def get_current_stream():
    return machine.stream


def getDeviceCount():
    if machine.status:
        raise CUDARuntimeError(machine.status)
    return len(machine.allocated)


def driverGetVersion():
    return machine.driver_version


def getDeviceProperties(device):
    with Device(device):
        return {
            "name": f"CuPy double {device}".encode(),
            "totalGlobalMem": machine.memory,
            "multiProcessorCount": 20,
            "major": 8,
            "minor": 6,
        }


def _null_stream(ordinal):
    with Device(ordinal):
        return Stream(null=True)


_NULL_STREAMS = [_null_stream(ordinal) for ordinal in range(getDeviceCount())]
