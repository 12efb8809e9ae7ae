"""Pick lists and operating characteristics, against sums done here in exact arithmetic."""

import hashlib
import os
from decimal import Decimal, localcontext
from fractions import Fraction
from math import comb, exp, factorial, pi, sqrt
from pathlib import Path

import pytest
from programs import run

HUGE = 2_000_000_000
REFERENCE = Path(__file__).resolve().parents[3] / "shared/reference/sampling/README.md"


def ask_all(questions):
    probe = Path(os.environ["OQC_BUILD_DIR"], "tests/catalogue/sampling-probe")
    text = "".join(" ".join(map(str, question)) + "\n" for question in questions)
    lines = run(probe, input=text).stdout.splitlines()
    assert len(lines) == len(questions)
    return [[float(word) for word in line.split()] for line in lines]


def ask(*question):
    return ask_all([question])[0][0]


def close(value, rel=1e-11):
    return pytest.approx(float(value), rel=rel, abs=1e-29)


def binomial(n, reject, p):
    return sum(comb(n, d) * p**d * (1 - p) ** (n - d) for d in range(reject))


def hypergeometric(lot, n, bad, d):
    return Fraction(comb(bad, d) * comb(lot - bad, n - d), comb(lot, n))


def isolated(lot, n, reject, bad):
    return sum(hypergeometric(lot, n, bad, d) for d in range(reject))


def shuffle(seed, lot, count):
    entries = {}
    for i in range(count):
        digest = hashlib.sha256(f"oqc-pick:{seed}:{i}".encode()).digest()
        j = i + int.from_bytes(digest, "big") % (lot - i)
        entries[i], entries[j] = entries.get(j, j), entries.get(i, i)
    return [entries[i] for i in range(count)]


def test_picks_follow_the_stated_method():
    cases = [(seed, lot, min(lot, 200)) for seed in (0, 1, 20260101, 2**32 - 1)
             for lot in (1, 2, 7, 200, 1350, HUGE, 2**32 - 1)]
    assert ask_all([("pick", *case) for case in cases]) == [shuffle(*case) for case in cases]


def test_published_chances():
    if not REFERENCE.exists():
        pytest.skip("the sampling reference is not beside the source tree")
    section = REFERENCE.read_text().split("\n## 9.")[1].split("\n## ")[0]
    rows = [line.split("|")[1:6] for line in section.splitlines() if "% |" in line]
    assert len(rows) >= 9
    for n, accept, percent, _, chance in rows:
        quality = float(percent.strip(" %")) / 100
        found = ask("accept", 10000, int(n), int(accept) + 1, 0, quality)
        assert found == pytest.approx(float(chance), abs=5e-6)


def test_binomial_is_exact():
    cases = [(n, reject, Fraction(per_mille, 1000))
             for n, reject in [(2, 1), (2, 2), (32, 2), (80, 3), (315, 22), (2000, 22)]
             for per_mille in (0, 1, 10, 65, 300, 999, 1000)]
    found = ask_all([("accept", 5000, n, reject, 0, float(p)) for n, reject, p in cases])
    assert [chance for chance, in found] == [close(binomial(*case)) for case in cases]


@pytest.mark.parametrize("lot, n, reject", [
    (2, 1, 1), (8, 8, 1), (9, 8, 2), (20, 1, 1), (50, 20, 1), (60, 50, 4), (90, 90, 3),
    (150, 13, 11), (280, 32, 2), (600, 40, 1),
])
def test_every_quality_of_an_isolated_lot(lot, n, reject):
    plan = (lot, n, reject, 1)
    chances = [isolated(lot, n, reject, bad) for bad in range(lot + 1)]
    found = ask_all([("accept", *plan, bad / lot) for bad in range(lot + 1)])
    assert [chance for chance, in found] == list(map(close, chances))

    for percent in (95, 50, 10):
        worst = max(bad for bad in range(lot + 1) if chances[bad] >= Fraction(percent, 100))
        assert ask("quality", *plan, percent / 100) == worst / lot

    outgoing = [sum((bad - d) * hypergeometric(lot, n, bad, d) for d in range(reject)) / lot
                for bad in range(lot + 1)]
    aoql, at = ask_all([("aoql", *plan)])[0]
    assert aoql == close(max(outgoing)) == float(outgoing[round(at * lot)])


@pytest.mark.parametrize("n", [2, 20, 2000, 5_000_000])
def test_accept_on_zero_has_a_closed_form(n):
    for pa in (0.95, 0.5, 0.1):
        assert ask("quality", HUGE, n, 1, 0, pa) == close(1 - pa ** (1 / n), 1e-7)
    aoql, at = ask_all([("aoql", HUGE, n, 1, 0)])[0]
    assert at == close(1 / (n + 1), 1e-6)
    assert aoql == close((n / (n + 1)) ** n / (n + 1) * (1 - n / HUGE), 1e-8)


def test_samples_of_millions():
    n, reject, p = 3_000_000, 19_501, Decimal("0.0065")
    with localcontext() as context:
        context.prec = 40
        term, total = (1 - p) ** n, 0
        for d in range(reject):
            total += term
            term *= (n - d) * p / ((d + 1) * (1 - p))
    assert ask("accept", n, n, reject, 0, p) == close(total, 1e-10)
    # By symmetry, a half and half of the middle term.
    assert ask("accept", HUGE, HUGE, HUGE // 2 + 1, 0, 0.5) == close(0.5 + 1 / sqrt(2 * pi * HUGE))


def test_a_huge_isolated_lot():
    assert ask("accept", HUGE, 1250, 15, 1, 0.01) == close(isolated(HUGE, 1250, 15, HUGE // 100))
    assert ask("aoql", HUGE, 1250, 15, 1) == close(ask("aoql", HUGE, 1250, 15, 0), 1e-5)


def test_more_defects_than_units_is_poisson():
    expected = sum(exp(-20) * 20**d / factorial(d) for d in range(31))
    for alone in (0, 1):
        assert ask("accept", 8, 2, 31, alone, 10) == close(expected)
        assert ask("quality", 8, 2, 31, alone, expected) == close(10, 1e-9)
