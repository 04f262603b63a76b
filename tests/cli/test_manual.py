import os
import re
import shlex
from pathlib import Path

import numpy as np
import pytest

import gpuvision as gv
from tests.cli.running import run

DOCS = Path(__file__).parents[2] / "docs"


@pytest.mark.parametrize("page", ["command-line.md", "streaming.md"])
def test_the_commands_in_the_manual_run(photo, page):
    """But for those that need a cluster, which `test_streaming` has."""
    os.mkdir("scans")
    for name in ("photo.jpg", "scans/1.tif", "scans/2.png", "scene.tif", "scene.zarr"):
        gv.io.write(name, np.dstack([photo] * 3))
    lines = re.findall(r"^gpuvision (?!.*--scheduler)(.*)", (DOCS / page).read_text("utf-8"), re.MULTILINE)
    assert lines
    for line in lines:
        outcome = run(*shlex.split(line))
        assert outcome.status == 0, (line, outcome.err)
