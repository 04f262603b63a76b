"""`RawModule` and `RawKernel`: CUDA text compiled by g++, and launches checked as CUDA would not."""

import ctypes
import functools
import hashlib
import os
import random
import re
import subprocess
import threading
from pathlib import Path

import numpy as np

from gpuvision._backends.cache import cache_folder

from .. import KernelFault
from .arrays import ndarray
from .machine import CompileException, CUDADriverError, Launch, machine

_HERE = Path(__file__).parent
_COMPILER = ("g++", "-std=c++20", "-w", "-fPIC", "-U_FORTIFY_SOURCE", "-x", "c++", "-")
_KERNEL_FLAGS = (
    *("-O1", "-fno-strict-aliasing", "-fno-math-errno"),
    *("-march=native", "-ffp-contract=fast", "-fexpensive-optimizations"),  # CUDA fuses multiply and add
    *("-fsanitize=kernel-address,bounds,integer-divide-by-zero", "-c"),
    *("--param=asan-instrumentation-with-call-threshold=0", "--param=asan-stack=0", "--param=asan-globals=0"),
)
_ENTRY = re.compile(r'extern "C" __global__\s+(?:__launch_bounds__\((\d+)[^)]*\))?\s*void\s+(\w+)')
_NO_MARKS = "#define __global__\n#define __launch_bounds__(...)\n"
_MAX_GRID, _MAX_THREADS = (2**31 - 1, 65535, 65535), 1024
_launching = threading.Lock()


def _run(command, text=""):
    done = subprocess.run(command, input=text, capture_output=True, text=True)
    if done.returncode:
        raise CompileException(done.stderr[:4000], text, "kernel.cu", command)
    return done.stdout


def _library(text, flags, needs=()):
    key = hashlib.sha256(repr((text, flags, needs)).encode()).hexdigest()[:24]
    path = cache_folder() / "cupy-double" / f"{key}.so"
    if not path.exists():
        path.parent.mkdir(exist_ok=True)
        draft = path.with_suffix(f".{os.getpid()}-{threading.get_ident()}")
        _run([*_COMPILER, *flags, "-o", f"{draft}.o"], text)
        _run(["gcc", "-shared", "-Wl,-Bsymbolic", "-o", draft, f"{draft}.o", *needs, "-lm"])
        os.remove(f"{draft}.o")
        draft.replace(path)
    return ctypes.CDLL(str(path))


@functools.cache
def _grid_runner():
    library = _library((_HERE / "grid.cpp").read_text(), ("-O2", "-fno-exceptions", "-c"))
    library.run_grid.restype = ctypes.c_char_p
    return library


@functools.cache
def _compile(code, options):
    """The library, and the most threads that each of its kernels allows."""
    entries = _ENTRY.findall(_run([*_COMPILER, "-E", "-P", "-nostdinc", *options], code))
    exports = "".join(f"EXPORT_KERNEL({name})\n" for _, name in entries)
    text = f"{(_HERE / 'language.h').read_text()}{_NO_MARKS}{code}\n{exports}"
    library = _library(text, (*_KERNEL_FLAGS, *options), (_grid_runner()._name,))
    return library, {name: int(bound or _MAX_THREADS) for bound, name in entries}


class RawModule:
    def __init__(self, *, code=None, options=()):
        if not isinstance(code, str) or not isinstance(options, tuple):
            raise TypeError("code must be a str, and options a tuple")
        self._code, self._options = code, options

    def get_function(self, name):
        if not machine.has_nvrtc:
            raise RuntimeError('Failure finding "libnvrtc.so.12"')
        library, bounds = _compile(self._code, self._options)
        if name not in bounds:
            raise CUDADriverError("CUDA_ERROR_NOT_FOUND: named symbol not found")
        return RawKernel(library, name, bounds[name])


def _passed(arg):
    """The kind of an argument and its bytes, as CuPy would pass it."""
    if isinstance(arg, ndarray):
        if not arg.flags.c_contiguous:
            raise KernelFault("a kernel would ignore the strides of this array")
        return "p8", np.array(arg._use().ctypes.data, np.uint64)
    if isinstance(arg, np.generic | int | float) or (isinstance(arg, np.ndarray) and arg.size == 1):
        value = np.array(arg)  # Python's numbers become 64 bits wide
        return f"{value.dtype.kind}{value.itemsize}", value
    raise TypeError(f"Unsupported type {type(arg)}")


class RawKernel:
    def __init__(self, library, name, max_threads):
        self.name = name
        self._max_threads = max_threads
        self._entry = getattr(library, f"call_{name}")
        self._bounds = (ctypes.c_size_t * 4).in_dll(library, "module_bounds")
        describe = getattr(library, f"signature_of_{name}")
        describe.restype = ctypes.c_char_p
        kinds, widths = describe().decode().split(" ")
        self._written = [index for index, kind in enumerate(kinds) if kind == "p"]  # "c" points to const
        self._parameters = list(map("".join, zip(kinds.replace("c", "p"), widths, strict=True)))

    def __call__(self, grid, block, args):
        if not all(isinstance(each, tuple) for each in (grid, block, args)):
            raise TypeError("grid, block and args must be tuples")
        grid, block = (*grid, 1, 1)[:3], (*block, 1, 1)[:3]
        if min(grid) < 1 or block[1:] != (1, 1):
            raise KernelFault(f"{self.name} got a grid of {grid} and blocks of {block}")
        if not 0 < block[0] <= self._max_threads or any(map(np.greater, grid, _MAX_GRID)):
            raise CUDADriverError("CUDA_ERROR_INVALID_VALUE: invalid argument")
        passed = [_passed(arg) for arg in args]
        if (kinds := [kind for kind, _ in passed]) != self._parameters:
            raise KernelFault(f"{self.name} takes {self._parameters}, but was given {kinds}")
        for index in self._written:
            args[index]._use(writing=True)
        pointers = np.array([value.ctypes.data for _, value in passed], np.uintp)
        ranges = np.array([arg._byte_range() for arg in args if isinstance(arg, ndarray)], np.uintp)
        with _launching:
            machine.launches.append(Launch(self.name, machine.device, machine.stream, grid))
            seed = random.Random(len(machine.launches)).getrandbits(30)
            fault = _grid_runner().run_grid(
                self._entry, pointers.ctypes, self._bounds, ranges.ctypes, len(ranges), *grid, block[0], seed
            )
        if fault:
            raise KernelFault(f"{self.name}: {fault.decode()}")
