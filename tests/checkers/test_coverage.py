"""The checkers run the self-test, and so does a user with a real GPU, so it must leave no kernel out."""

import functools

import pytest

from gpuvision._selftest.case import all_cases
from tests import devices
from tests.checkers import programs


@functools.cache
def launched_on(name):
    launched = set()
    with devices.opened(name) as device, pytest.MonkeyPatch.context() as patch:
        launch = device.launch

        def recording(source, kernel, groups, args):
            launched.add((source.files[-1], kernel))
            launch(source, kernel, groups, args)

        patch.setattr(device, "launch", recording)
        for case in all_cases():
            case.run()
    return launched


@pytest.mark.parametrize("file", [file for file in programs.FILES if file != "dialect/probe.cl"])
@pytest.mark.parametrize("name", ["opencl", "opencl-gpu-schedule"])
def test_the_selftest_launches_every_kernel(name, file):
    with devices.opened(name) as device:
        declared = {
            kernel for source in programs.sources(file, device.limits) for kernel in programs.kernels(source)
        }
    assert {kernel for kernel in declared if (file, kernel) not in launched_on(name)} == set()
