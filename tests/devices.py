"""The devices that a test can run on. ``pytest --devices NAME,NAME`` picks others than the default.

numpy, opencl, cuda, gpu, ...   whatever `gv.get_device` takes
opencl-gpu-schedule             the OpenCL device, running the kernels that are meant for GPUs
lanes-8, lanes-4, lanes-1       the OpenCL CPU with narrower vectors
small-gpu                       groups of 64, no shared host memory, 8 MB buffers, split launches
cuda-double                     the CUDA backend and the CUDA text, on a stand-in for CuPy
oclgrind, oclgrind-cpu          either schedule on a simulator that sees races and stray accesses
"""

import contextlib
import functools

import pytest

import gpuvision as gv
from gpuvision._backends import opencl_discovery, selection
from tests.checkers import missing

DEFAULT = ("numpy", "opencl", "opencl-gpu-schedule")


def _opencl():
    try:
        return gv.get_device("opencl")
    except gv.DeviceUnavailableError as error:
        missing(str(error))


def _gpu_schedule():
    real = _opencl()
    return type(real)(real.id, real.handle, opencl_discovery.gpu_limits(real.handle))


def _narrowed(lanes):
    real = _opencl()
    if real.schedule != "cpu" or real.limits.lanes < lanes:
        pytest.skip(f"{real.name} has no vectors of {lanes}")
    return type(real)(real.id, real.handle, opencl_discovery.cpu_limits(real.handle, lanes))


def _small_gpu():
    handle = _opencl().handle
    from tests.checkers.small_gpu import SmallGpu

    return SmallGpu(handle)


def _oclgrind(schedule):
    _opencl()
    from tests.checkers.oclgrind import Oclgrind

    return Oclgrind(schedule)


_MAKERS = {
    "opencl": _opencl,
    "opencl-gpu-schedule": _gpu_schedule,
    **{f"lanes-{lanes}": functools.partial(_narrowed, lanes) for lanes in (8, 4, 1)},
    "small-gpu": _small_gpu,
    "oclgrind": functools.partial(_oclgrind, "gpu"),
    "oclgrind-cpu": functools.partial(_oclgrind, "cpu"),
}
_DOUBLE_REGISTRY = selection.Registry()


@functools.cache
def _made(name):
    return _MAKERS[name]()


@contextlib.contextmanager
def opened(name):
    """Make the device of that name the current one."""
    with contextlib.ExitStack() as stack:
        patch = stack.enter_context(pytest.MonkeyPatch.context())
        if name == "cuda-double":
            from tests.checkers import cupy_double

            stack.enter_context(cupy_double.installed())
            patch.setattr(selection, "registry", _DOUBLE_REGISTRY)
            name = "cuda:0"
        device = _made(name) if name in _MAKERS else gv.get_device(name)
        patch.setitem(selection.registry._chosen, device.id, device)  # a pickled device comes back by its id
        yield stack.enter_context(gv.use(device))
