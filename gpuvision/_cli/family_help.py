"""The help of a family's command, put together from its functions' docstrings."""

from __future__ import annotations

import dataclasses
import textwrap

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


def _meaning(method: Method, name: str) -> str:
    text = method.help(name)
    if kind := values.settings_class(method.options[name].annotation):
        fields = ", ".join(field.name for field in dataclasses.fields(kind))
        text += f" Or a JSON file, or NAME=VALUE pairs with commas between them, of: {fields}."
    return f"{text} {_default(method, name)}".strip()


def option(name: str, family: Family, chosen: Method | None) -> str | None:
    """What an option means to one method, and which others take it. None hides it."""
    if chosen:
        return _meaning(chosen, name) if name in chosen.options else None
    users = [method for method in family.methods.values() if name in method.options]
    users.sort(key=lambda method: (method.name not in family.defaults, not method.help(name)))
    meanings = {method.name: _meaning(method, name) for method in users}
    first, *others = meanings
    if len(set(meanings.values())) == 1:
        common = len(users) > len(family.methods) / 2
        return meanings[first] if common else f"({', '.join(meanings)}) {meanings[first]}"
    return f"({first}) {meanings[first]} Also for {', '.join(others)}."


def _listing(family: Family) -> str:
    indent = max(map(len, family.methods)) + 4
    lines = (
        textwrap.fill(
            f"  {name:<{indent - 2}}{method.description[0]}", _WIDTH, subsequent_indent=" " * indent
        )
        for name, method in family.methods.items()
    )
    return f"\b\nMethods (the default is {family.defaults[0]}):\n" + "\n".join(lines)


def command(family: Family, summary: str, chosen: Method | None) -> str:
    shown = [chosen] if chosen else family.methods.values()
    paragraphs = [*(chosen.description if chosen else [summary]), family.remark]
    if chosen and "method" in chosen.parameters:
        paragraphs.append(
            f"--method {chosen.name}:VARIANT: {chosen.help('method')} {_default(chosen, 'method')}"
        )
    taken = (each for method in shown for each in method.options.values() if each.name != "mask")
    if any(values.is_array(each.annotation) for each in taken):
        paragraphs.append(f"An ARRAY is {arrays.forms(family.shapes)}.")
    if not chosen:
        examples = "".join(f"\n  gpuvision {family.name} {example}" for example in family.examples)
        paragraphs += [
            _listing(family),
            f"\b\nFor one method's own help and options:\n  gpuvision {family.name} --method NAME --help",
            f"\b\nExamples:{examples}",
        ]
    return "\n\n".join(filter(None, paragraphs))
