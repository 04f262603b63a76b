"""Options that several commands share."""

from typing import Annotated

import typer

Device = Annotated[
    str | None,
    typer.Option(
        "--device",
        metavar="DEVICE",
        help="auto, gpu, cpu, cuda[:n], opencl[:n] or numpy. The default is GPUVISION_DEVICE, or auto.",
    ),
]
