"""The `gpuvision` command, and the list of its subcommands.

To add one, name it in `COMMANDS` and write a module of that name beside this one, with a Typer function
called `command`. Its docstring is its help. It reports a user's mistake by raising `ValueError` (see
`mistakes`), and prints through `terminal`. Only the module of the command that is run gets imported. A
command without a module is one of `families`, and is generated from the library.
"""

from __future__ import annotations

import atexit
import gc
import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.util import find_spec
from typing import Annotated

import typer

from .. import __version__
from . import mistakes

COMMANDS = {
    "filter": "Smooth, sharpen or convolve, in space or by frequency.",
    "edges": "Find edges and gradients.",
    "restore": "Remove blur, fill holes, or measure noise.",
    "texture": "Map co-occurrence features and other measures of texture.",
    "relax": "Reinforce edges and curves by relaxation.",
    "threshold": "Split light from dark, or ink from paper.",
    "morph": "Dilate, erode, label, thin and measure shapes.",
    "color": "Convert colours, or reduce their number.",
    "demo": "Run the five kernel families on a picture, and check them.",
    "devices": "List the devices that work, and say why others do not.",
    "selftest": "Check every kernel against the NumPy reference.",
    "bench": "Time the library beside its peers.",
}


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"gpuvision {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Classical computer vision on CUDA, OpenCL and NumPy, with the same answer on each."""


def _listed_only() -> None:
    """Stands in the list of commands for one that is not being run."""


def _load(name: str, arguments: Sequence[str]) -> Callable[..., None]:
    if find_spec(f".{name}", __package__):
        return import_module(f".{name}", __package__).command
    from .family_command import build

    return build(name, arguments)


def _build(arguments: Sequence[str]) -> typer.Typer:
    app = typer.Typer(
        callback=_root,
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={
            "help_option_names": ["-h", "--help"],
            "max_content_width": 110,
            "token_normalize_func": lambda name: name.replace("_", "-"),
        },
    )
    chosen = next((argument for argument in arguments if not argument.startswith("-")), None)
    for name, summary in COMMANDS.items():
        app.command(name, short_help=summary)(_load(name, arguments) if name == chosen else _listed_only)
    return app


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command line. It ends in `SystemExit`."""
    if arguments is None:
        # The process is ours, and a last search of all modules for cycles takes a tenth of a short run.
        atexit.register(gc.freeze)
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    with mistakes.reported():
        _build(arguments)(arguments, prog_name="gpuvision")
