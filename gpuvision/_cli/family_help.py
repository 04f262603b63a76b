"""The help of a family's command, put together from its functions' docstrings."""

from __future__ import annotations

import dataclasses
import textwrap
from collections.abc import Sequence

from . import arrays, values
from .families import Family
from .methods import Method

_WIDTH = 76


def _default(method: Method, name: str) -> str:
    parameter = method.parameters[name]
    if parameter.default is parameter.empty:
        return "[required]"
    if parameter.default is None or name == "channel_axis":
        return ""
    return f"[default: {values.spelled(parameter.default)}]"


def option(name: str, methods: Sequence[Method]) -> str:
    """What an option means to each of the methods that take it."""
    users: dict[str, list[str]] = {}
    for method in methods:
        if name in method.options:
            text = f"{method.help(name)} {_default(method, name)}".strip()
            if kind := values.settings_class(method.options[name].annotation):
                fields = ", ".join(field.name for field in dataclasses.fields(kind))
                text += f" Or a JSON file, or NAME=VALUE pairs with commas between them, of: {fields}."
            users.setdefault(text, []).append(method.name)
    if len(methods) == 1 or (len(users) == 1 and len(next(iter(users.values()))) > len(methods) / 2):
        return next(iter(users))
    return " ".join(f"({', '.join(names)}) {text}".strip() for text, names in users.items())


def _listing(family: Family) -> str:
    indent = max(map(len, family.methods)) + 4
    lines = (
        textwrap.fill(
            f"  {name:<{indent - 2}}{method.description[0]}", _WIDTH, subsequent_indent=" " * indent
        )
        for name, method in family.methods.items()
    )
    return "\b\nMethods:\n" + "\n".join(lines)


def command(family: Family, summary: str, chosen: Method | None) -> str:
    shown = [chosen] if chosen else family.methods.values()
    paragraphs = [*(chosen.description if chosen else [summary]), family.remark]
    if chosen and "method" in chosen.parameters:
        paragraphs.append(
            f"--method {chosen.name}:VARIANT: {chosen.help('method')} {_default(chosen, 'method')}"
        )
    if any(values.is_array(each.annotation) for method in shown for each in method.options.values()):
        paragraphs.append(f"An ARRAY is {arrays.forms(family.shapes)}.")
    if not chosen:
        examples = "".join(f"\n  gpuvision {family.name} {example}" for example in family.examples)
        paragraphs += [
            _listing(family),
            f"For one method's own help and options: gpuvision {family.name} --method NAME --help",
            f"\b\nExamples:{examples}",
        ]
    return "\n\n".join(filter(None, paragraphs))
