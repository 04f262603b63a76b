"""From an option's text to the value that a function's annotation asks for, and back for the help."""

from __future__ import annotations

import collections.abc
import dataclasses
import json
import os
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
    kinds = [typing.get_origin(each) or each for each in alternatives(annotation)]
    return (Any in kinds or np.ndarray in kinds) and not any(each in _SEQUENCES for each in kinds)


def _settings(text: str, kind: type) -> Any:
    """A dataclass from ``name=value`` pairs, or from a JSON file of its fields."""
    if os.path.isfile(text):
        with open(text, "rb") as file:
            fields = json.load(file)
        if not isinstance(fields, dict):
            raise ValueError(f"{text} holds no JSON object")
        return kind(**{name: tuple(v) if isinstance(v, list) else v for name, v in fields.items()})
    pairs = (pair.split("=", 1) for pair in re.split(r",\s*(?=[\w-]+=)", text))
    return kind(**{name.replace("-", "_"): literal(value) for name, value in pairs})


def settings_class(annotation: Any) -> Any:
    return next(filter(dataclasses.is_dataclass, alternatives(annotation)), None)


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
    if (kind := settings_class(annotation)) and ("=" in texts[-1] or os.path.isfile(texts[-1])):
        return _settings(texts[-1], kind)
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
