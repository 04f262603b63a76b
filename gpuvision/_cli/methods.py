"""A library function as the command line sees it. All of it is read off the signature and the docstring."""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from typing import Any

# The command supplies these itself. A function's own `method` is given as `--method function:value`.
SUPPLIED = ("device", "out", "callback", "method")

_SHARED_HELP = {
    "mode": "What lies beyond the border: reflect, constant, nearest, mirror or wrap.",
    "cval": "The value beyond the border, with --mode constant.",
    "channel_axis": "The axis that holds the channels, or none. By default the file tells.",
    "mask": "An image that is white where pixels are valid.",
}
_ENTRY = re.compile(r"^(\w[\w, ]*?)( :.*)?\n((?: +.*\n?)+)", re.MULTILINE)
_SECTION = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.MULTILINE)


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def plain(text: str) -> str:
    return " ".join(text.replace("`", "").split())


def public_functions(package: str) -> dict[str, Callable[..., Any]]:
    module = import_module(f"..{package}", __package__)
    return {name: found for name in module.__all__ if inspect.isfunction(found := getattr(module, name))}


def takes_an_image(function: Callable[..., Any]) -> bool:
    return "device" in inspect.signature(function).parameters


@dataclass(frozen=True)
class Method:
    name: str
    function: Callable[..., Any]

    @cached_property
    def _signature(self) -> list[inspect.Parameter]:
        return list(inspect.signature(self.function, eval_str=True).parameters.values())

    @property
    def subject(self) -> Any:
        """The annotation of the first parameter, which the input file is for."""
        return self._signature[0].annotation

    @cached_property
    def parameters(self) -> dict[str, inspect.Parameter]:
        """Those after the first."""
        return {each.name: each for each in self._signature[1:]}

    @cached_property
    def options(self) -> dict[str, inspect.Parameter]:
        return {name: each for name, each in self.parameters.items() if name not in SUPPLIED}

    @cached_property
    def _sections(self) -> dict[str, str]:
        opening, *rest = _SECTION.split(inspect.getdoc(self.function) or "")
        return {"": opening, **dict(zip(rest[::2], rest[1::2], strict=True))}

    @property
    def description(self) -> list[str]:
        return [plain(paragraph) for paragraph in self._sections[""].strip().split("\n\n")]

    @cached_property
    def _entries(self) -> dict[str, str]:
        entries: dict[str, str] = {}
        for names, kind, text in _ENTRY.findall(self._sections.get("Parameters", "")):
            choices = "".join(f"One of {each}. " for each in re.findall(r"{(.*)}", kind.replace('"', "")))
            entries |= dict.fromkeys(names.replace(",", " ").split(), plain(choices + text))
        return entries

    def help(self, name: str) -> str:
        """An entry that refers to another function of the package is replaced by that one's."""
        text = self._entries.get(name, "")
        if found := re.match(r"As (?:in|for) (\w+)[.,]", text):
            other = public_functions(self.function.__module__.split(".")[1]).get(found[1])
            if other and other is not self.function:
                text = Method(found[1], other).help(name) or text
        return _SHARED_HELP.get(name, text) if name == "mask" or not text else text
