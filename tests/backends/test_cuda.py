"""The CUDA backend's dealings with CuPy, on the double. Its kernels run with ``--devices cuda-double``."""

import builtins
import gc
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import gpuvision as gv
from gpuvision._backends import selection
from gpuvision._selftest.case import picture
from tests.checkers import cupy_double as cupy

IMAGE = picture(21, 37)


@pytest.fixture
def machine(monkeypatch):
    """A host with two NVIDIA GPUs, on which nothing has been looked for yet."""
    monkeypatch.setattr(selection, "registry", selection.Registry())
    monkeypatch.delenv("GPUVISION_DEVICE", raising=False)
    with cupy.installed() as pretended:
        yield pretended


def blur(image, **options):
    return gv.filters.gaussian(image, 1.5, **options)


def assert_blurred(result, image=IMAGE):
    np.testing.assert_allclose(result, blur(image, device="numpy"), atol=1e-5 * 255)


class Tensor:
    """Another library's array on a GPU."""

    def __init__(self, array):
        self.__dlpack__, self.__dlpack_device__ = array.__dlpack__, array.__dlpack_device__


def test_cuda_comes_first(machine):
    assert [device.id for device in gv.devices()[:2]] == ["cuda:0", "cuda:1"]
    assert gv.get_device() is gv.get_device("gpu") is gv.get_device("cuda") is gv.get_device("cuda:0")
    assert gv.get_device("cpu").kind == "cpu"
    with pytest.raises(gv.DeviceUnavailableError, match=r"only cuda:0 .*, cuda:1"):
        gv.get_device("cuda:2")


def test_the_second_device_is_entered_and_left(machine):
    assert_blurred(blur(IMAGE, device="cuda:1"))
    assert {launch.device for launch in machine.launches} == {1}
    assert cupy.cuda.Device().id == 0


def test_threads_keep_to_their_own_devices(machine):
    with ThreadPoolExecutor(4) as pool:
        for result in pool.map(lambda n: blur(IMAGE, device=f"cuda:{n % 2}"), range(8)):
            assert_blurred(result)


@pytest.mark.parametrize("view", [lambda a: a, lambda a: a.T, lambda a: a[1:, ::-2], lambda a: a[3:]])
@pytest.mark.parametrize("dtype", [np.uint8, np.float32, np.int64])
def test_cupy_in_gives_cupy_out_with_no_download(machine, view, dtype):
    image = IMAGE.astype(dtype)
    with cupy.cuda.Device(1):
        array = cupy.asarray(image)
    gv.devices()
    machine.downloaded = 0
    result = blur(view(array))
    assert (type(result), result.device.id, machine.downloaded) == (cupy.ndarray, 1, 0)
    with result.device:
        assert_blurred(result.get(), view(image))
        np.testing.assert_array_equal(array.get(), image)


@pytest.mark.parametrize("elsewhere", ["cuda:1", "numpy"])
def test_a_cupy_array_comes_back_to_its_own_device(machine, elsewhere):
    assert_blurred(blur(cupy.asarray(IMAGE), device=elsewhere).get())


def test_out_may_be_a_strided_cupy_array(machine):
    whole = cupy.asarray(np.zeros((21, 74), np.float32))
    out = whole[:, ::2]
    assert blur(cupy.asarray(IMAGE), out=out) is out
    assert_blurred(whole.get()[:, ::2])
    assert not whole.get()[:, 1::2].any()


def test_arrays_move_between_devices(machine):
    moved = blur(gv.asarray(IMAGE, "cuda:1")).to("cuda:0")
    assert moved.device.id == "cuda:0"
    assert_blurred(moved.numpy())


def test_work_goes_to_the_callers_stream(machine):
    device = gv.get_device()
    with cupy.cuda.Stream(non_blocking=True) as stream:
        result = blur(cupy.asarray(IMAGE))
    assert machine.launches[-1].stream is stream
    device.synchronize()
    assert_blurred(result.get())


def test_what_one_stream_has_uploaded_is_ready_for_another(machine):
    with cupy.cuda.Stream(non_blocking=True):
        resident = gv.asarray(IMAGE)
        blur(resident)  # its weights are kept on the device
    with cupy.cuda.Stream(non_blocking=True):
        assert_blurred(blur(resident).numpy())


def test_dlpack_comes_in(machine):
    with cupy.cuda.Device(1):
        tensor = Tensor(cupy.asarray(IMAGE))
    result = blur(tensor)
    with cupy.cuda.Device(1):
        assert_blurred(result.get())


def test_dlpack_goes_out_in_the_order_of_the_streams_of_its_own_device(machine):
    with cupy.cuda.Device(1):
        ours, theirs = cupy.cuda.Stream(non_blocking=True), cupy.cuda.Stream(non_blocking=True)
    with ours:
        result = blur(gv.asarray(IMAGE, "cuda:1"))
        assert result.__dlpack_device__() == (2, 1)
        exported = result.__dlpack__(stream=theirs.ptr).array
    with cupy.cuda.Device(1), theirs:
        assert_blurred(exported.get())


def test_more_rows_than_a_grid_holds(machine):
    column = (np.arange(70000) % 251).astype(np.uint8)[:, None]
    np.testing.assert_allclose(gv.color.to_gray(np.dstack([column] * 3)), column)
    assert max(launch.grid[1] for launch in machine.launches) == 65535


def test_running_out_of_memory_is_an_error_that_passes(machine):
    device = gv.get_device()
    machine.memory = machine.allocated[0] + (1 << 20)
    with pytest.raises(
        gv.DeviceMemoryError, match="cuda:0 has too little memory to allocate 4,000,000 bytes"
    ):
        device.empty((1000, 1000))
    assert_blurred(blur(IMAGE))


def test_fft_plans_give_way_when_memory_is_short(machine):
    gv.fourier.rfft2(np.ones((400, 400), np.float32))
    machine.memory = machine.allocated[0] + 1000
    assert_blurred(blur(IMAGE))


def test_calls_leave_no_memory_behind(machine):
    blur(IMAGE)
    gc.collect()
    before = machine.allocated[0]
    for size in range(20, 30):
        blur(picture(size, size))
    assert machine.allocated[0] == before


@pytest.mark.parametrize("shape", [(6, 8), (7, 9), (1, 1), (5, 2), (1, 6)])
def test_any_spectrum_is_inverted_as_numpy_does(machine, rng, shape):
    spectrum = (
        rng.normal(size=(2, shape[0], shape[1] // 2 + 1, 2)).astype(np.float32).view(np.complex64)[..., 0]
    )
    on_device = cupy.asarray(spectrum)
    result = gv.fourier.irfft2(on_device, shape, channel_axis=None)
    np.testing.assert_allclose(result.get(), np.fft.irfft2(spectrum, shape), atol=1e-5)
    np.testing.assert_array_equal(on_device.get(), spectrum)


def test_without_cufft_our_own_kernels_transform(machine, caplog):
    machine.has_cufft = False
    np.testing.assert_allclose(gv.fourier.rfft2(IMAGE), np.fft.rfft2(IMAGE), atol=1e-5 * IMAGE.sum())
    assert "libcufft" in caplog.text


def _failing_import(monkeypatch):
    def load(name, *args, **kwargs):
        if name == "cupy":
            raise OSError(30, "Read-only file system")
        return original(name, *args, **kwargs)

    original = builtins.__import__
    monkeypatch.setattr(builtins, "__import__", load)


@pytest.mark.parametrize(
    ("state", "reason"),
    [
        ({"has_nvrtc": False}, r"libnvrtc.*pip install"),
        ({"status": 35, "driver_version": 11040}, r"CUDA 11\.4, is too old.*update"),
        ({"status": 999}, r"status 999.*nvidia-smi"),
        ({"memory": 100}, r"400 bytes.*what else"),
        ({}, r"cannot be imported.*Read-only"),
    ],
    ids=["no NVRTC", "old driver", "failing driver", "full", "import raises OSError"],
)
def test_a_broken_install_warns_once_and_is_an_error_by_name(machine, monkeypatch, state, reason):
    vars(machine).update(state)
    if not state:
        _failing_import(monkeypatch)
    with pytest.warns(RuntimeWarning, match=reason) as caught:
        results = [blur(IMAGE), blur(IMAGE)]
    assert [warning.filename for warning in caught] == [__file__]
    assert_blurred(results[1])
    assert all(device.backend != "cuda" for device in gv.devices())
    with pytest.raises(gv.DeviceUnavailableError, match=reason):
        gv.get_device("cuda")


@pytest.mark.parametrize("state", [{"status": 100}, {"status": 34}, {"status": 35, "driver_version": 0}])
def test_no_hardware_is_silent(machine, state):
    vars(machine).update(state)
    assert gv.get_device().backend != "cuda"
    with pytest.raises(gv.DeviceUnavailableError, match=r"no NVIDIA GPU.*--gpus all"):
        gv.get_device("cuda")


def test_no_cupy_is_silent(machine):
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(sys.modules, "cupy", None)
        assert gv.get_device().backend != "cuda"
    with pytest.raises(gv.DeviceUnavailableError, match=r"not installed.*\[cuda12\]"):
        gv.get_device("cuda")
