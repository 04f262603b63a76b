import os
from pathlib import Path

import hypothesis
import numpy as np
import pytest

from tests import devices

hypothesis.settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=25,
    suppress_health_check=list(hypothesis.HealthCheck),
)
hypothesis.settings.load_profile("seeded")


def pytest_generate_tests(metafunc):
    if "device" in metafunc.fixturenames:
        names = metafunc.config.getoption("devices")
        metafunc.parametrize("device", names.split(",") if names else devices.DEFAULT, indirect=True)


@pytest.fixture
def device(request):
    """Runs the test once on each device, as the current one."""
    with devices.opened(request.param) as current:
        yield current


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture(scope="session")
def public_data():
    """The folder of public data sets, which are not part of the project."""
    folder = os.environ.get("GPUVISION_TEST_DATA")
    if not folder:
        pytest.skip("GPUVISION_TEST_DATA is not set")
    return Path(folder)
