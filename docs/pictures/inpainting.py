"""Draws the picture of inpainting.md, from scikit-image's public-domain portrait of Eileen Collins (NASA)."""

import numpy as np
from skimage import data
from thresholds import sheet

import gpuvision as gv

if __name__ == "__main__":
    image = gv.color.to_gray(data.astronaut()).reshape(256, 2, 256, 2).mean((1, 3))
    y, x = np.indices(image.shape)
    intact = ((x + y // 3) % 41 > 2) & (np.hypot(y - 40, x - 45) > 14)
    known = gv.edges.multiscale_veto(image, 15, order=10, both_sides=True)
    panels = {
        "damaged": np.where(intact, image, 255),
        "inpaint": gv.restoration.inpaint(image, intact),
        f"beside edges: {known.mean():.0%} of the pixels": np.where(known, image, 255),
        "inpaint from those": gv.restoration.inpaint(image, known),
    }
    sheet("inpainting", panels, 4, (10.8, 3))
