"""The CUDA backend, on CuPy. Work goes to the calling thread's current stream."""

from __future__ import annotations

import contextlib
import functools
import logging
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import cupy
import numpy as np
from numpy.typing import DTypeLike

from .device import Buffer, Device, Limits
from .errors import DeviceError, DeviceMemoryError
from .source import Source

log = logging.getLogger("gpuvision.compile")

_ALLOCATION_FAILED = 2  # in the runtime's, the driver's and cuFFT's codes alike


class _Exporter:
    """CuPy makes a consumer wait for the current device's stream, whichever device the array is on."""

    def __init__(self, array: Any) -> None:
        self._array = array
        self.__dlpack_device__ = array.__dlpack_device__

    def __dlpack__(self, **options: Any) -> Any:
        with cupy.cuda.Device(self._array.device.id):
            return self._array.__dlpack__(**options)


class CudaDevice(Device):
    backend = "cuda"
    kind = "gpu"

    def __init__(self, ordinal: int) -> None:
        super().__init__()
        properties = cupy.cuda.runtime.getDeviceProperties(ordinal)
        version = cupy.cuda.runtime.driverGetVersion()
        self.id = f"cuda:{ordinal}"
        self.ordinal = ordinal
        self.name = properties["name"].decode(errors="replace")
        self.memory = properties["totalGlobalMem"]
        self.driver = (
            f"CUDA {version // 1000}.{version % 1000 // 10}, "
            f"sm_{properties['major']}{properties['minor']}, CuPy {cupy.__version__}"
        )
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
        except (
            RuntimeError,
            MemoryError,
            OSError,
            ImportError,
            cupy.cuda.compiler.CompileException,
        ) as error:
            code = getattr(error, "status", None) or getattr(error, "result", None)
            if isinstance(error, MemoryError) or code == _ALLOCATION_FAILED:
                raise DeviceMemoryError(f"{self.id} has too little memory to {action}: {error}") from error
            raise DeviceError(f"{self.id} ({self.name}) could not {action}: {error}") from error

    def _allocating(self, action: str, make: Callable[[], Any]) -> Any:
        """CuPy empties its pool before it gives up, but not its cache of FFT plans."""
        with contextlib.suppress(DeviceMemoryError), self._calling(action):
            return make()
        with self._calling(action):
            cupy.fft.config.get_plan_cache().clear()
            return make()

    def adopt(self, array: Any) -> Buffer:
        """A CuPy array of this device, copied only if it has strides, which kernels would ignore."""
        memory = self._allocating("copy a strided array", lambda: cupy.ascontiguousarray(array))
        return Buffer(self, array.shape, array.dtype, memory)

    def expose(self, buffer: Buffer) -> Any:
        """The buffer as a CuPy array."""
        with self._calling("view an array"):
            return buffer.memory.reshape(-1).view(buffer.dtype).reshape(buffer.shape)

    def assign(self, target: Any, buffer: Buffer) -> None:
        """Copy into a CuPy array of this device, whatever its strides."""
        with self._calling("copy an array"):
            cupy.copyto(target, self.expose(buffer))

    def dlpack_exporter(self, buffer: Buffer) -> Any:
        return _Exporter(self.expose(buffer))

    def empty(self, shape: Sequence[int], dtype: DTypeLike = np.float32) -> Buffer:
        action = f"allocate {self.check_size(shape, dtype):,} bytes"
        return Buffer(self, shape, dtype, self._allocating(action, lambda: cupy.empty(tuple(shape), dtype)))

    def upload(self, array: np.ndarray) -> Buffer:
        buffer = self.empty(array.shape, array.dtype)
        with self._calling("upload"):
            buffer.memory.set(np.asarray(array, order="C"))
            # The copy may still be under way, but callers reuse the array, and keep tables for any stream.
            cupy.cuda.get_current_stream().synchronize()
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

    @functools.cached_property
    def native_fft(self) -> bool:  # type: ignore[override]
        """CuPy may be installed without cuFFT, or without the headers for its own kernels."""
        try:
            self.irfft2(self.rfft2(self.upload(np.ones((1, 4, 4), np.float32))), (4, 4))
        except DeviceMemoryError:
            raise
        except DeviceError as error:
            log.warning("%s; gpuvision's own, slower FFT is used instead", error)
            return False
        return True

    def rfft2(self, planes: Buffer) -> Buffer:
        array = self.expose(planes)
        return self.adopt(self._allocating("run cuFFT", lambda: cupy.fft.rfft2(array)))

    def irfft2(self, spectrum: Buffer, shape: tuple[int, int]) -> Buffer:
        array = self.expose(spectrum)
        return self.adopt(self._allocating("run cuFFT", lambda: _inverse(array, *shape)))

    def synchronize(self) -> None:
        with self._calling("finish its work"):
            cupy.cuda.Device(self.ordinal).synchronize()


def _inverse(spectrum: Any, height: int, width: int) -> Any:
    """cuFFT is undefined unless the first and the Nyquist column mirror themselves, as a real image's do.

    Keeping only the part of them that does gives NumPy's result. cuFFT destroys its input, so the copy is
    due anyway.
    """
    from cupyx.scipy import fft

    spectrum = spectrum.copy()
    columns = spectrum[..., :: width if width % 2 else width // 2]
    columns[...] = (columns + cupy.roll(columns[..., ::-1, :], 1, -2).conj()) * 0.5
    return fft.irfft2(spectrum, (height, width), overwrite_x=True)


def from_dlpack(producer: Any) -> Any:
    return cupy.from_dlpack(producer)
