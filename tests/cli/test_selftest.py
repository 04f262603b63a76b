import numpy as np
import pytest

import gpuvision as gv
from gpuvision._cli import main, selftest
from gpuvision._selftest import filters
from gpuvision._selftest.case import Case


@pytest.fixture
def report(monkeypatch, capsys):
    def run(*cases, options=()):
        monkeypatch.setattr(selftest, "all_cases", lambda: cases)
        with pytest.raises(SystemExit) as ending:
            main(["selftest", *options])
        return ending.value.code, "".join(capsys.readouterr())

    return run


def test_a_pass_names_the_device_and_its_driver(device, report):
    status, text = report(*filters.CASES[:2])
    assert status == 0
    assert all(part in text for part in (device.name, device.driver, gv.__version__, "2 passed, 0 failed"))


def _raises():
    raise gv.DeviceError("\n".join(["a long log"] * 1000))


@pytest.mark.parametrize(
    ("results", "finding"),
    [
        ([1.0, 1.1, 1.1], "differs from the reference"),
        ([1.0, np.nan, np.nan], "differs from the reference"),
        ([1.0, 1.0, 1.00001], "two runs differ"),
        ([1.0], "StopIteration"),
    ],
)
def test_a_fault_is_reported_and_the_other_cases_still_run(report, results, finding):
    faulty = Case("faulty", iter(results).__next__, 1e-3)
    status, text = report(faulty, filters.CASES[0], options=["--device", "numpy"])
    assert status == 1
    assert finding in text
    assert "1 passed, 1 failed" in text


def test_a_compilers_log_is_cut_short(report):
    assert report(Case("faulty", _raises), options=["--device", "numpy"])[1].count("a long log") < 20


def test_a_missing_device_is_not_replaced(report):
    status, text = report(options=["--device", "opencl:99"])
    assert status == 1
    assert "'opencl:99' is not available" in text
