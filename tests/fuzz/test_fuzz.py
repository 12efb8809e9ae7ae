"""CI's short run of each fuzz target: its seeds, its old findings, and some seeded mutations."""

import os
import re
from pathlib import Path

import pytest

from programs import run

FUZZER = Path(os.environ["OQC_BUILD_DIR"], "tests/fuzz/oqc-fuzz")
# The runs, and the edges that they must reach: a target whose seeds are refused tests nothing.
TARGETS = {
    "profile": (200, 500), "fixture": (300, 250), "dialect": (40, 330), "lab-test": (500, 200),
    "table": (250, 600), "lot-list": (100, 700), "words": (2000, 200), "console": (60, 1100),
    "scpi": (60, 300), "usbtmc": (3000, 45), "chamber": (1000, 280), "light-meter": (2000, 70),
}


def test_every_target_is_run():
    assert run(FUZZER).stdout.split() == list(TARGETS)


@pytest.mark.parametrize("target", TARGETS)
def test_target(target):
    runs, edges = TARGETS[target]
    log = run(FUZZER, target, "corpus", "-seed=1", f"-runs={runs}", errors="replace").stderr
    assert int(re.search(r"DONE +cov: (\d+)", log)[1]) >= edges
