import dask.array
import numpy as np
import pytest

import gpuvision as gv
from gpuvision import relaxation
from gpuvision._selftest.case import difference
from tests.relaxation import papers
from tests.tiling import tiled

OF_IMAGES = {
    "edge_field": lambda a: relaxation.edge_field(a).probability,
    "reinforce_edges": lambda a: relaxation.reinforce_edges(a).probability,
    "reinforce_edges, wrapped": lambda a: relaxation.reinforce_edges(a, mode="wrap").probability,
    "thin_edges": lambda a: relaxation.thin_edges(relaxation.reinforce_edges(gv.edges.gradient(a), 1)),
    "detect_lines": lambda a: relaxation.detect_lines(a, method="nonlinear"),
    "enhance_curves": lambda a: relaxation.enhance_curves(a, 2),
    "sharpen_histogram": relaxation.sharpen_histogram,
}
OF_LABELS = {
    "relax": lambda p: relaxation.relax(p, iterations=4, gain=9),
    "relax, wrapped": lambda p: relaxation.relax(p, np.tile(np.eye(3), (5, 5, 1, 1)), 2, mode="wrap"),
    "compatibilities": lambda p: relaxation.compatibilities(p, method="correlation", size=7),
}


@pytest.mark.parametrize("name", OF_IMAGES)
def test_images_leave_no_seams(device, name):
    image = gv.data.harbor((48, 56)).image
    assert difference(tiled(OF_IMAGES[name], image, (25, 30)), OF_IMAGES[name](image)) <= 1e-4


@pytest.mark.parametrize("name", OF_LABELS)
def test_labels_leave_no_seams(device, rng, name):
    p = papers.random_probabilities(rng, 3, 21, 26)
    assert difference(tiled(OF_LABELS[name], p, (1, 11, 24)), OF_LABELS[name](p)) <= 1e-4


def test_compatibilities_for_each_image_need_the_batch_in_one_chunk():
    batch = dask.array.full((2, 2, 4, 4), 0.5, chunks=(1, 2, 4, 4))
    with pytest.raises(ValueError, match="one set of compatibilities"):
        relaxation.relax(batch, np.zeros((2, 3, 3, 2, 2))).compute(scheduler="synchronous")
