"""oqc trend on a small history whose figures are worked by hand, and on the demo's lots."""

import pytest
from history import History
from programs import TW, make_empty_database, oqc, oqc_json
from pytest import approx


@pytest.fixture
def history(monkeypatch):
    monkeypatch.setenv("TZ", "UTC")
    assert "No lot has been inspected" in oqc("trend").stdout
    make_empty_database()
    lots = History("t.db")
    # Stored first, but inspected second.
    lots.add_lot("B", supplier="Beta", station="west", at="2026-03-31T23:30:00.000Z")
    lots.add_try(1, "pass", 0.007)
    lots.add_try(2, "pass", 0.009)
    lots.add_try(2, "fail", 0.5, number=2, defects=["retest-only"], voided=True)

    lots.add_lot("A", supplier="Alpha", verdict="rejected")
    lots.add_try(1, "fail", 0.008, defects=["spot", "spot", "line"])
    lots.add_try(1, "pass", 0.5, number=2)
    lots.add_try(2, "fail", 0.5, defects=["voided"], voided=True)
    lots.add_try(2, "pass", 0.010, number=2)
    lots.add_try(3, "error", 0.5)
    lots.add_try(3, "fail", 0.009, number=2, defects=["spot"])
    lots.add_try(3, "aborted", 0.5, number=3)
    lots.add_try(4, "incomplete", 0.5)

    lots.add_lot("A-R", supplier="Alpha", resubmits="A")
    lots.add_try(1, "fail", 0.5, defects=["resubmitted"])
    lots.add_lot("SIM", simulated=1)
    lots.add_try(1, "fail", 0.5, defects=["simulated"])
    lots.add_lot("UNTOUCHED", verdict="open")
    lots.save()


def test_yield_counts_first_and_last_verdicts(history):
    trend = oqc_json("trend")
    assert [trend[name] for name in ("lots", "rejected", "resubmissions", "other_lots")] == [
        2, 1, 1, 1]
    assert (trend["first_pass_yield"], trend["final_yield"]) == approx((3 / 5, 4 / 5))
    assert trend["lot_acceptance"] == 0.5

    part, = trend["modules"]
    assert [(row["supplier"], row["units"]) for row in part["suppliers"]] == [
        ("Alpha", 3), ("Beta", 2)]
    assert [(point["label"], point["value"]) for point in part["p"]["points"]] == [
        ("A", approx(2 / 3)), ("B", 0)]
    assert [(row["defect"], row["units"], row["cumulative"]) for row in part["pareto"]] == [
        ("spot", 2, approx(2 / 3)), ("line", 1, 1)]


def test_measurements_take_first_verdicts(history):
    icc, = oqc_json("trend", "--step", "ICC")["modules"][0]["measurements"]
    assert [(point["label"], point["value"]) for point in icc["individuals"]["points"]] == [
        ("A #1", 0.008), ("A #2", 0.010), ("A #3", 0.009), ("B #1", 0.007), ("B #2", 0.009)]
    assert [point["value"] for point in icc["xbar"]["points"]] == approx([0.009, 0.008])
    assert icc["capability"]["ppk"] == approx((0.0086 - 0.004) / (3 * 1.3e-6 ** 0.5))
    assert "mean 8.60 mA" in oqc("trend", "--step", "icc").stdout


def test_a_period_may_begin_within_a_lot(monkeypatch):
    monkeypatch.setenv("TZ", "UTC")
    make_empty_database()
    lots = History("t.db")
    lots.add_lot("A")
    lots.add_try(1, "pass", 0.007, steps=("icc", "early"))
    lots.at = "2026-03-03T00:00:00.000Z"
    lots.add_try(2, "pass", 0.008, steps=("ici", "icc"))
    lots.add_try(3, "pass", 0.009)
    lots.save()
    part, = oqc_json("trend", "--from", "2026-03-03")["modules"]
    assert {row["step"]: row["capability"]["n"] for row in part["measurements"]} == {
        "icc": 2, "ici": 1}
    icc, = oqc_json("trend", "--from", "2026-03-03", "--step", "icc")["modules"][0]["measurements"]
    assert [(point["label"], point["value"]) for point in icc["individuals"]["points"]] == [
        ("A #2", 0.008), ("A #3", 0.009)]


@pytest.mark.parametrize("options, zone, units", [
    (["--supplier", " alpha"], "UTC", 3),
    (["--station", "West"], "UTC", 2),
    (["--module", "p1"], "UTC", 5),
    (["--module", "P2"], "UTC", 0),
    (["--from", "2026-03-03"], "UTC", 2),
    (["--from", "2026-03-02", "--to", "2026-03-02"], "UTC", 3),
    (["--to", "2026-03-31"], "UTC", 5),
    (["--to", "2026-03-31"], "CST-8", 3),
    (["--simulated"], "UTC", 1),
])
def test_filters(history, monkeypatch, options, zone, units):
    monkeypatch.setenv("TZ", zone)
    assert oqc_json("trend", *options)["units"] == units


@pytest.mark.parametrize("options, message", [
    (["--from", "1.3.2026"], "like 2026-03-31"),
    (["--to", "2026-02-30"], "not a date"),
    (["--from", "2026-03-02", "--to", "2026-03-01"], "after --to"),
    (["--step", "volts"], "one of icc"),
])
def test_refusals(history, options, message):
    assert message in oqc("trend", *options, status=2).stderr


def test_unlike_measurements_are_not_pooled(history):
    lots = History("t.db")
    for name, options, limits in [
        ("C", {"part": "P2"}, (0.004, 0.015)),
        ("D", {"supply": "pump"}, (0.004, 0.015)),
        ("E", {}, (None, 0.015)),
    ]:
        lots.add_lot(name, at="2026-05-01T00:00:00.000Z", **options)
        lots.add_try(1, "pass", 0.012, limits=limits)
    lots.save()
    parts = oqc_json("trend")["modules"]
    assert [sorted(m["capability"]["n"] for m in part["measurements"]) for part in parts] == [
        [1, 1, 5], [1]]
    assert "icc (pump)" in oqc("trend").stdout


def test_demo_lots_are_kept_apart():
    oqc("demo", "--module", TW, "--lot-size", "8", "--fault", "8:icc=20", status=1)
    assert "only simulated lots" in oqc("trend").stdout
    assert oqc_json("trend")["first_pass_yield"] is None
    assert oqc_json("trend", "--simulated")["first_pass_yield"] == 7 / 8
    assert "SIMULATED" in oqc("trend", "--simulated").stdout
