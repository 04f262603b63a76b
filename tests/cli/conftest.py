import numpy as np
import pytest

import gpuvision as gv


@pytest.fixture
def photo(tmp_path, monkeypatch):
    """A grey picture, saved as photo.png in an otherwise empty working folder. Commands run on NumPy."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GPUVISION_DEVICE", "numpy")
    rows, columns = np.mgrid[:48, :64]
    disk = np.hypot(rows - 22, columns - 30) < 14
    image = (60 + 120 * disk + np.random.default_rng(0).normal(0, 6, disk.shape)).astype(np.uint8)
    gv.io.write("photo.png", image)
    return image
