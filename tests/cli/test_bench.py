import json

import numpy as np
import pytest

import gpuvision as gv
from gpuvision._bench.case import Case, Peer, photograph
from gpuvision._bench.timing import measure
from tests.cli.running import run


def test_prints_and_stores_ratios(tmp_path):
    outcome = run("bench", "--only", "GAUSSIAN, σ 2", "--scale", 0.05, "--json", tmp_path / "out.json")
    assert "× OpenCV" in outcome.out
    (case,) = json.loads((tmp_path / "out.json").read_text())["cases"]
    assert case["shape"] == [205, 205]
    assert case["peers"][0]["ratio"] == pytest.approx(case["peers"][0]["seconds"] / case["seconds"])


def test_unknown_case_lists_the_known_ones():
    outcome = run("bench", "--only", "nonesuch")
    assert outcome.status == 1
    assert "isef" in outcome.err


def test_a_wrong_result_is_not_timed(rng):
    case = Case("noise", lambda a: a + np.float32(rng.random()), [], photograph)
    with pytest.raises(ArithmeticError, match="differs from the reference"):
        measure(case, gv.get_device("numpy"))


def test_missing_peers_are_left_out_and_memory_is_counted(device):
    peers = [Peer("absent", "no_such_module", None), Peer("program", "", lambda *_: 2.0, seconds=True)]
    case = Case("box", lambda a: gv.filters.box(a, 3), peers, photograph, (200, 300))
    timing = measure(case, device, budget=0.001)
    assert [(peer.name, peer.seconds) for peer in timing.peers] == [("program", 2.0)]
    assert 1 <= timing.peak_bytes / (200 * 300 * 4) < 2.1
