"""Prints the figures of docs/inpainting.md. Needs Set12's 256² images in GPUVISION_TEST_DATA/deblur."""

import os
from pathlib import Path

import numpy as np

import gpuvision as gv
from tests.restoration.test_inpaint import direct

SETTINGS = ((9, 10), (12, 10), (15, 10), (20, 14))  # the paper's thresholds and orders

if __name__ == "__main__":
    images = [
        gv.io.read(path) for path in sorted(Path(os.environ["GPUVISION_TEST_DATA"]).glob("deblur/*.png"))
    ]
    print("| threshold | order | pixels kept, % | RMS error, grey levels |\n|--:|--:|--:|--:|")
    worst = 0
    for threshold, order in SETTINGS:
        figures = []
        for image in images:
            known = gv.edges.multiscale_veto(image, threshold, order=order, both_sides=True)
            result = gv.restoration.inpaint(image, known)
            worst = max(worst, np.abs(result - direct(image, known)).max())
            figures.append((100 * known.mean(), np.sqrt(np.mean((result - image) ** 2))))
        cells = (
            f"{each.mean():.1f} ({each.min():.1f} to {each.max():.1f})" for each in np.transpose(figures)
        )
        print(f"| {threshold} | {order} | {' | '.join(cells)} |")
    print(f"\nlargest difference from a direct sparse solve: {worst:.5f} grey levels")
