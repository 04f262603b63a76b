"""Builds a family's command: the options that all share, and one for each parameter of its functions."""

from __future__ import annotations

import contextlib
import difflib
import inspect
import itertools
import os
from collections.abc import Callable, Sequence
from typing import Annotated, Any

import typer

from .._backends.selection import requested
from ..io._read import MAX_BYTES
from . import arrays, batch, family_help, jobs, options, streaming, values
from .app import COMMANDS
from .families import FAMILIES, Family
from .methods import Method, flag
from .outputs import Saver
from .work import Work

_PREFIX = "given_"  # keeps the library's parameters apart from those of `_run`


def _option(*names: str, metavar: str | None = None, help: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=help, show_default=False)


def _run(
    family: Family,
    given: dict[str, Any],
    inputs: Annotated[list[str], typer.Argument(metavar="INPUT", help="Files, folders or quoted patterns.")],
    output: Annotated[
        str | None, _option("-o", "--output", metavar="OUTPUT", help="A file, or a folder for the results.")
    ] = None,
    method: Annotated[
        str | None, _option("-m", "--method", metavar="METHOD", help="One of the methods.")
    ] = None,
    device: options.Device = None,
    format: Annotated[
        str | None,
        _option("--format", metavar="SUFFIX", help="The format of results in a folder, such as tif."),
    ] = None,
    skip_existing: Annotated[
        bool, _option("--skip-existing", help="Skip inputs whose output exists.")
    ] = False,
    page: Annotated[
        int | None, _option("--page", metavar="N", help="Only this page, counted from 0.")
    ] = None,
    band: Annotated[
        int | None, _option("--band", metavar="N", help="Only this channel, counted from 0.")
    ] = None,
    ignore_nodata: Annotated[
        bool, _option("--ignore-nodata", help="Take a file's no-data value as an ordinary number.")
    ] = False,
    stretch: Annotated[
        str | None,
        _option(
            "--stretch", metavar="LOW,HIGH", help="The values that become black and white in an 8-bit format."
        ),
    ] = None,
    memory: Annotated[
        str | None,
        _option("--memory", metavar="SIZE", help="Stream the image within this much, such as 2GB."),
    ] = None,
    scheduler: Annotated[
        str | None,
        _option("--scheduler", metavar="ADDRESS", help="Stream it through a dask.distributed cluster."),
    ] = None,
    invert: Annotated[
        bool,
        _option("--invert", help="The objects are black on white, in the input and in the result."),
    ] = False,
) -> None:
    limit = streaming.parse_size(memory) if memory else streaming.DEFAULT_MEMORY if scheduler else None
    chosen, arguments = _choose(family, method, given)
    arguments |= {name: _value(family, chosen, name, text, bool(limit)) for name, text in given.items()}
    requested(device)  # checks the name; on a cluster, the workers look it up
    planned = jobs.plan(inputs, output, format, family.suffix)
    others = [
        text for texts in given.values() if isinstance(texts, list) for text in texts if os.path.exists(text)
    ]
    claims = jobs.Claims([*(job.source for job in planned), *others])
    for job in planned:
        if job.output:
            claims.add(job.output, job.source)
    at_once = limit and max(limit, streaming.RESERVED)  # for files that cannot be taken in pieces
    reading = {"page": page, "band": band, "nodata": not ignore_nodata, "max_bytes": at_once or MAX_BYTES}
    reading["channel_axis"] = arguments.pop("channel_axis", "auto")
    saver = Saver(
        claims, _span(stretch), family.keeps_values, arguments.get("step", 1), at_once, skip_existing
    )
    work = Work(family, chosen, arguments, reading, saver, device, invert, limit, bool(scheduler))
    with streaming.computing(scheduler) if limit else contextlib.nullcontext():
        batch.run(planned, work)


def _span(text: str | None) -> tuple[float, float] | None:
    if text is None:
        return None
    match values.literal(text):
        case (int() | float() as low, int() | float() as high) if 0 < high - low < float("inf"):
            return low, high
    raise ValueError(f"--stretch must be two numbers LOW,HIGH with LOW below HIGH, not {text!r}")


def _find(family: Family, text: str) -> Method | None:
    return family.methods.get(text.partition(":")[0].lower().replace("-", "_"))


def _choose(family: Family, text: str | None, given: dict[str, Any]) -> tuple[Method, dict[str, Any]]:
    """The method, checked against the options, and its variant as a keyword if one is named."""
    if text is None:
        usual = [family.methods[name] for name in family.defaults]
        text = next((each for each in usual if given.keys() <= each.options.keys()), usual[0]).name
    if (method := _find(family, text)) is None:
        near = "".join(
            f"Did you mean {name}? " for name in difflib.get_close_matches(text, family.methods, 1)
        )
        raise ValueError(
            f"{family.name} has no method {text!r}. {near}Its methods are {', '.join(family.methods)}"
        )
    for name in given.keys() - method.options.keys():
        users = ", ".join(each.name for each in family.methods.values() if name in each.options)
        raise ValueError(f"{method.name} takes no {flag(name)}; that is for --method {users}")
    for name, parameter in method.options.items():
        if parameter.default is parameter.empty and name not in given:
            forms = f"Give {arrays.forms(family.shapes)}" if values.is_array(parameter.annotation) else ""
            raise ValueError(f"{method.name} needs {flag(name)}. {method.help(name)} {forms}".strip())
    variant = text.partition(":")[2].replace("-", "_")
    if variant and "method" not in method.parameters:
        raise ValueError(f"{method.name} has no variants, so give it without ':{variant}'")
    return method, {"method": variant} if variant else {}


def _value(family: Family, method: Method, name: str, given: list[str] | bool, streaming: bool) -> Any:
    if isinstance(given, bool):
        return given
    annotation = method.options[name].annotation
    try:
        if values.is_array(annotation):
            return arrays.resolve(name, given[-1], family.shapes, streaming)
        return values.parse(given, annotation)
    except (ValueError, TypeError) as error:
        raise ValueError(f"{flag(name)}: {error}") from None


def _library_option(name: str, family: Family, chosen: Method | None) -> inspect.Parameter:
    """Every value is taken as text, since methods can want different types under one name."""
    annotations = [each.options[name].annotation for each in family.methods.values() if name in each.options]
    text = family_help.option(name, family, chosen)
    settings: dict[str, Any] = {"help": text, "hidden": text is None, "show_default": False}
    annotation: Any
    if all(each is bool for each in annotations):
        annotation = Annotated[bool | None, typer.Option(f"{flag(name)}/{flag('no_' + name)}", **settings)]
    else:
        metavar = "FILE" if name == "mask" else "ARRAY" if all(map(values.is_array, annotations)) else "VALUE"
        annotation = Annotated[list[str] | None, typer.Option(flag(name), metavar=metavar, **settings)]
    return inspect.Parameter(
        _PREFIX + name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
    )


def _named_method(family: Family, arguments: Sequence[str]) -> Method | None:
    words = [word for argument in arguments for word in argument.split("=", 1)]
    named = [after for word, after in itertools.pairwise(words) if word in ("-m", "--method")]
    return _find(family, named[-1]) if named else None


def build(name: str, arguments: Sequence[str]) -> Callable[..., None]:
    """If the arguments name a method, the help is about that one."""
    family = FAMILIES[name]
    methods, chosen = list(family.methods.values()), _named_method(family, arguments)

    def command(**passed: Any) -> None:
        ours = {key: passed.pop(key) for key in list(passed) if not key.startswith(_PREFIX)}
        given = {key.removeprefix(_PREFIX): value for key, value in passed.items() if value not in (None, [])}
        _run(family, given, **ours)

    shared = [
        each.replace(kind=each.KEYWORD_ONLY)
        for each in list(inspect.signature(_run, eval_str=True).parameters.values())[2:]
        if each.name != "invert" or name == "morph"
    ]
    names = dict.fromkeys(option for method in methods for option in method.options)
    own = [_library_option(option, family, chosen) for option in names]
    parameters = [*shared[:3], *own, *shared[3:]]
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {each.name: each.annotation for each in parameters}
    command.__doc__ = family_help.command(family, COMMANDS[name], chosen)
    return command
