"""Which device a call gets, on pretended hosts."""

import asyncio
import pickle
import sys
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import pyopencl as cl
import pytest

import gpuvision as gv
from gpuvision._backends import opencl_discovery, selection
from gpuvision._backends.errors import BackendMissing
from gpuvision._backends.host import NumpyDevice

GPU, CPU, ANY = cl.device_type.GPU, cl.device_type.CPU, 15
HARDWARE = {
    "Oclgrind Simulator": {"type": ANY},
    "llvmpipe": {"type": GPU},
    "old PoCL": {"type": CPU, "driver_version": "3.0-rc2"},
    "new PoCL": {"type": CPU, "driver_version": "3.1+debian"},
    "integrated": {"type": GPU, "global_mem_size": 32 << 30},
    "discrete": {"type": GPU, "host_unified_memory": False, "global_mem_size": 4 << 30},
    "large discrete": {"type": GPU, "host_unified_memory": False, "global_mem_size": 24 << 30},
}


@pytest.fixture
def host(monkeypatch):
    """Gives a function that installs OpenCL devices, each on a platform of its own. There is no CuPy."""
    monkeypatch.setattr(selection, "registry", selection.Registry())
    monkeypatch.setattr(selection, "_process_choice", None)
    monkeypatch.setitem(sys.modules, "cupy", None)
    for variable in ("GPUVISION_DEVICE", "PYOPENCL_CTX"):
        monkeypatch.delenv(variable, raising=False)

    def install(*names, broken=()):
        def platform(name):
            handle = SimpleNamespace(
                name=name, host_unified_memory=True, global_mem_size=1, driver_version="1"
            )
            vars(handle).update(
                HARDWARE[name], platform=SimpleNamespace(name=name, get_devices=lambda: [handle])
            )
            return handle.platform

        def start(id, handle, address):
            started.append(handle.name)
            if handle.name in broken:
                raise BackendMissing("it is on fire", "put it out", broken=True)
            device = NumpyDevice()
            vars(device).update(id=id, name=handle.name, kind="gpu" if handle.type == GPU else "cpu")
            return device

        started, platforms = [], list(map(platform, names))
        monkeypatch.setattr(cl, "get_platforms", lambda: platforms)
        monkeypatch.setattr(opencl_discovery, "_start", start)
        return started

    return install


@pytest.mark.parametrize("step", [1, -1])
def test_devices_are_listed_best_first_whatever_the_drivers_order(host, step):
    host(*list(HARDWARE)[1:][::step])
    names = [
        "large discrete",
        "discrete",
        "integrated",
        "new PoCL",
        "old PoCL",
        "llvmpipe",
        "NumPy and SciPy",
    ]
    assert [device.name for device in gv.devices()] == names
    assert [device.id for device in gv.devices()] == [*(f"opencl:{n}" for n in range(6)), "numpy"]


@pytest.mark.parametrize(
    ("spec", "name"),
    [
        (None, "discrete"),
        ("auto", "discrete"),
        ("gpu", "discrete"),
        ("opencl", "discrete"),
        ("opencl:1", "integrated"),
        ("cpu", "new PoCL"),
        ("opencl:4", "Oclgrind Simulator"),
    ],
)
def test_a_laptop_with_two_gpus_and_an_emulator_listed_first(host, spec, name):
    started = host("Oclgrind Simulator", "old PoCL", "integrated", "discrete", "new PoCL")
    assert gv.get_device(spec).name == name
    assert started == [name]


def test_an_emulator_is_never_chosen(host):
    host("Oclgrind Simulator", "llvmpipe")
    assert gv.get_device().id == gv.get_device("cpu").id == "numpy"
    with pytest.raises(gv.DeviceUnavailableError):
        gv.get_device("gpu")


def test_pyopencl_ctx_is_honoured(host, monkeypatch):
    host("discrete", "old PoCL")
    monkeypatch.setenv("PYOPENCL_CTX", "1:0")
    assert gv.get_device().name == "old PoCL"


def test_a_wrong_pyopencl_ctx_is_named(host, monkeypatch):
    host("discrete")
    monkeypatch.setenv("PYOPENCL_CTX", "nowhere")
    with pytest.warns(RuntimeWarning, match="PYOPENCL_CTX='nowhere'"):
        assert gv.get_device().id == "numpy"


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("gpu", r"(?s)CuPy is not installed.*only opencl:0 \(old PoCL\).*--gpus all"),
        ("cuda", r"CuPy is not installed.*pip install"),
        ("cuda:1", r"CuPy is not installed"),
        ("opencl:1", r"only opencl:0"),
    ],
)
def test_a_named_device_never_falls_back(host, monkeypatch, spec, message):
    host("old PoCL")
    for ask in (gv.get_device, gv.set_device, lambda spec: gv.use(spec).__enter__()):
        with pytest.raises(gv.DeviceUnavailableError, match=message):
            ask(spec)
    assert gv.get_device().name == "old PoCL"
    monkeypatch.setenv("GPUVISION_DEVICE", spec)
    with pytest.raises(gv.DeviceUnavailableError, match=message):
        gv.filters.box(np.ones((3, 3)), 3)


def test_auto_warns_once_about_a_broken_device_and_takes_the_next(host):
    started = host("discrete", "old PoCL", broken=["discrete"])
    with pytest.warns(RuntimeWarning, match=r"(?s)runs on opencl:1.*on fire.*put it out") as caught:
        assert [gv.get_device().name for _ in range(3)] == ["old PoCL"] * 3
    assert [warning.filename for warning in caught] == [__file__]
    assert [device.id for device in gv.devices()] == ["opencl:1", "numpy"]
    with pytest.raises(gv.DeviceUnavailableError, match="on fire"):
        gv.get_device("opencl:0")
    assert started == ["discrete", "old PoCL"]


@pytest.mark.parametrize("absent", ["pyopencl", "drivers", "hardware"])
def test_no_opencl_at_all_is_numpy_in_silence(host, monkeypatch, absent):
    def fail():
        raise cl.LogicError("not found")

    if absent == "pyopencl":
        monkeypatch.setitem(sys.modules, "pyopencl", None)
    platforms = fail if absent == "drivers" else lambda: [SimpleNamespace(get_devices=fail)]
    monkeypatch.setattr(cl, "get_platforms", platforms)
    assert [device.id for device in gv.devices()] == ["numpy"]
    np.testing.assert_array_equal(gv.filters.box(np.ones((3, 3)), 3), 1)
    with pytest.raises(gv.DeviceUnavailableError, match=r"Remedy: .*install"):
        gv.get_device("opencl")


def test_the_order_of_precedence(host, monkeypatch):
    host(*HARDWARE)
    image = np.ones((3, 3))

    def where(image, **options):
        return gv.filters.box(image, 3, **options).device.id

    assert gv.asarray(image).device.id == "opencl:0"
    monkeypatch.setenv("GPUVISION_DEVICE", "opencl:1")
    assert gv.asarray(image).device.id == "opencl:1"
    gv.set_device("opencl:2")
    assert gv.asarray(image).device.id == "opencl:2"
    with gv.use("opencl:3"):
        assert gv.asarray(image).device.id == "opencl:3"
        resident = gv.asarray(image, "numpy")
        assert where(resident) == "numpy"
        assert gv.asarray(resident, "opencl:4").device.id == "opencl:4"
        with pytest.raises(gv.DeviceUnavailableError):
            where(resident, device="cuda")
    gv.set_device(None)
    assert gv.get_device().id == "opencl:1"


def test_use_nests_and_ends_with_its_block(host):
    host(*HARDWARE)
    with gv.use("cpu") as outer:
        with pytest.raises(ZeroDivisionError), gv.use("numpy"):
            1 / 0  # noqa: B018
        assert gv.get_device() is outer
    assert gv.get_device().id == "opencl:0"


def test_use_is_per_thread_and_set_device_is_for_all(host):
    host(*HARDWARE)
    gv.set_device("opencl:1")
    with ThreadPoolExecutor(1) as pool:
        pool.submit(int).result()  # a thread that starts inside the block may inherit its context
        with gv.use("numpy"):
            assert pool.submit(gv.get_device).result().id == "opencl:1"


def test_use_is_per_task(host):
    host(*HARDWARE)

    async def task(spec):
        with gv.use(spec):
            await asyncio.sleep(0)
            return gv.get_device().id

    async def both():
        return await asyncio.gather(task("opencl:1"), task("numpy"))

    assert asyncio.run(both()) == ["opencl:1", "numpy"]


@pytest.mark.parametrize(
    ("spec", "error"), [("tpu", ValueError), ("cuda:", ValueError), ("", ValueError), (0, TypeError)]
)
def test_a_bad_name_is_refused_before_any_driver_starts(host, spec, error):
    started = host("discrete")
    with pytest.raises(error, match=rf"device must be .*'opencl\[:n\]'.* not {spec!r}"):
        gv.get_device(spec)
    assert started == []


def test_a_bad_name_in_the_environment_is_traced_to_it(host, monkeypatch):
    monkeypatch.setenv("GPUVISION_DEVICE", "tpu")
    with pytest.raises(ValueError, match="GPUVISION_DEVICE must be"):
        gv.get_device()


def test_what_a_device_tells(device):
    assert gv.get_device(device) is gv.get_device() is pickle.loads(pickle.dumps(device)) is device
    assert device.id.startswith(device.backend)
    assert device.backend in ("cuda", "opencl", "numpy")
    assert device.kind in ("gpu", "cpu")
    assert device.name in repr(device)
    assert device.memory > 0
    device.synchronize()


def test_the_errors_family():
    assert gv.DeviceError.__bases__ == (RuntimeError,)
    assert gv.DeviceUnavailableError.__bases__ == (gv.DeviceError,)
    assert gv.DeviceMemoryError.__bases__ == (gv.DeviceError, MemoryError)
