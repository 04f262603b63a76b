"""From an option's text to the value that a function's annotation asks for, and back for the help."""

from __future__ import annotations

import collections.abc
import re
import types
import typing
from typing import Any

import numpy as np

_WORDS = {"none": None, "true": True, "false": False}
_SEQUENCES = (tuple, list, collections.abc.Sequence, collections.abc.Iterable, collections.abc.Collection)


def _atom(text: str) -> Any:
    text = text.strip(" \"'")
    for number in (int, float):
        try:
            return number(text)
        except ValueError:
            continue
    return _WORDS.get(text.lower(), text)


def literal(text: str) -> Any:
    """Commas make a tuple and semicolons a tuple of tuples. Python's brackets may stand in for them."""
    text = re.sub(r"[][()]", "", re.sub(r"[])]\s*,\s*[\[(]", ";", text))
    if ";" not in text and "," not in text:
        return _atom(text)
    rows = tuple(tuple(map(_atom, row.strip(", ").split(","))) for row in text.split(";") if row.strip())
    return rows if ";" in text else rows[0]


def alternatives(annotation: Any) -> tuple[Any, ...]:
    union = typing.get_origin(annotation) in (typing.Union, types.UnionType)
    return typing.get_args(annotation) if union else (annotation,)


def is_array(annotation: Any) -> bool:
    return any(each in (Any, np.ndarray) for each in alternatives(annotation))


def _fits(value: Any, annotation: Any) -> bool:
    """Whether it is nested as the annotation says. The library checks the values themselves."""
    for each in alternatives(annotation):
        if (typing.get_origin(each) or each) in _SEQUENCES:
            item = next(iter(typing.get_args(each)), Any)
            if isinstance(value, tuple) and (item is Any or all(_fits(part, item) for part in value)):
                return True
        elif isinstance(value, str):
            if each is str or typing.get_origin(each) is typing.Literal:
                return True
        elif not isinstance(value, tuple) and each is not str and (value is None) == (each is type(None)):
            return True
    return False


def parse(texts: list[str], annotation: Any) -> Any:
    """The value of an option that was given once or more. A list of one needs no punctuation."""
    if len(texts) > 1:
        parts = tuple(map(literal, texts))
        joined = literal(",".join(texts))
        if any(typing.get_origin(each) in _SEQUENCES[1:] for each in alternatives(annotation)):
            return next((each for each in (parts, joined) if _fits(each, annotation)), parts)
    value = literal(texts[-1])
    return (value,) if not _fits(value, annotation) and _fits((value,), annotation) else value


def spelled(value: Any) -> str:
    """As it would be typed."""
    if isinstance(value, tuple | list):
        return (";" if value and isinstance(value[0], tuple | list) else ",").join(map(spelled, value))
    return str(value).lower() if value is None or isinstance(value, bool) else str(value)
