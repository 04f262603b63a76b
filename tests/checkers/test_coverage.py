"""The checkers run the self-test, and so does a user with a real GPU, so it must leave no kernel out."""

import pytest

from gpuvision._selftest.case import all_cases
from tests import devices
from tests.checkers import programs


@pytest.mark.slow
@pytest.mark.parametrize("name", ["opencl", "opencl-gpu-schedule"])
def test_the_selftest_launches_every_kernel(name, monkeypatch):
    def recording(source, kernel, groups, args):
        launched.add((source.files[-1], kernel))
        launch(source, kernel, groups, args)

    with devices.opened(name) as device:
        launch, launched = device.launch, {("dialect/probe.cl", "probe")}
        monkeypatch.setattr(device, "launch", recording)
        for case in all_cases():
            case.run()
    variants = [source for file in programs.FILES for source in programs.sources(file, device.limits)]
    declared = {(source.files[-1], kernel) for source in variants for kernel in programs.kernels(source)}
    assert not declared - launched, sorted(declared - launched)
