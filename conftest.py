"""What the tests and the docstrings' examples share."""

import numpy as np
import pytest

import gpuvision as gv


def pytest_addoption(parser):
    parser.addoption(
        "--devices", help="comma-separated devices for the tests to run on; see tests/devices.py"
    )


@pytest.fixture(autouse=True, scope="session")
def _names_for_examples(doctest_namespace):
    doctest_namespace.update(gv=gv, np=np)
