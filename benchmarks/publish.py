"""Measures everything, and rewrites the tables and the chart of docs/performance.md and the README.

Run ``python -m benchmarks.publish`` on an idle machine, with matplotlib and the peers installed. It takes 20
minutes. Set GPUVISION_CACHE_DIR to an empty folder, so that the kernels have to be compiled.
"""

import re
import sys
from pathlib import Path

import matplotlib.pyplot as plt

import gpuvision as gv
from benchmarks import overheads
from gpuvision._bench import report
from gpuvision._bench.timing import Timing, measure
from gpuvision._selftest.case import all_cases

DOCS = Path(__file__).parents[1] / "docs"
NUMPY_SCALE = 0.25
SECONDS_EACH = 1.5
FALLBACK_PEERS = ("SciPy", "scikit-image")  # a longer name stands for another method
HEADLINES = {
    "correlate, 7×7": "convolution, 7×7",
    "gaussian, σ 8": "Gaussian, σ 8",
    "canny, uint8": "Canny",
    "rfft2 + irfft2, 4096×4096": "FFT and its inverse",
    "richardson_lucy, 5 steps": "Richardson-Lucy",
    "glcm_maps, 8 features, one offset": "co-occurrence maps",
    "relax, 9 labels, 10 steps": "relaxation, 9 labels",
}


def table(headings: list[str], rows: list) -> str:
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (headings, ["---"] * len(headings), *rows))


def size(timing: Timing) -> str:
    height, width = timing.shape
    return f"{height}²" if height == width else f"{height}×{width}"


def run(device: gv.Device, scale: float = 1) -> list[Timing]:
    timings = []
    for case in all_cases("gpuvision._bench"):
        if scale == 1 or any(peer.name in FALLBACK_PEERS for peer in case.peers):
            timings.append(measure(case, device, scale, SECONDS_EACH))
            print(device.id, case.name, *map(report.verdict, timings[-1].peers), sep="; ", file=sys.stderr)
    return timings


def ratios(runs: dict[gv.Device, list[Timing]]) -> str:
    rows = []
    for timings in zip(*runs.values(), strict=True):
        for n, peers in enumerate(zip(*(timing.peers for timing in timings), strict=True)):
            target = peers[0].target
            cells = [f"{report.figure(p.ratio)}{' (missed)' * (p.ratio < (target or 0))}" for p in peers]
            work = ["", ""] if n else [timings[0].name, size(timings[0])]
            rows.append([*work, peers[0].name, *cells, f"{target:.3g}" if target else ""])
    drivers = [
        device.driver.replace("Portable Computing Language", "PoCL").partition(" (")[0] for device in runs
    ]
    return table(["work", "size", "peer", *drivers, "target"], rows)


def headlines(runs: dict[gv.Device, list[Timing]]) -> str:
    """Beside each case's first peer, on the driver that does worse."""
    rows = []
    for name, work in HEADLINES.items():
        timings = [timing for each in runs.values() for timing in each if timing.name == name]
        peer = min((timing.peers[0] for timing in timings), key=lambda peer: peer.ratio)
        rows.append([work, size(timings[0]), f"{report.figure(peer.ratio)}×", peer.name])
    return table(["work", "size", "speed", "beside"], rows)


def details(timings: list[Timing]) -> str:
    """Without the transfer time, of which a CPU has none."""
    rows = [["work", *report.HEADINGS], *([timing.name, *report.cells(timing)] for timing in timings)]
    transfer = rows[0].index("transfer ms")
    headings, *body = (row[:transfer] + row[transfer + 1 :] for row in rows)
    return table(headings, body)


def fallback() -> str:
    rows = [
        [timing.name, size(timing), peer.name, report.figure(peer.ratio)]
        for timing in run(gv.get_device("numpy"), NUMPY_SCALE)
        for peer in timing.peers
        if peer.name in FALLBACK_PEERS
    ]
    return table(["work", "size", "peer", "times as fast"], rows)


def chart(timings: list[Timing]) -> None:
    """Each case beside the fastest of the other libraries."""
    bars = {}
    for timing in timings:
        if others := [p for p in timing.peers if p.name.startswith((*FALLBACK_PEERS, "OpenCV", "Orfeo"))]:
            best = min(others, key=lambda peer: peer.ratio)
            bars[f"{timing.name}  /  {best.name}"] = best.ratio
    figure, axis = plt.subplots(figsize=(9, 0.8 + 0.22 * len(bars)), layout="constrained")
    colours = ["#2a6f97" if ratio >= 1 else "#c8553d" for ratio in bars.values()]
    drawn = axis.barh(list(bars), [ratio - 1 for ratio in bars.values()], left=1, color=colours)
    axis.bar_label(drawn, [f"{report.figure(ratio)}×" for ratio in bars.values()], padding=3, fontsize=8)
    limits = (min(1, *bars.values()) / 2, 2 * max(bars.values()))
    axis.set(xscale="log", xlim=limits, ylim=(len(bars), -1), xlabel="times as fast as the fastest peer")
    axis.tick_params(axis="y", labelsize=8)
    figure.savefig(DOCS / "pictures" / "performance.png", dpi=90)


def rewrite(page: Path, sections: dict[str, str]) -> None:
    text = page.read_text(encoding="utf-8")
    for name, section in sections.items():
        text = re.sub(
            rf"(<!-- {name} -->\n).*?(<!-- end -->)", rf"\g<1>{section}\n\n\g<2>", text, flags=re.DOTALL
        )
    page.write_text(text, encoding="utf-8")


def main() -> None:
    runs = {device: run(device) for device in gv.devices()[:-1] if not device.emulated}
    device, timings = next(iter(runs.items()))
    facts = report.record(device, [])
    versions = ", ".join(f"{name} {version}" for name, version in facts["versions"].items())
    sections = {
        "machine": f"{device.name}, {facts['cores']} cores; {versions}.",
        "ratios": ratios(runs),
        "details": details(timings),
        "overheads": table(["what", "measured"], overheads.rows()),
        "fallback": fallback(),
    }
    chart(timings)
    rewrite(DOCS / "performance.md", sections)
    rewrite(DOCS.parent / "README.md", {"headlines": headlines(runs)})


if __name__ == "__main__":
    main()
