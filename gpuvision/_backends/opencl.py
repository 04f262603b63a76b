"""The OpenCL backend."""

from __future__ import annotations

import contextlib
import logging
import threading
import weakref
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pyopencl as cl
from numpy.typing import DTypeLike

from .device import Buffer, Device, Limits
from .errors import DeviceError, DeviceMemoryError
from .opencl_build import build
from .pool import Pool
from .source import Source

log = logging.getLogger("gpuvision.compile")

_ALIGNMENT = 128
_OUT_OF_MEMORY = (cl.status_code.MEM_OBJECT_ALLOCATION_FAILURE, cl.status_code.OUT_OF_HOST_MEMORY)

# `set_arg` takes 15 µs to find out that a value is no buffer, which adds up to more than a small kernel.
_set_scalar = getattr(cl.Kernel, "_set_arg_buf", cl.Kernel.set_arg)


class _Memory:
    """An OpenCL buffer, and what keeps its bytes: a pool's lease, or the host array that it covers."""

    __slots__ = ("__weakref__", "handle", "owner")

    def __init__(self, handle: cl.Buffer, owner: Any) -> None:
        self.handle = handle
        self.owner = owner


class OpenCLDevice(Device):
    """One in-order queue.

    With `limits.shares_host_memory`, every buffer covers a NumPy array, so input is read where it lies and
    results are handed out without a copy. Launches then wait, since that memory may be freed at any time.
    """

    backend = "opencl"

    def __init__(self, id: str, handle: cl.Device, limits: Limits) -> None:
        super().__init__()
        self.id = id
        self.handle = handle
        self.limits = limits
        self.kind = "cpu" if handle.type & cl.device_type.CPU else "gpu"
        self.name = handle.name.strip()
        self.memory = handle.global_mem_size
        self.driver = f"{handle.platform.name} {handle.driver_version}"
        # PoCL works on host memory itself, never on a copy. Commands to move it would only cost time.
        self._coherent = limits.shares_host_memory and handle.platform.name == "Portable Computing Language"
        self._lock = threading.Lock()
        self._build_lock = threading.Lock()
        self._programs: dict[Source, cl.Program] = {}
        self._kernels: dict[tuple[Source, str], cl.Kernel] = {}
        self._borrowed: weakref.WeakValueDictionary[tuple[int, int], _Memory] = weakref.WeakValueDictionary()
        self._pool = Pool(self._allocate, capacity=min(self.memory // 8, 1 << 30))
        with self._calling("start"):
            self._context = cl.Context([handle])
            self._queue = cl.CommandQueue(self._context)

    @contextlib.contextmanager
    def _calling(self, action: str) -> Iterator[None]:
        self.check_process()
        try:
            yield
        except (cl.Error, MemoryError) as error:
            if isinstance(error, MemoryError) or error.code in _OUT_OF_MEMORY:
                self._pool.empty()
                raise DeviceMemoryError(f"{self.id} has too little memory to {action}: {error}") from error
            raise DeviceError(f"{self.id} ({self.name}) could not {action}: {error}") from error

    def _allocate(self, size: int) -> Any:
        size = min(size, self.limits.largest_buffer)
        if self.limits.shares_host_memory:
            return np.empty(size + _ALIGNMENT, np.uint8)
        buffer = cl.Buffer(self._context, cl.mem_flags.READ_WRITE, size)
        # Drivers allocate at first use. Touching the buffer makes a shortage show here, where it can be met.
        cl.enqueue_fill_buffer(self._queue, buffer, np.uint8(0), 0, 1)
        return buffer

    def empty(self, shape: Sequence[int], dtype: DTypeLike = np.float32) -> Buffer:
        nbytes = max(self.check_size(shape, dtype), 1)  # OpenCL has no empty buffers
        try:
            memory = self._lease(nbytes)
        except DeviceMemoryError:  # which has emptied the pool
            memory = self._lease(nbytes)
        return Buffer(self, shape, dtype, memory)

    def _lease(self, nbytes: int) -> _Memory:
        with self._calling(f"allocate {nbytes:,} bytes"):
            lease = self._pool.lease(nbytes)
            if not self.limits.shares_host_memory:
                return _Memory(lease.block, lease)
            # Made through the array interface, every view of these bytes keeps the lease alive.
            address = lease.block.__array_interface__["data"][0]
            interface = {"shape": (nbytes,), "typestr": "|u1", "version": 3}
            vars(lease)["__array_interface__"] = {
                **interface,
                "data": (address + -address % _ALIGNMENT, False),
            }
            return self._cover(np.asarray(lease), cl.mem_flags.READ_WRITE)

    def _cover(self, host: np.ndarray, access: int) -> _Memory:
        return _Memory(cl.Buffer(self._context, access | cl.mem_flags.USE_HOST_PTR, hostbuf=host), host)

    def upload(self, array: np.ndarray) -> Buffer:
        array = np.asarray(array, order="C")
        buffer = self.empty(array.shape, array.dtype)
        if array.size and self._coherent:
            np.copyto(self.download(buffer), array)
        elif array.size:
            with self._calling("upload"):
                cl.enqueue_copy(self._queue, buffer.memory.handle, array.reshape(-1).view(np.uint8))
        return buffer

    def borrow(self, array: np.ndarray) -> Buffer:
        if not (self.limits.shares_host_memory and array.size):
            return self.upload(array)
        array = np.require(array, requirements=("C", "A"))
        start = array.__array_interface__["data"][0]
        end = start + self.check_size(array.shape, array.dtype)
        # Two buffers over the same bytes are undefined: share the one that exists, or copy.
        with self._calling("use host memory"), self._lock:
            memory = self._borrowed.get((start, end))
            if memory is None and not any(a < end and start < b for a, b in self._borrowed):
                memory = self._cover(array.reshape(-1).view(np.uint8), cl.mem_flags.READ_ONLY)
                self._borrowed[start, end] = memory
        return self.upload(array) if memory is None else Buffer(self, array.shape, array.dtype, memory)

    def download(self, buffer: Buffer) -> np.ndarray:
        if not buffer.size:
            return np.empty(buffer.shape, buffer.dtype)
        if self._coherent:
            return buffer.memory.owner.view(buffer.dtype).reshape(buffer.shape)
        with self._calling("download"):
            if self.limits.shares_host_memory:
                # Host memory is only promised to be current after a map.
                mapped, _ = cl.enqueue_map_buffer(
                    self._queue,
                    buffer.memory.handle,
                    cl.map_flags.READ,
                    0,
                    buffer.nbytes,
                    np.uint8,
                    is_blocking=False,
                )
                mapped.base.release(self._queue).wait()
                host = buffer.memory.owner
            else:
                host = np.empty(buffer.nbytes, np.uint8)
                cl.enqueue_copy(self._queue, host, buffer.memory.handle)
        return host.view(buffer.dtype).reshape(buffer.shape)

    def _kernel(self, source: Source, name: str) -> cl.Kernel:
        with self._build_lock, self._calling(f"compile {source}"):
            if source not in self._programs:
                log.info("compiling %s", source)
                self._programs[source] = build(self._context, self.handle, source)
            return self._kernels.setdefault((source, name), cl.Kernel(self._programs[source], name))

    def launch(self, source: Source, kernel: str, groups: tuple[int, int, int], args: Sequence[Any]) -> None:
        with self._calling(f"run {kernel}"):
            compiled = self._kernels.get((source, kernel)) or self._kernel(source, kernel)
            items = (groups[0] * source.group, groups[1], groups[2])
            with self._lock:  # a kernel object holds its arguments
                for index, arg in enumerate(args):
                    if isinstance(arg, Buffer):
                        compiled.set_arg(index, arg.memory.handle)
                    else:
                        _set_scalar(compiled, index, arg)
                done = cl.enqueue_nd_range_kernel(self._queue, compiled, items, (source.group, 1, 1))
            if self.limits.shares_host_memory:
                done.wait()
            else:
                self._queue.flush()

    def synchronize(self) -> None:
        with self._calling("finish its work"):
            self._queue.finish()
