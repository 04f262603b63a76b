"""The double offers nothing that the real CuPy does not, and refuses what a GPU would get wrong."""

import functools
import importlib
import inspect
import re
from types import SimpleNamespace

import numpy as np
import pytest

from tests.checkers import KernelFault, cupy_double, missing


def _offered(owner, names, prefix=""):
    for name in names:
        member = getattr(owner, name)
        if isinstance(member, SimpleNamespace):
            yield from _offered(member, vars(member), f"{prefix}{name}.")
        elif inspect.ismodule(member):
            yield from _offered(member, member.__all__, f"{prefix}{name}.")
        else:
            yield prefix + name, member


OFFERED = dict(_offered(cupy_double, cupy_double.__all__))
METHODS = {
    "ndarray": ["get", "set", "view", "copy", "conj", "__dlpack__", "__dlpack_device__"],
    "RawModule": ["get_function"],
    "RawKernel": ["__call__"],
    "cuda.Device": ["synchronize"],
    "cuda.Stream": ["synchronize"],
}
for path, names in METHODS.items():
    OFFERED.update(_offered(OFFERED[path], names, f"{path}."))
del OFFERED["ndarray"], OFFERED["RawKernel"]  # the backend never constructs these


def real(path):
    try:
        module = importlib.import_module("cupyx.scipy" if path == "fft.irfft2" else "cupy")
    except ImportError as error:
        missing(f'CuPy is not installed (pip install ".[cuda-check]"): {error}')
    return functools.reduce(getattr, path.split("."), module)


def parameters(function):
    """The names that may be given by position, and those that may be given at all."""
    try:
        found = inspect.signature(function).parameters.values()
        names = ["*" * (each.kind == each.KEYWORD_ONLY) + each.name for each in found]
    except ValueError:  # Cython leaves the signature in the docstring
        listed = re.match(r"[\w.]+\((.*?)\)", function.__doc__)[1].replace("=()", "")
        names = [re.sub(r".* |=.*", "", each.strip()) for each in listed.split(",") if each]
    positional = [name for name in names if name != "self"]
    starred = next((i for i, name in enumerate(positional) if name.startswith("*")), None)
    return positional[:starred], {name.lstrip("*") for name in names}


@pytest.mark.parametrize("path", OFFERED)
def test_signatures_are_cupys(path):
    ours, theirs = OFFERED[path], real(path)
    if inspect.isclass(ours) and issubclass(ours, Exception):
        assert ours.__mro__[1:] == theirs.__mro__[1:]
        return
    (our_positions, our_names), (their_positions, their_names) = parameters(ours), parameters(theirs)
    assert our_positions == their_positions[: len(our_positions)]
    assert our_names <= their_names | {"self"}


def test_the_host_cannot_read_device_memory():
    with cupy_double.installed(), pytest.raises(TypeError, match="Implicit conversion"):
        np.asarray(cupy_double.empty(3))


def test_an_array_belongs_to_its_device():
    with cupy_double.installed():
        array = cupy_double.empty(3)
        with cupy_double.cuda.Device(1), pytest.raises(KernelFault, match="used on device 1"):
            array.get()


def test_an_unfinished_stream_is_a_race():
    with cupy_double.installed():
        with cupy_double.cuda.Stream(non_blocking=True) as stream:
            array = cupy_double.asarray([1.0])
        with pytest.raises(KernelFault, match="may still be writing"):
            array.get()
        stream.synchronize()
        assert array.get() == [1]
