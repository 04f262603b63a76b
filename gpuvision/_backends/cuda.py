"""The CUDA backend, on CuPy. Work goes to the calling thread's current stream."""

from __future__ import annotations

import contextlib
import logging
import threading
from collections.abc import Iterator, Sequence
from typing import Any

import cupy
import numpy as np
from numpy.typing import DTypeLike

from .device import Buffer, Device, Limits
from .errors import DeviceError, DeviceMemoryError
from .source import Source

log = logging.getLogger("gpuvision.compile")


class CudaDevice(Device):
    backend = "cuda"
    kind = "gpu"
    native_fft = True

    def __init__(self, ordinal: int) -> None:
        super().__init__()
        properties = cupy.cuda.runtime.getDeviceProperties(ordinal)
        version = cupy.cuda.runtime.driverGetVersion()
        self.id = f"cuda:{ordinal}"
        self.ordinal = ordinal
        self.name = properties["name"].decode()
        self.memory = properties["totalGlobalMem"]
        self.driver = f"CUDA {version // 1000}.{version % 1000 // 10}, CuPy {cupy.__version__}"
        units = properties["multiProcessorCount"]
        self.limits = Limits("gpu", 1, 256, units, self.memory, (1 << 22, 65535, 65535))
        self._build_lock = threading.Lock()
        self._modules: dict[Source, cupy.RawModule] = {}
        self._kernels: dict[tuple[Source, str], cupy.RawKernel] = {}

    @contextlib.contextmanager
    def _calling(self, action: str) -> Iterator[None]:
        self.check_process()
        try:
            with cupy.cuda.Device(self.ordinal):  # the current device is per thread
                yield
        except cupy.cuda.memory.OutOfMemoryError as error:
            raise DeviceMemoryError(f"{self.id} has too little memory to {action}: {error}") from error
        except (RuntimeError, OSError, ImportError, cupy.cuda.compiler.CompileException) as error:
            raise DeviceError(f"{self.id} ({self.name}) could not {action}: {error}") from error

    def adopt(self, array: Any) -> Buffer:
        """A CuPy array of this device, copied only if it has strides, which kernels would ignore."""
        with self._calling("copy a strided array"):
            return Buffer(self, array.shape, array.dtype, cupy.ascontiguousarray(array))

    def expose(self, buffer: Buffer) -> Any:
        """The buffer as a CuPy array."""
        with self._calling("view an array"):
            return buffer.memory.reshape(-1).view(buffer.dtype).reshape(buffer.shape)

    def assign(self, target: Any, buffer: Buffer) -> None:
        """Copy into a CuPy array of this device, whatever its strides."""
        with self._calling("copy an array"):
            cupy.copyto(target, self.expose(buffer))

    def dlpack_exporter(self, buffer: Buffer) -> Any:
        return self.expose(buffer)

    def empty(self, shape: Sequence[int], dtype: DTypeLike = np.float32) -> Buffer:
        with self._calling(f"allocate {self.check_size(shape, dtype):,} bytes"):
            return Buffer(self, shape, dtype, cupy.empty(tuple(shape), dtype))

    def upload(self, array: np.ndarray) -> Buffer:
        buffer = self.empty(array.shape, array.dtype)
        with self._calling("upload"):
            buffer.memory.set(np.asarray(array, order="C"))
        return buffer

    def download(self, buffer: Buffer) -> np.ndarray:
        array = self.expose(buffer)
        with self._calling("download"):
            return array.get()

    def _kernel(self, source: Source, name: str) -> Any:
        with self._build_lock:
            if source not in self._modules:
                log.info("compiling %s", source)
                self._modules[source] = cupy.RawModule(code=source.text("cuda"), options=source.options())
            return self._kernels.setdefault((source, name), self._modules[source].get_function(name))

    def launch(self, source: Source, kernel: str, groups: tuple[int, int, int], args: Sequence[Any]) -> None:
        with self._calling(f"run {kernel}"):
            compiled = self._kernels.get((source, kernel)) or self._kernel(source, kernel)
            values = tuple(arg.memory if isinstance(arg, Buffer) else arg for arg in args)
            compiled(groups, (source.group, 1, 1), values)

    def rfft2(self, planes: Buffer) -> Buffer:
        array = self.expose(planes)
        with self._calling("run cuFFT"):
            spectrum = cupy.fft.rfft2(array)
        return self.adopt(spectrum)

    def irfft2(self, spectrum: Buffer, shape: tuple[int, int]) -> Buffer:
        array = self.expose(spectrum)
        with self._calling("run cuFFT"):
            planes = cupy.fft.irfft2(array, s=shape)
        return self.adopt(planes)

    def synchronize(self) -> None:
        with self._calling("finish its work"):
            cupy.cuda.Device(self.ordinal).synchronize()


def from_dlpack(producer: Any) -> Any:
    return cupy.from_dlpack(producer)
