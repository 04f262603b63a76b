"""Streams generated scenes from a file to texture maps in a file, and reports time and peak memory.

    python benchmarks/streaming.py FOLDER [--sides 2000 20000] [--memory 2GB]

A side of 20,000 needs 8.4 GB in FOLDER for a moment. Linux only, for the way that the peak is read.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time

# A child's peak starts at its parent's, so this process imports nothing large.
MAKE_SCENE = """
import sys, dask.array, gpuvision as gv
side = int(sys.argv[2])
patch = gv.data.texture_mosaic((1000, 1000)).image.clip(0, 255).astype("uint8")
gv.io.write(sys.argv[1], dask.array.tile(dask.array.from_array(patch), (-(-side // 1000),) * 2)[:side, :side])
"""


def measure(side, folder, memory):
    """Seconds on the clock, seconds of processor time, and the peak in bytes, of the whole process."""
    with tempfile.TemporaryDirectory(dir=folder) as place:
        scene, maps = os.path.join(place, "scene.tif"), os.path.join(place, "maps.tif")
        subprocess.run([sys.executable, "-c", MAKE_SCENE, scene, str(side)], check=True)
        line = [sys.executable, "-m", "gpuvision", "texture", scene, "-o", maps, "--memory", memory]
        start = time.perf_counter()
        _, status, usage = os.wait4(os.posix_spawn(sys.executable, line, os.environ), 0)
        if status:
            sys.exit(f"the command failed at a side of {side}")
        return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder")
    parser.add_argument("--sides", type=int, nargs="+", default=[2000, 20000])
    parser.add_argument("--memory", default="2GB")
    options = parser.parse_args()
    measure(2000, options.folder, options.memory)  # compiles the kernels
    print("| side | seconds | ns a pixel | processor ns a pixel | peak MB |\n|---|---|---|---|---|")
    for side in options.sides:
        clock, processor, peak = measure(side, options.folder, options.memory)
        each = 1e9 / side**2
        print(f"| {side:,} | {clock:.1f} | {clock * each:.0f} | {processor * each:.0f} | {peak / 1e6:.0f} |")


if __name__ == "__main__":
    main()
