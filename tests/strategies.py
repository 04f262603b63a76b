"""Hypothesis strategies for images as callers pass them."""

import numpy as np
from hypothesis import strategies as st

MODES = ("reflect", "constant", "nearest", "mirror", "wrap")
DTYPES = ("u1", "u2", "f4", "f8", "i2", "i4", "i8", "f2", ">f4", ">u2")

modes = st.sampled_from(MODES)


@st.composite
def images(draw, max_side=70, dtypes=DTYPES):
    """2-D, from 1×1 up, with whole values from 0 to 255, in any dtype and layout, and read-only."""
    sides = st.one_of(st.integers(1, 4), st.integers(1, max_side))
    height, width = draw(sides), draw(sides)
    rng = np.random.default_rng(draw(st.integers(0, 1000)))
    values = rng.integers(0, 256, (2 * height, 2 * width)).astype(draw(st.sampled_from(dtypes)))
    corner = values[:height, :width]
    image = draw(st.sampled_from([corner.copy(), corner, corner.copy().T, values[::-2, ::2]]))
    image.flags.writeable = False
    return image
