"""`gpuvision selftest`."""

from __future__ import annotations

import textwrap
import time

import typer

from .._backends.selection import get_device
from .._selftest import runner
from .._selftest.case import all_cases
from . import options, terminal

_FAULT_LINES = 12  # of a compiler's log, which can run to thousands


def command(device: options.Device = None) -> None:
    """Check every kernel against the NumPy reference, on your own device.

    Each case runs twice, and must also give the same bits both times. The first run compiles the kernels,
    which can take minutes; later ones take seconds. The exit status is 1 if a case fails. The output is
    meant to be pasted into a bug report.
    """
    target, cases, start = get_device(device), all_cases(), time.perf_counter()
    for label, value in runner.setting(target).items():
        terminal.say(f"{label:<10} {value}")
    terminal.say("\nresult  difference  allowed  case")
    failed = 0
    for number, case in enumerate(cases, 1):
        with terminal.progress(text=f"{number} of {len(cases)}: {case.name}"):
            difference, fault = runner.check(case, target)
        terminal.say(
            f"{'FAIL' if fault else 'ok':<6}  {difference:10.2g}  {case.tolerance:7.2g}  {case.name}"
        )
        if fault:
            failed += 1
            terminal.say(textwrap.indent("\n".join(fault.expandtabs().splitlines()[:_FAULT_LINES]), " " * 8))
    seconds = time.perf_counter() - start
    terminal.say(f"\n{len(cases) - failed} passed, {failed} failed on {target.id}, in {seconds:.0f} s")
    if failed:
        raise typer.Exit(1)
