"""The parts of the OpenCL backend that a CPU driver does not reach by itself."""

import warnings
import weakref

import numpy as np
import pyopencl as cl
import pytest

import gpuvision as gv
from gpuvision._backends import opencl_build
from gpuvision._backends.probe import try_kernel
from tests import devices
from tests.checkers.small_gpu import SmallGpu


@pytest.fixture
def handle():
    with devices.opened("opencl") as device:
        return device.handle


@pytest.mark.parametrize(("limit", "group"), [(64, 64), (192, 128), (256, 256), (1024, 256)])
def test_groups_fit_the_devices_limit(handle, limit, group):
    device = SmallGpu(handle, limit)
    assert device.limits.group == group
    try_kernel(device)


def test_groups_that_are_too_small_are_refused(handle):
    with pytest.raises(gv.DeviceError, match="hold 32 items"):
        SmallGpu(handle, 32)


def test_a_gpu_gets_copies(handle):
    image = np.arange(12.0).reshape(3, 4)
    buffer = SmallGpu(handle).borrow(image.T)
    image[:] = buffer.numpy()[:] = -1
    np.testing.assert_array_equal(buffer.numpy(), np.arange(12.0).reshape(3, 4).T)


def test_an_image_larger_than_a_buffer_is_tiled(handle, rng):
    image, device = rng.random((700, 900), np.float32), SmallGpu(handle, largest_buffer=1 << 20)
    with pytest.raises(gv.DeviceMemoryError, match="at most 1,048,576"):
        gv.asarray(image, device)
    expected = gv.filters.box(image, 5, device="numpy")
    np.testing.assert_allclose(gv.filters.box(image, 5, device=device), expected, atol=1e-5)


def test_the_pool_gives_way_when_the_driver_is_short_of_memory(handle, monkeypatch):
    device, held = SmallGpu(handle), []

    class Scarce(cl.Buffer):
        def __init__(self, context, flags, size):
            if sum(held) + size > 3 << 20:
                raise MemoryError
            super().__init__(context, flags, size)
            held.append(size)
            weakref.finalize(self, held.remove, size)

    monkeypatch.setattr(cl, "Buffer", Scarce)
    device.empty((5 << 19,), np.uint8)  # goes straight to the pool, too large to serve the next
    kept = device.empty((1 << 20,), np.uint8)
    assert held == [kept.nbytes]
    with pytest.raises(gv.DeviceMemoryError, match="too little memory to allocate"):
        device.empty((3 << 20,), np.uint8)


def test_a_compilers_remarks_are_not_passed_on(handle, monkeypatch):
    def talkative(program, *args, **options):
        cl.compiler_output("Kernel <probe> was vectorized")
        return build(program, *args, **options)

    build = cl.Program.build
    monkeypatch.setattr(cl.Program, "build", talkative)
    with warnings.catch_warnings(record=True, action="always") as caught:
        try_kernel(SmallGpu(handle))
    assert caught == []


def test_binaries_are_kept_for_a_driver_that_keeps_none(handle, monkeypatch, tmp_path):
    monkeypatch.setattr(opencl_build, "has_src_build_cache", lambda handle: False)
    monkeypatch.setattr(opencl_build, "cache_folder", lambda: tmp_path)

    def built_from():
        device = SmallGpu(handle)
        try_kernel(device)
        (program,) = device._programs.values()
        return program._get_prg().kind()

    assert [built_from(), built_from()] == [cl.program_kind.SOURCE, cl.program_kind.BINARY]
    (kept,) = (tmp_path / "opencl").iterdir()
    kept.write_bytes(kept.read_bytes()[:-9])
    assert [built_from(), built_from()] == [cl.program_kind.SOURCE, cl.program_kind.BINARY]
