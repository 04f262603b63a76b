import concurrent.futures
import os
import socket
import subprocess
import sys
import time

import distributed
import numpy as np
import pytest
import tifffile

import gpuvision as gv
from gpuvision._cli import inputs, streaming
from tests.cli.running import run
from tests.io.geotiff import geotags, write_geotiff

TINY = "1MB"  # makes the chunks as small as they go


@pytest.fixture
def scene(photo):
    """Lighter towards one corner, so that a chunk's own range or threshold would show."""
    image = np.tile(photo, (7, 9)) * np.linspace(0.3, 1, 576) * np.linspace(0.5, 1, 336)[:, None]
    write_geotiff("scene.tif", image.astype(np.uint8), tile=(64, 64), compression="zlib")
    return image.astype(np.uint8)


def assert_streams_alike(line, output, source="scene.tif", tolerance=0):
    command, *options = line.split()
    whole = run(command, source, "-o", f"whole_{output}", *options)
    streamed = run(command, source, "-o", output, *options, "--memory", TINY)
    assert (whole.status, streamed.status, streamed.out) == (0, 0, whole.out), streamed.err
    assert "smallest chunks" in streamed.err
    expected = gv.io.read(f"whole_{output}")
    np.testing.assert_allclose(gv.io.read(output), expected, tolerance, tolerance, strict=True)


@pytest.mark.parametrize(
    ("line", "output", "tolerance"),
    [
        ("filter --sigma 3", "a.zarr", 1e-5),
        ("edges", "a.tif", 0),
        ("edges --method gradient", "a.npy", 1e-5),
        ("texture --features contrast,mean --window 5 --step 3", "a.tif", 1e-4),
        ("threshold", "a.tif", 0),
        ("threshold --method multi_otsu", "a.png", 0),
        ("threshold --method sauvola", "a.tif", 0),
        ("morph --footprint disk:4", "a.tif", 0),
        ("color --method quantize --colors 4", "a.tif", 0),
    ],
)
@pytest.mark.filterwarnings("default:.*does not keep the georeferencing")
def test_streaming_gives_the_same(scene, line, output, tolerance):
    assert_streams_alike(line, output, tolerance=tolerance)
    if output == "a.tif":
        assert geotags(output) == geotags(f"whole_{output}") != {}
        with tifffile.TiffFile(output) as tiff:
            assert tiff.pages[0].is_tiled


def test_zarr_in_and_out_with_colour_and_pages(scene):
    gv.io.write("in.zarr", np.stack([np.dstack([scene, scene // 2, ~scene])] * 2))
    assert_streams_alike("filter --method median", "a.zarr", "in.zarr")


def test_missing_pixels(scene):
    write_geotiff("scene.tif", scene, nodata=int(scene[0, 0]))
    assert_streams_alike("texture --features mean --window 3", "a.tif", tolerance=1e-4)


def test_a_border_without_data_makes_no_edges(scene):
    rows, columns = np.indices(scene.shape)
    outside = rows + columns > 520
    write_geotiff("scene.tif", np.where(outside, 0, scene), nodata=0)
    assert "filled in" in run("edges", "scene.tif", "-o", "a.tif", "--high", "15", "--memory", TINY).err
    found, expected = gv.io.read("a.tif"), gv.edges.canny(scene, high=15) & ~outside
    assert not found[outside].any()
    assert (found != expected).sum() < 0.05 * expected.sum()


def test_what_cannot_tile_says_so_or_runs_whole(scene):
    line = ["filter", "scene.tif", "-o", "a.tif", "--method", "log_spectrum", "--memory"]
    assert "log_spectrum cannot run in tiles" in run(*line, TINY).err
    assert not os.path.exists("a.tif")
    assert run(*line, "1GB") == (0, "", "")
    np.testing.assert_array_equal(gv.io.read("a.tif"), gv.fourier.log_spectrum(scene))


def test_too_large_a_file_points_to_streaming(photo):
    np.lib.format.open_memmap("huge.npy", "w+", np.uint8, (50_000, 50_000))  # sparse on disk
    assert "--memory" in run("edges", "huge.npy", "-o", "a.tif").err
    picture = inputs.load("huge.npy", chunks=50_000)

    def side(sigma, memory):
        return streaming.Demand(picture, [gv.filters.gaussian(picture.image, sigma)]).largest_side(memory)

    assert side(2, 700e6) < side(2, 2e9)
    assert side(100, 800e6) < side(2, 800e6)


@pytest.mark.parametrize(("text", "size"), [("2GB", 2e9), ("1.5 GiB", 1.5 * 2**30), ("512m", 512e6)])
def test_sizes(text, size):
    assert streaming.parse_size(text) == size


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak as Linux reports it")
def test_the_peak_stays_under_the_limit(photo):
    gv.io.write("scene.tif", np.tile(photo, (200, 150)))  # 92 million pixels, and 740 MB of results
    line = [sys.executable, "-m", "gpuvision", "edges", "scene.tif", "-o", "a.npy", "-m", "gradient"]
    # A child's peak starts at its parent's, so a small process stands between.
    measure = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    peak = subprocess.check_output(
        [sys.executable, "-c", measure, *line, "--memory", "600MB", "--device", "cpu"]
    )
    assert os.path.getsize("a.npy") > 600e6 > 1024 * int(peak)
    os.remove("a.npy")


def test_a_scheduler_that_is_not_there(photo, monkeypatch):
    monkeypatch.setattr(streaming, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unanswered.getsockname()[1]}"
        outcome = run("edges", "photo.png", "-o", "a.tif", "--scheduler", address)
    assert outcome.status == 1
    assert outcome.err.startswith(f"error: cannot reach a Dask scheduler at {address}")


@pytest.fixture
def cluster(tmp_path_factory):
    """A scheduler on loopback and two worker processes, which nothing restarts."""
    with distributed.LocalCluster(
        n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0", processes=True
    ) as found:
        line = [sys.executable, "-m", "distributed.cli.dask_worker", found.scheduler_address]
        line += ["--no-nanny", "--nthreads", "1", "--host", "127.0.0.1", "--no-dashboard"]
        line += [
            "--dashboard-address",
            "127.0.0.1:0",
            "--local-directory",
            tmp_path_factory.mktemp("workers"),
        ]
        own_device = {**os.environ, "GPUVISION_DEVICE": "cpu"}
        workers = [subprocess.Popen(line, stderr=subprocess.DEVNULL, env=own_device) for _ in range(2)]
        try:
            with distributed.Client(found, set_as_default=False) as client:
                client.wait_for_workers(2, timeout=120)
            yield found, workers
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


@pytest.mark.slow
def test_a_cluster_gives_the_same_also_when_a_worker_dies(cluster, scene, monkeypatch):
    found, workers = cluster
    options = ["--features", "contrast,entropy", "--window", "5"]
    monkeypatch.delenv("GPUVISION_DEVICE")
    write_geotiff("scene.tif", np.tile(scene, (4, 3)), tile=(256, 256))
    assert run("texture", "scene.tif", "-o", "whole.tif", *options, "--device", "cpu").status == 0
    options += ["--scheduler", found.scheduler_address, "--memory", TINY]
    outcome = run("texture", "scene.tif", "-o", "both.tif", *options)
    assert outcome.status == 0, outcome.err
    np.testing.assert_allclose(gv.io.read("both.tif"), gv.io.read("whole.tif"), 1e-4, 1e-4)

    def kill_midway():
        """Once a fifth of the file is there. Returns the share that was."""
        full = os.path.getsize("both.tif")
        while not os.path.exists("one.tif") and time.monotonic() < deadline:
            written = sum(each.stat().st_size for each in os.scandir() if each.name.endswith(".part"))
            if written > full / 5:
                workers[0].kill()
                return written / full
            time.sleep(0.002)
        return 1

    deadline = time.monotonic() + 120
    with concurrent.futures.ThreadPoolExecutor() as pool:
        killing = pool.submit(kill_midway)
        outcome = run("texture", "scene.tif", "-o", "one.tif", *options)
    assert outcome.status == 0, outcome.err
    assert killing.result() < 0.9
    assert len(found.scheduler.workers) == 1
    np.testing.assert_array_equal(gv.io.read("one.tif"), gv.io.read("both.tif"))
