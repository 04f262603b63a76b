"""Each checker can fail: faults are planted in a kernel that is otherwise right."""

import numpy as np
import pytest

import gpuvision as gv
from gpuvision._core.program import Program
from gpuvision._selftest.case import Case
from gpuvision._selftest.runner import check
from tests import devices
from tests.checkers import KernelFault, missing, nvrtc, programs

REVERSE = """
KERNEL void reverse(GRID, GLOBAL const float *src, GLOBAL float *dst, float gain) {
    SHARED float tile[GROUP];
    tile[LOCAL_ID] = src[LOCAL_ID] * gain;
    BARRIER();
    dst[LOCAL_ID] = tile[GROUP - 1 - LOCAL_ID] + 0.5f;
}
"""
FAULTS = {
    "none": ("", ""),
    "no barrier": ("BARRIER();", ""),
    "divergent barrier": ("BARRIER();", "if (LOCAL_ID < 32) BARRIER();"),
    "read past the end": ("src[LOCAL_ID]", "src[LOCAL_ID + 1]"),
    "write before the start": ("dst[LOCAL_ID]", "dst[LOCAL_ID - 1]"),
    "read past a tile": ("GROUP - 1", "GROUP"),
    "misaligned": ("src[LOCAL_ID]", "*(GLOBAL const float *)((GLOBAL const uchar *)src + 1)"),
    "wrong constant": ("0.5f", "0.51f"),
    "output left unwritten": ("dst[LOCAL_ID] =", "if (LOCAL_ID) dst[LOCAL_ID] ="),
    "double": ("0.5f", "0.1"),
    "OpenCL only": ("0.5f", "get_global_id(0)"),
    "too much local memory": ("tile[GROUP];", "tile[9000]; tile[(int)gain] = 0;"),
    "spills": (
        "BARRIER();",
        "float held[160]; UNROLL for (int i = 0; i < 160; ++i) held[i] = src[i * GROUP + LOCAL_ID];"
        "for (int k = 0; k < gain; ++k) {"
        "UNROLL for (int i = 0; i < 160; ++i) held[i] *= held[(i + 1) % 160]; }"
        "UNROLL for (int i = 0; i < 160; ++i) dst[i * GROUP + LOCAL_ID] = held[i];",
    ),
}


@pytest.fixture
def planted(tmp_path):
    def program(fault):
        (tmp_path / "planted.cl").write_text(REVERSE.replace(*FAULTS[fault]))
        return Program(str(tmp_path / "planted"))

    return program


def reverse(program, size):
    device, values = gv.get_device(), np.arange(size, dtype=np.float32)
    if device.backend == "numpy":
        return 2 * values[::-1] + np.float32(0.5)
    result = device.empty(values.shape)
    program.launch("reverse", (1,), device.upload(values), result, 2)
    return result.numpy()


def fault_found(name, program):
    with devices.opened(name) as device:
        return check(Case("planted", lambda: reverse(program, device.limits.group), 1e-5), device).fault


@pytest.mark.parametrize("name", ["cuda-double", "oclgrind", "small-gpu"])
def test_the_kernel_passes_without_a_fault(planted, name):
    assert fault_found(name, planted("none")) == ""


@pytest.mark.parametrize(
    ("name", "fault", "finding"),
    [
        ("oclgrind", "no barrier", "data race at local memory"),
        ("oclgrind", "divergent barrier", "divergence"),
        ("oclgrind", "read past the end", "Invalid read"),
        ("oclgrind", "write before the start", "Invalid write"),
        ("cuda-double", "no barrier", "differs from the reference"),
        ("cuda-double", "divergent barrier", "only some threads"),
        ("cuda-double", "read past the end", "a read outside the kernel's buffers, in thread 255"),
        ("cuda-double", "write before the start", "a write outside the kernel's buffers, in thread 0"),
        ("cuda-double", "read past a tile", "an index outside an array"),
        ("cuda-double", "misaligned", "misaligned"),
        ("cuda-double", "wrong constant", "differs from the reference"),
        ("cuda-double", "output left unwritten", "differs from the reference"),
        ("cuda-double", "OpenCL only", "get_global_id"),
        ("small-gpu", "output left unwritten", "differs from the reference"),
        ("small-gpu", "too much local memory", "36000 bytes of local memory"),
    ],
)
def test_a_fault_in_a_kernel_is_caught(planted, name, fault, finding):
    assert finding in fault_found(name, planted(fault))


@pytest.mark.parametrize(
    ("fault", "finding"),
    [
        ("spills", "spilled=[1-9]"),
        ("too much local memory", "shared=36000"),
        ("double", "doubles=True"),
        ("OpenCL only", "get_global_id"),
    ],
)
def test_nvrtc_refuses(planted, fault, finding):
    (source,) = planted(fault).sources(programs.CUDA_LIMITS)
    with pytest.raises(KernelFault, match=finding):
        nvrtc.check(source, 90)


@pytest.mark.parametrize(
    ("groups", "gain", "error", "finding"),
    [
        ((1, 1, 1), [2.0], KernelFault, "was given .*'f8'"),
        ((1, 1, 1), [np.int32(2)], KernelFault, "was given .*'i4'"),
        ((1, 1, 1), [], KernelFault, "was given"),
        ((1, 65536, 1), [np.float32(2)], gv.DeviceError, "INVALID_VALUE"),
        ((0, 1, 1), [np.float32(2)], KernelFault, "a grid of"),
    ],
    ids=["Python float", "int for float", "too few", "65536 rows", "empty grid"],
)
def test_a_fault_in_a_launch_is_caught(planted, groups, gain, error, finding):
    with devices.opened("cuda-double") as device:
        (source,) = planted("none").sources(device.limits)
        args = [*np.zeros(3, np.int32), device.empty((256,)), device.empty((256,)), *gain]
        with pytest.raises(error, match=finding):
            device.launch(source, "reverse", groups, args)


def test_a_result_that_depends_on_the_order_of_threads_is_caught(planted, monkeypatch):
    monkeypatch.setitem(FAULTS, "order", ("dst[LOCAL_ID] =", "dst[LOCAL_ID] = 0; BARRIER(); dst[0] ="))
    program = planted("order")
    with devices.opened("cuda-double"):
        assert len({reverse(program, 256)[0] for _ in range(4)}) > 1


def test_a_kernel_file_without_a_program_is_caught():
    with pytest.raises(AssertionError, match="no module declares"):
        programs.sources("filters/forgotten.cl")


@pytest.mark.parametrize(("ci", "outcome"), [("true", pytest.fail.Exception), ("", pytest.skip.Exception)])
def test_a_missing_checker_fails_only_in_ci(monkeypatch, ci, outcome):
    monkeypatch.setenv("CI", ci)
    with pytest.raises(outcome, match="install it"):
        missing("install it")
