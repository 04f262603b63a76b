"""Each of the self-test's cases, on each device."""

import pytest

import gpuvision as gv
from gpuvision._selftest.case import all_cases, difference


@pytest.mark.parametrize("case", all_cases(), ids=lambda case: case.name)
def test_matches_the_reference_and_repeats_its_bits(device, case):
    result = case.run()
    with gv.use("numpy"):
        assert difference(result, case.run()) <= case.tolerance
    if not device.emulated:  # a simulator is slow, and reports races itself
        assert difference(case.run(), result) == 0
