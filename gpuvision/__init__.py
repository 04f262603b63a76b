"""Classical computer vision on CUDA, OpenCL and NumPy, with the same answer on each."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

__version__ = "0.1.0"

__all__ = [
    "Array",
    "Device",
    "DeviceError",
    "DeviceMemoryError",
    "DeviceUnavailableError",
    "asarray",
    "color",
    "data",
    "devices",
    "edges",
    "filters",
    "fourier",
    "get_device",
    "io",
    "metrics",
    "morphology",
    "psf",
    "relaxation",
    "restoration",
    "set_device",
    "texture",
    "threshold",
    "use",
]

if _TYPE_CHECKING:
    from . import (
        color,
        data,
        edges,
        filters,
        fourier,
        io,
        metrics,
        morphology,
        psf,
        relaxation,
        restoration,
        texture,
        threshold,
    )
    from ._backends.device import Device
    from ._backends.errors import DeviceError, DeviceMemoryError, DeviceUnavailableError
    from ._backends.selection import devices, get_device, set_device, use
    from ._core.array import Array, asarray

_HOMES = {
    "._backends.device": ("Device",),
    "._backends.errors": ("DeviceError", "DeviceMemoryError", "DeviceUnavailableError"),
    "._backends.selection": ("devices", "get_device", "set_device", "use"),
    "._core.array": ("Array", "asarray"),
}


def __getattr__(name: str) -> object:
    """Load each name at its first use, so that importing the package costs nothing."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    home = next((module for module, names in _HOMES.items() if name in names), None)
    value = getattr(_import_module(home, __name__), name) if home else _import_module(f".{name}", __name__)
    globals()[name] = value
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
