"""The cases of `gpuvision bench` under pytest-benchmark: ``pytest benchmarks -k gaussian``.

They run on the current device, which GPUVISION_DEVICE chooses. Each case is a group with its peers.
"""

import pytest

import gpuvision as gv
from gpuvision._bench.timing import check, peer_clock
from gpuvision._selftest.case import all_cases

CASES = all_cases("gpuvision._bench")
PAIRS = [pytest.param(case, peer, id=f"{case.name}-{peer.name}") for case in CASES for peer in case.peers]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_gpuvision(benchmark, case):
    device, image = gv.get_device(), case.make(case.shape)
    benchmark.group = case.name
    benchmark.extra_info.update(device=device.name, compile_seconds=check(case, device))
    benchmark(case.run, image)  # NumPy out, so the device has finished


@pytest.mark.parametrize(("case", "peer"), PAIRS)
def test_peer(benchmark, case, peer):
    if peer.seconds:
        pytest.skip(f"{peer.name} times itself; `gpuvision bench` shows it")
    clock = peer_clock(peer, case.make(case.shape), gv.get_device())
    if clock is None:
        pytest.skip(f"{peer.needs} cannot run here")
    benchmark.group = case.name
    benchmark.pedantic(clock, rounds=3)
