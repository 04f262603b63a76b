"""The devices that each test runs on."""

import contextlib
import functools

import pytest

import gpuvision as gv
from gpuvision._backends import opencl_discovery

DEFAULT = ("numpy", "opencl", "opencl-gpu-schedule")


def _opencl():
    try:
        return gv.get_device("opencl")
    except gv.DeviceUnavailableError as error:
        pytest.skip(str(error))


@functools.cache
def _gpu_schedule():
    from gpuvision._backends.opencl import OpenCLDevice

    real = _opencl()
    return OpenCLDevice(real.id, real.handle, opencl_discovery.gpu_limits(real.handle))


@contextlib.contextmanager
def opened(name):
    """Make the device of that name the current one."""
    makers = {"opencl": _opencl, "opencl-gpu-schedule": _gpu_schedule}
    with gv.use(makers[name]() if name in makers else name) as device:
        yield device
