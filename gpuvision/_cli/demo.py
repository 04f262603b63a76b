"""`gpuvision demo`."""

import contextlib
import logging
import math
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import numpy as np
import typer

from .. import color, data, edges, filters, io, psf, relaxation, restoration, texture
from .._backends.selection import get_device, use
from .._bench.report import figure
from .._bench.timing import best_times, seconds_of
from .._selftest.case import difference
from . import inputs, options, terminal
from .sheet import contact_sheet

_MOST_PIXELS = 1_500_000  # NumPy would keep the user waiting on more
_LEAST_SIDE = 32


class Step(NamedTuple):
    family: str
    caption: str
    run: Callable[[], np.ndarray]
    tolerance: float


def _grey_picture(path: Path) -> np.ndarray:
    picture = inputs.load(path, page=0)
    image = np.asarray(picture.image, np.float32)
    if picture.channel_axis is not None:
        image = np.moveaxis(image, picture.channel_axis, -1)
        image = color.to_gray(image, channel_axis=-1) if image.shape[-1] == 3 else image[..., 0]
    image = image.reshape(-1, *image.shape[-2:])[0]
    if min(image.shape) < _LEAST_SIDE:
        raise ValueError(
            f"the demo needs {_LEAST_SIDE} pixels a side, but {terminal.name(path)} is {image.shape}"
        )
    if (factor := min(math.ceil(math.sqrt(image.size / _MOST_PIXELS)), min(image.shape) // _LEAST_SIDE)) > 1:
        terminal.note(f"The picture is reduced {factor} times, so that NumPy can keep up.")
        image = filters.box(image, factor)[::factor, ::factor].copy()
    finite = np.isfinite(image)
    return image if finite.all() else restoration.inpaint(np.where(finite, image, np.nan))


def _steps(image: np.ndarray, blurred: np.ndarray, shake: np.ndarray) -> list[Step]:
    y, x = np.mgrid[-3:4, -3:4]
    relief = 0.5 * (x + y) * np.exp(-(x * x + y * y) / 2) + (x * x + y * y == 0)

    def entropy() -> np.ndarray:
        return texture.glcm_maps(image, 15, features=["entropy"], offsets=[(0, 1)])["entropy"]

    def reinforced() -> np.ndarray:
        return relaxation.reinforce_edges(image, 5).probability

    return [
        Step("convolution", "Convolution: 7x7 relief", lambda: filters.convolve(image, relief), 4e-5),
        Step("ISEF", "ISEF: b = 0.8", lambda: filters.isef(image, 0.8), 1e-5),
        Step("Shen-Castan edges", "Shen-Castan edges, from the ISEF", lambda: edges.shen_castan(image), 1e-3),
        Step(
            "FFT restoration",
            "FFT restoration: Wiener filter",
            lambda: restoration.wiener(blurred, shake),
            1e-4,
        ),
        Step("co-occurrence texture", "Co-occurrence texture: entropy, 15x15", entropy, 1e-4),
        Step("relaxation", "Relaxation: edges after 5 steps", reinforced, 1e-3),
    ]


@contextlib.contextmanager
def _showing_compiles(show: Callable[[str], None]) -> Iterator[None]:
    class Shower(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            show(record.getMessage())

    log, handler = logging.getLogger("gpuvision.compile"), Shower()
    level = log.level
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)


def _timed(step: Step, device: Any) -> tuple[np.ndarray, float]:
    with use(device):
        result = step.run()  # which compiles, or imports
        return result, best_times([lambda: seconds_of(step.run, device)], 0.1)[0]


def command(
    image: Annotated[
        Path | None, typer.Argument(help="A picture. Without one, a scene is generated.")
    ] = None,
    output: Annotated[Path, typer.Option("-o", "--output", help="The contact sheet.")] = Path(
        "gpuvision-demo.png"
    ),
    device: options.Device = None,
) -> None:
    """Run the five kernel families on a picture, time them, and check them against NumPy.

    \b
    gpuvision demo
    gpuvision demo photo.jpg -o sheet.png
    """
    if image and output.exists() and image.exists() and output.samefile(image):
        raise ValueError(
            f"the sheet would overwrite the picture {terminal.name(image)}; choose another with -o"
        )
    if not output.parent.is_dir():
        raise ValueError(f"there is no folder {terminal.name(output.parent)} for the sheet")
    chosen, shake, wrong = get_device(device), psf.motion(13, angle=30), []
    terminal.note("Kernels are compiled at their first use, which takes a moment, and then cached.")
    with terminal.progress(7) as update, _showing_compiles(update), use(chosen):
        grey = data.harbor().image if image is None else _grey_picture(image)
        noise = np.random.default_rng(0).normal(0, 0.005 * np.ptp(grey), grey.shape)
        blurred = filters.convolve(grey, shake) + noise.astype(np.float32)
        terminal.say(f"{grey.shape[1]}×{grey.shape[0]} pixels on {chosen.id} ({chosen.name})\n")
        terminal.say(f"{'':22}{chosen.id + ' ms':>13}{'NumPy ms':>10}{'speed-up':>10}  largest difference")
        panels = {"Input": grey}
        for done, step in enumerate(_steps(grey, blurred, shake), 1):
            update(step.family, done)
            (result, seconds), (reference, slow) = (_timed(step, d) for d in (chosen, get_device("numpy")))
            error = difference(result, reference)
            of = "of the pixels" if result.dtype == bool else "of the largest value"
            times = f"{figure(1e3 * seconds):>13}{figure(1e3 * slow):>10}{figure(slow / seconds):>9}×"
            terminal.say(f"{step.family:22}{times}  {error:.0e} {of}")
            wrong += [step.family] * (not error <= step.tolerance)
            if step.family == "FFT restoration":
                panels["Shaken by 13 pixels, with noise"] = blurred
            if step.family == "relaxation":
                panels["Edges before relaxation"] = relaxation.edge_field(grey).probability
            panels[step.caption] = result
    io.write(output, contact_sheet(panels))
    terminal.say(f"\nWrote {terminal.name(output)}")
    if wrong:
        terminal.note(f"error: too far from NumPy's result: {', '.join(wrong)}. Run `gpuvision selftest`.")
        raise typer.Exit(1)
