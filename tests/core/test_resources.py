"""Threads, memory, compiles and imports."""

import subprocess
import sys
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import gpuvision as gv
from gpuvision._bench.timing import peak_memory

FILTERS = {
    "gaussian": lambda a: gv.filters.gaussian(a, 2),
    "long gaussian": lambda a: gv.filters.gaussian(a, (0.5, 80)),
    "convolve": lambda a: gv.filters.convolve(a, np.eye(5)),
    "fft": lambda a: gv.filters.convolve(a, np.eye(31), algorithm="fft"),
    "isef": gv.filters.isef,
    "laplacian": lambda a: gv.filters.laplacian_of_gaussian(a, 1),
    "median": gv.filters.median,
}
FAMILIES = [
    FILTERS["convolve"],
    gv.filters.isef,
    lambda a: gv.restoration.wiener(a, gv.psf.disk(2)),
    lambda a: gv.texture.glcm_maps(a, 5)["entropy"],
    lambda a: gv.relaxation.reinforce_edges(a).probability,
    gv.edges.shen_castan,
]


def test_eight_threads_on_shared_and_overlapping_input(device, rng):
    image = rng.random((90, 100), np.float32)
    jobs = [(function, image[n % 3 :]) for n in range(4) for function in FAMILIES]
    with ThreadPoolExecutor(8) as threads:
        results = list(threads.map(lambda job: gv.use(device)(job[0])(job[1]), jobs))
    for (function, part), result in zip(jobs, results, strict=True):
        np.testing.assert_array_equal(result, function(part))


@pytest.mark.slow
def test_memory_stays_flat_over_a_thousand_sizes(rng):
    image, held = rng.random((600, 600), np.float32), []
    tracemalloc.start()
    try:
        for height, width in rng.integers(100, 600, (1000, 2)):
            gv.filters.gaussian(image[:height, :width], 1)
            held.append(tracemalloc.get_traced_memory()[0])
    finally:
        tracemalloc.stop()
    assert max(held[200:]) < max(held[:200]) + 2 * image.nbytes


@pytest.mark.parametrize("name", FILTERS)
def test_a_filter_needs_at_most_one_more_plane(name):
    x = gv.asarray(np.ones((1500, 1500), np.float32))
    if x.device.backend == "numpy":
        pytest.skip("no device runs kernels")
    with peak_memory(x.device) as peak:
        FILTERS[name](x)
        assert 1 <= peak() / (4 * x.size) < 2.01


def test_a_new_size_compiles_nothing(device, rng, caplog):
    for function in FAMILIES:
        function(rng.random((40, 48)))
    with caplog.at_level("INFO", "gpuvision.compile"):
        for function in FAMILIES:
            function(rng.random((67, 131)))
    assert not caplog.messages


@pytest.mark.slow
def test_byte_offsets_past_two_gigabytes():
    image = np.zeros((33_000, 16_384), np.uint8)  # its result has 2.16e9 bytes
    image[-2, -2] = 9
    result = gv.filters.box(image, 3)
    assert (result[-3:, -3:] == 1).all()
    assert np.count_nonzero(result[::1000]) == 0


def test_import_starts_no_runtime_and_loads_nothing_heavy():
    script = "import sys, gpuvision; print(*{name.split('.')[0] for name in sys.modules})"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert "gpuvision" in loaded.split()
    assert not {"scipy", "pyopencl", "cupy", "dask", "PIL"} & set(loaded.split())
