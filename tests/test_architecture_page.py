"""The operation that docs/architecture.md walks through."""

import re
from pathlib import Path

import numpy as np

from gpuvision._backends import source
from gpuvision._core import program
from tests.tiling import tiled


def test_the_worked_example(device, rng, monkeypatch):
    page = (Path(__file__).parents[1] / "docs" / "architecture.md").read_text(encoding="utf-8")
    blocks, read, module = dict(re.findall(r"```(\w+)\n(.*?)```", page, re.DOTALL)), source.read, {}
    for reader in (source, program):
        monkeypatch.setattr(reader, "read", lambda name: blocks["c"] if "rise" in name else read(name))
    exec(blocks["python"], module)
    image = rng.integers(0, 256, (9, 40, 3), np.uint8)
    expected = image.astype(int) - np.roll(image, 1, axis=1)
    np.testing.assert_array_equal(tiled(lambda x: module["rise"](x, mode="wrap"), image, 20), expected)
