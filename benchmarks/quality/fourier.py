"""Prints the figures for periodic noise in docs/fourier.md. Needs GPUVISION_TEST_DATA, with BSDS500."""

import os
from pathlib import Path

import numpy as np

import gpuvision as gv

PATHS = sorted(Path(os.environ["GPUVISION_TEST_DATA"]).glob("bsds500/val/images/*.jpg"))


def main():
    scenes = [gv.color.to_gray(gv.io.read(path)) for path in PATHS]
    harm = [np.std(gv.fourier.remove_periodic_noise(scene) - scene) for scene in scenes]
    print(f"{np.count_nonzero(harm)} of {len(scenes)} clean photographs change; worst RMS {max(harm):.2f}")
    rng = np.random.default_rng(0)
    print("| amplitude | periods | median loss in dB | share that loses 20 dB |")
    for amplitude, periods in ((20, (2, 10)), (20, (10, 25)), (5, (2, 10))):
        losses = []
        for scene in scenes:
            (y, x), angle = np.indices(scene.shape), rng.choice([0, np.pi / 2, *rng.uniform(0, np.pi, 2)])
            turns = (x * np.cos(angle) + y * np.sin(angle)) / rng.uniform(*periods) + rng.uniform()
            stripes = amplitude * np.cos(2 * np.pi * turns)
            left = gv.fourier.remove_periodic_noise(scene + stripes) - scene
            losses.append(20 * np.log10(stripes.std() / left.std()))
        share = np.mean(np.array(losses) >= 20)
        print(f"| {amplitude} | {periods[0]}–{periods[1]} | {np.median(losses):.1f} | {share:.0%} |")


if __name__ == "__main__":
    main()
