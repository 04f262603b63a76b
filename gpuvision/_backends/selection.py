"""Turns a name such as "gpu" into a working device, and remembers which one the caller wants."""

from __future__ import annotations

import contextlib
import contextvars
import os
import re
import threading
import warnings
from collections.abc import Iterator
from pathlib import Path

from . import cuda_discovery, opencl_discovery
from .candidate import Candidate, Rank
from .device import Device, forked_message
from .errors import BackendMissing, DeviceUnavailableError
from .host import NUMPY

DeviceSpec = Device | str | None

CONTAINER_HINT = (
    "In a container, pass the GPU in: --gpus all (NVIDIA), --device /dev/dri (Intel, AMD), "
    "and --device /dev/kfd too for ROCm."
)

_SPEC = re.compile(r"auto|gpu|cpu|numpy|(cuda|opencl)(:\d+)?")
_DISCOVERY = {"cuda": cuda_discovery, "opencl": opencl_discovery}


class Registry:
    """What each backend offers. Runtimes are started, and devices tried, only as far as a request needs."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._listings: dict[str, list[Candidate] | BackendMissing] = {}
        self._chosen: dict[str, Device] = {}
        self._warned: set[str] = set()

    def after_fork(self) -> None:
        """Drivers that the parent started would hang here."""
        self._lock = threading.RLock()
        self._chosen = {}
        for backend, listing in self._listings.items():
            if isinstance(listing, list):
                self._listings[backend] = BackendMissing(forked_message("it"), "", broken=True)

    def outcomes(self, spec: str = "all") -> Iterator[tuple[str, Device | BackendMissing]]:
        """Each device that fits `spec` or the reason why it is missing, best first, under a label."""
        for backend, discovery in _DISCOVERY.items():
            if spec.partition(":")[0] in _DISCOVERY.keys() - {backend} or (spec, backend) == ("cpu", "cuda"):
                continue
            with self._lock:
                if backend not in self._listings:
                    try:
                        self._listings[backend] = discovery.candidates()
                    except BackendMissing as failure:
                        self._listings[backend] = failure
                listing = self._listings[backend]
            if isinstance(listing, BackendMissing):
                yield backend, listing
                continue
            fitting = [candidate for candidate in listing if _fits(candidate, spec)]
            if not fitting and spec not in ("auto", "cpu"):
                offered = ", ".join(f"{c.id} ({c.name})" for c in listing)
                remedy = "install your GPU vendor's OpenCL driver" if spec == "gpu" else ""
                yield backend, BackendMissing(f"it offers only {offered}", remedy)
            for candidate in fitting:
                with self._lock:
                    outcome = candidate.open()
                yield f"{candidate.id} ({candidate.name})", outcome

    def choose(self, spec: str) -> Device:
        if spec == "numpy":
            return NUMPY
        if device := self._chosen.get(spec):
            return device
        with self._lock:
            return self._chosen.setdefault(spec, self._search(spec))

    def _search(self, spec: str) -> Device:
        failures, device = {}, None
        for label, outcome in self.outcomes(spec):
            if isinstance(outcome, Device):
                device = outcome
                break
            failures[label] = outcome
        if spec in ("auto", "cpu"):
            device = device or NUMPY
            self._warn({label: why for label, why in failures.items() if why.broken}, device)
        if device is None:
            hint = f"\n{CONTAINER_HINT}" if spec == "gpu" else ""
            raise DeviceUnavailableError(f"device {spec!r} is not available:{_explain(failures)}{hint}")
        return device

    def _warn(self, broken: dict[str, BackendMissing], chosen: Device) -> None:
        if broken.keys() - self._warned:
            self._warned |= broken.keys()
            message = (
                f"gpuvision runs on {chosen.id}, because a better device does not work:{_explain(broken)}"
            )
            warnings.warn(message, RuntimeWarning, stacklevel=_caller_depth())


def _fits(candidate: Candidate, spec: str) -> bool:
    if ":" in spec:
        return candidate.id == spec
    if spec in ("auto", "gpu", "cpu"):
        return candidate.rank != Rank.EMULATOR and spec in ("auto", candidate.kind)
    return True


def _explain(failures: dict[str, BackendMissing]) -> str:
    return "".join(
        f"\n  {label}: {why.reason}" + (f". Remedy: {why.remedy}" if why.remedy else "")
        for label, why in failures.items()
    )


def _caller_depth() -> int:
    """The `stacklevel` of the first frame outside this package."""
    import inspect

    package, frame, depth = str(Path(__file__).parents[1]), inspect.currentframe(), 0
    while frame and frame.f_code.co_filename.startswith(package):
        frame, depth = frame.f_back, depth + 1
    return depth


registry = Registry()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=lambda: registry.after_fork())

# Names are kept as they were given, so that "auto" can still fall back in a forked child.
_block_choice: contextvars.ContextVar[DeviceSpec] = contextvars.ContextVar("gpuvision.device", default=None)
_process_choice: DeviceSpec = None


def requested(spec: DeviceSpec = None) -> Device | str:
    """What the caller asked for, checked but not yet looked up."""
    name = "device"
    if spec is None:
        spec = _block_choice.get() or _process_choice
    if spec is None:
        name, spec = "GPUVISION_DEVICE", os.environ.get("GPUVISION_DEVICE") or "auto"
    if isinstance(spec, Device) or (isinstance(spec, str) and _SPEC.fullmatch(spec)):
        return spec
    allowed = "a Device, 'auto', 'gpu', 'cpu', 'cuda[:n]', 'opencl[:n]' or 'numpy'"
    raise (ValueError if isinstance(spec, str) else TypeError)(f"{name} must be {allowed}, not {spec!r}")


def get_device(spec: DeviceSpec = None) -> Device:
    """The device that `spec` names, or the current one.

    Parameters
    ----------
    spec : Device, str or None
        ``"auto"``, ``"gpu"``, ``"cpu"`` (the fastest CPU device), ``"cuda[:n]"``, ``"opencl[:n]"`` or
        ``"numpy"``. None takes the first of `use`, `set_device`, ``GPUVISION_DEVICE`` and ``"auto"``.

    Raises
    ------
    DeviceUnavailableError
        If a device that was asked for by name is missing. The message says why, and what to install.

    Examples
    --------
    >>> gv.get_device("numpy").kind
    'cpu'
    """
    spec = requested(spec)
    if isinstance(spec, str):
        return registry.choose(spec)
    spec.check_process()
    return spec


def devices() -> list[Device]:
    """The devices that work, best first. NumPy is always last.

    Examples
    --------
    >>> gv.devices()[-1].id
    'numpy'
    """
    return [*(outcome for _, outcome in registry.outcomes() if isinstance(outcome, Device)), NUMPY]


@contextlib.contextmanager
def use(spec: DeviceSpec) -> Iterator[Device]:
    """Make a device the current one inside a ``with`` block, for this thread or task alone.

    Examples
    --------
    >>> with gv.use("numpy"):
    ...     gv.get_device().id
    'numpy'
    """
    device = get_device(spec)
    token = _block_choice.set(requested(spec))
    try:
        yield device
    finally:
        _block_choice.reset(token)


def set_device(spec: DeviceSpec) -> None:
    """Make a device the current one for the whole process. None goes back to the default."""
    global _process_choice
    if spec is not None:
        get_device(spec)
    _process_choice = spec
