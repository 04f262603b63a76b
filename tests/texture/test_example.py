import numpy as np

import gpuvision as gv
from examples.segment_texture import matched, segment


def test_the_mosaic_is_segmented():
    image, truth = gv.data.texture_mosaic(256, seed=7)
    assert np.mean(matched(segment(image, 5), truth) == truth) > 0.9
