"""`gpuvision bench`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from .._backends.selection import get_device
from .._bench import report
from .._bench.timing import measure
from .._core import checks
from .._selftest.case import all_cases
from . import options, terminal


def command(
    device: options.Device = None,
    json_file: Annotated[
        Path | None,
        typer.Option("--json", metavar="FILE", dir_okay=False, help="Also write the figures here."),
    ] = None,
    only: Annotated[
        list[str] | None,
        typer.Option(metavar="TEXT", help="Run the cases whose name holds this. May be repeated."),
    ] = None,
    scale: Annotated[float, typer.Option(help="Multiply the sides of each image by this.")] = 1.0,
) -> None:
    """Time the library beside whichever peers are installed. It takes some minutes.

    Each result is checked against NumPy's before it is timed. A ratio above 1 means that gpuvision is the
    faster. For the peers: pip install opencv-python-headless scikit-image

    \b
    gpuvision bench --only gaussian --only canny
    gpuvision bench --device numpy --scale 0.25 --json numpy.json
    """
    checks.number("--scale", scale, above=0, high=4)
    every = all_cases("gpuvision._bench")
    cases = [case for case in every if not only or any(text.lower() in case.name.lower() for text in only)]
    if not cases:
        raise ValueError(f"--only matches none of the cases: {'; '.join(case.name for case in every)}")
    if json_file and not json_file.parent.is_dir():
        raise ValueError(f"--json names a folder that does not exist: {terminal.name(json_file.parent)}")
    chosen, width, timings, wrong = get_device(device), max(len(case.name) for case in cases), [], 0

    def show(name: str, size: str, cells: tuple[str, ...], peers: str) -> None:
        middle = "  ".join(f"{c:>{max(len(h), 5)}}" for c, h in zip(cells, report.HEADINGS, strict=True))
        terminal.say(f"{name:<{width}}  {size:>9}  {middle}  {peers}".rstrip())

    terminal.say(f"{chosen.id}: {chosen.name}, {chosen.driver}\n")
    show("", "size", report.HEADINGS, "times as fast as")
    with terminal.progress(len(cases)) as update:
        for done, case in enumerate(cases):
            update(case.name, done)
            try:
                timing = measure(case, chosen, scale)
            except ArithmeticError as error:
                terminal.note(f"error: {error}")
                wrong += 1
                continue
            timings.append(timing)
            size, peers = "×".join(map(str, timing.shape)), ", ".join(map(report.verdict, timing.peers))
            show(case.name, size, report.cells(timing), peers)
    if json_file:
        json_file.write_text(json.dumps(report.record(chosen, timings), indent=1), encoding="utf-8")
    if wrong:
        raise typer.Exit(1)
