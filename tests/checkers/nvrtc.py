"""Compiles CUDA text with NVIDIA's own compiler, which needs no GPU, and reads what each kernel takes."""

import re
from typing import NamedTuple

from . import KernelFault, missing

ARCHITECTURES = (70, 75, 80, 86, 89, 90)
SHARED_MEMORY = 32 << 10  # CUDA allows 48 KiB, but the same text has to fit any OpenCL device


class Usage(NamedTuple):
    """Registers per thread; the rest is in bytes."""

    registers: int
    shared: int
    stack: int
    spilled: int
    doubles: bool


def _library():
    try:
        from cupy_backends.cuda.libs import nvrtc

        nvrtc.getVersion()
    except (ImportError, RuntimeError, OSError) as error:
        missing(f'NVRTC is not installed (pip install ".[cuda-check]"): {error}')
    return nvrtc


def version():
    return "{}.{}".format(*_library().getVersion())


def supports(architecture):
    """CUDA 13 has dropped sm_70."""
    return architecture in _library().getSupportedArchs()


def _number(pattern, text):
    return sum(map(int, re.findall(pattern, text)))


def usage(source, architecture):
    """What each kernel of a source takes when it is compiled as CuPy would."""
    nvrtc = _library()
    program = nvrtc.createProgram(source.text("cuda"), "kernel.cu", [], [])
    options = [*source.options(), "-ftz=true", f"-arch=sm_{architecture}", "--ptxas-options=-v"]
    try:
        nvrtc.compileProgram(program, options)
        log, ptx = nvrtc.getProgramLog(program), nvrtc.getPTX(program).decode()
    except nvrtc.NVRTCError:
        raise KernelFault(f"{source} for sm_{architecture}:\n{nvrtc.getProgramLog(program)}") from None
    finally:
        nvrtc.destroyProgram(program)
    bodies = {body.partition("(")[0]: body for body in ptx.split(".entry ")[1:]}
    reports = {part.partition("'")[0]: part for part in log.split("Compiling entry function '")[1:]}
    return {
        name: Usage(
            _number(r"Used (\d+) registers", reports[name]),
            _number(r"(\d+) bytes smem", reports[name]),
            _number(r"(\d+) bytes stack frame", reports[name]),
            _number(r"(\d+) bytes spill stores", reports[name]),
            ".f64" in body,
        )
        for name, body in bodies.items()
    }


def check(source, architecture):
    kernels = usage(source, architecture)
    for name, used in kernels.items():
        if used.spilled or used.shared > SHARED_MEMORY or used.doubles:
            raise KernelFault(f"{name} in {source} for sm_{architecture}: {used}")
    return kernels
