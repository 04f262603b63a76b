"""`gpuvision devices`."""

from __future__ import annotations

import json
import warnings
from typing import Annotated, Any

import typer

from .._backends import selection
from .._backends.device import Device
from .._backends.errors import BackendMissing, DeviceUnavailableError
from . import terminal

_FIELDS = ("id", "backend", "kind", "name", "memory", "driver", "emulated")


def _survey() -> dict[str, Any]:
    working = selection.devices()
    missing = [
        (label, why) for label, why in selection.registry.outcomes() if isinstance(why, BackendMissing)
    ]
    default: Device | None = None
    try:
        with warnings.catch_warnings(action="ignore"):  # they would only repeat the list of what is missing
            default = selection.get_device()
    except DeviceUnavailableError:
        pass
    return {
        "requested": str(selection.requested()),
        "default": default and default.id,
        "devices": [{field: getattr(device, field) for field in _FIELDS} for device in working],
        "missing": [
            {"name": label, "broken": why.broken, "reason": why.reason, "remedy": why.remedy}
            for label, why in missing
        ],
    }


def _show(survey: dict[str, Any]) -> None:
    for device in survey["devices"]:
        mark = "*" if device["id"] == survey["default"] else " "
        kind = "emulator" if device["emulated"] else device["kind"].upper()
        terminal.say(f"{mark} {device['id']:<9} {device['name']}")
        terminal.say(f"{'':12}{kind}, {device['memory'] / 2**30:.1f} GiB, {device['driver']}")
    if survey["default"]:
        terminal.say("\n* is the default. Choose another with --device or GPUVISION_DEVICE.")
    else:
        terminal.say(f"\nThere is no default: {survey['requested']!r} was asked for, and is not available.")
        if survey["requested"] == "gpu":
            terminal.say(selection.CONTAINER_HINT)
    for each in survey["missing"]:
        terminal.say(
            f"\n{each['name']} {'does not work' if each['broken'] else 'is not available'}: {each['reason']}"
        )
        if each["remedy"]:
            terminal.say(f"  Remedy: {each['remedy']}")


def command(
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, with memory in bytes.")] = False,
) -> None:
    """List the devices that work, best first, and say why each other backend does not."""
    with terminal.progress(text="trying each device"):
        survey = _survey()
    if as_json:
        terminal.say(json.dumps(survey, indent=2))
    else:
        _show(survey)
