"""Draws the picture of docs/filters.md."""

from pathlib import Path

import numpy as np

import gpuvision as gv
from gpuvision._cli.sheet import contact_sheet

if __name__ == "__main__":
    image = gv.data.harbor(noise=0).image[70:300, 90:440]
    speckled = np.where(np.random.default_rng(0).random(image.shape) < 0.03, 255, image)
    panels = {
        "image, with specks": speckled,
        "median(image, 3)": gv.filters.median(speckled, 3),
        "box(image, 13)": gv.filters.box(speckled, 13),
        "gaussian(image, 4)": gv.filters.gaussian(speckled, 4),
        "isef(image, 0.7), of the same width": gv.filters.isef(speckled, 0.7),
        "laplacian_of_gaussian(image, 3)": gv.filters.laplacian_of_gaussian(speckled, 3),
    }
    gv.io.write(Path(__file__).with_suffix(".png"), contact_sheet(panels, 350) & 0xFC)
