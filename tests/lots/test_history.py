"""Switching, from whole lots inspected on the virtual bench."""

import shlex

from programs import RGS, oqc, oqc_json, query, write_profile
from station import (MAJOR, MINOR, VIRTUAL, engineer, inspect, open_lot, refused, run_lot,
                     set_up_station, severities)

SOURCE = ("--module", "MINE", "--supplier", "Acme", "--simulated")
ACME = ("--supplier", "Acme")
PLANS = {"normal": (80, 1, 2), "tightened": (125, 1, 2), "reduced": (32, 0, 2)}


def standing():
    return oqc_json("severity", "show", *SOURCE)["standings"][0]


def test_a_history_from_normal_to_discontinuation():
    set_up_station()
    lots = []

    def run_lots(severity, defectives):
        """A digit for each lot: how many of its units have a major defect."""
        for count in map(int, defectives):
            assert standing()["severity"] == severity
            name = f"L{len(lots) + 1}"
            open_lot(name, *ACME)
            faults = [f"{unit + 1}:{MAJOR}" for unit in range(count)]
            plan = inspect(name, "rejected" if count == 2 else "accepted",
                           *faults)["classes"]["major"]
            assert plan["severity"] == severity
            assert (plan["sample_size"], plan["accept"], plan["reject"]) == PLANS[severity]
            lots.append(plan)

    run_lots("normal", "2" "0000" "2" "000" "2")
    run_lots("tightened", "00" "2" "00001")
    assert "2 of 5 lots in a row were rejected on normal (L6 and L10)" in lots[10]["why"]
    run_lots("normal", "010000000")
    assert "accepted on tightened (the last was L18)" in lots[18]["why"]
    assert "9 lots in a row" in refused("severity", "set", "reduced", "--class", "major", *SOURCE)
    run_lots("normal", "0")
    assert standing()["offered"] == "reduced"
    run_lots("normal", "0")
    assert "may consent to reduced" in lots[-1]["why"]

    engineer("severity", "set", "reduced", "--class", "major", *SOURCE, reason="steady output")
    run_lots("reduced", "01")
    assert "Mei ordered it (steady output)" in lots[-1]["why"]
    assert "UNVERIFIED: the limit numbers" in oqc("report", "L31").stdout
    run_lots("normal", "22")
    assert "L31 had more defectives than Ac" in lots[-1]["why"]
    run_lots("tightened", "2022002" "2")

    assert standing()["severity"] == "discontinued"
    message = oqc("lot", "open", "L42", "--module", "MINE", "--size", 810, "--operator", "Ann",
                  *ACME, *VIRTUAL, status=2).stderr
    assert "5 lots were rejected on tightened (the last was L41)" in message
    assert "resumes on tightened" in refused("severity", "set", "normal", *SOURCE)
    engineer(*shlex.split(message.split("resumes it: oqc")[1]), reason="new bonder")
    run_lots("tightened", "0")

    assert query("SELECT DISTINCT severity FROM qa_lot_classes WHERE class = 'minor'") == [
        ("normal",)]
    assert oqc_json("db", "verify")["ok"]


def test_each_part_supplier_class_and_bench_has_its_own_history():
    set_up_station()
    for name in ("A", "B"):
        open_lot(name, *ACME, size=100)
        inspect(name, "rejected", f"1:{MINOR}")
    assert severities(open_lot("same", "--supplier", "ＡＣＭＥ.\u3000")) == ["normal", "tightened"]
    assert severities(open_lot("other supplier", "--supplier", "Best")) == ["normal"] * 2
    assert severities(open_lot("other part", *ACME, module="TW-OL069S1")) == ["normal"] * 2
    real = oqc_json("lot", "open", "real", "--module", "MINE", "--size", 9, "--operator", "A",
                    *ACME)
    assert severities(real) == ["normal"] * 2
    assert severities(inspect("real", "accepted")) == ["normal", "tightened"]


def test_a_plan_follows_the_history_until_the_first_unit_and_then_stays():
    set_up_station()
    open_lot("early")
    open_lot("begun")
    open_lot("stopped")
    oqc("inspect", "stopped", *VIRTUAL, "--judge", "prompt", input="\nq\n", status=4)
    oqc("inspect", "begun", *VIRTUAL, "--judge", "prompt", input="\np\np\nq\n", status=4)
    before = oqc_json("lot", "picks", "early")["picks"]
    run_lot("A", "rejected")
    run_lot("B", "rejected")
    after = oqc_json("lot", "picks", "early")["picks"]
    assert (len(before), len(after), after[:80]) == (80, 125, before)
    assert severities(inspect("early", "accepted")) == ["tightened", "normal"]
    assert severities(inspect("stopped", "accepted")) == ["tightened", "normal"]
    assert severities(inspect("begun", "accepted")) == ["normal", "normal"]


def test_only_first_submissions_count_and_a_concession_undoes_nothing():
    set_up_station()
    run_lot("A", "rejected")
    oqc("lot", "resubmit", "A", "--operator", "Ann", "--reason", "screened")
    inspect("A-R1", "rejected", f"1:{MAJOR}", f"2:{MAJOR}")
    open_lot("line", "--standard", "100", size=3)
    inspect("line", "rejected", f"1:{MAJOR}")
    assert severities(run_lot("B", "rejected")) == ["normal", "normal"]
    engineer("lot", "concede", "B")
    assert severities(open_lot("C"))[0] == "tightened"
    run_lot("D", "rejected")


def test_a_voided_rejection_leaves_the_history():
    set_up_station()
    run_lot("A", "rejected")
    run_lot("B", "rejected")
    engineer("void", "B", "--unit", 2)
    assert severities(open_lot("meanwhile"))[0] == "tightened"
    inspect("B", "accepted")
    assert severities(open_lot("C"))[0] == "normal"


def test_no_sampled_lot_goes_on_while_discontinued():
    set_up_station()
    open_lot("waiting", *ACME)
    open_lot("begun", *ACME)
    oqc("inspect", "begun", *VIRTUAL, "--judge", "prompt", input="\np\np\nq\n", status=4)
    assert "from Amce" in refused("severity", "set", "discontinued", *SOURCE[:3], "Amce", SOURCE[4])
    assert "no real lot" in refused("severity", "set", "discontinued", *SOURCE[:4])
    engineer("severity", "set", "discontinued", *SOURCE)
    assert "suspended" in oqc("inspect", "waiting", *VIRTUAL, status=2).stderr
    assert "suspended" in oqc("inspect", "begun", *VIRTUAL, status=2).stderr
    assert query("SELECT count(*) FROM attempts") == [(1,)]
    assert "Acme is discontinued" in oqc("demo", "--module", "MINE", status=2).stderr
    open_lot("screening", *ACME, "--standard", "100", size=2)
    inspect("screening", "accepted")


def test_a_mistake_in_the_profile_keeps_nobody_from_stopping_its_open_lots():
    set_up_station()
    write_profile("[class major]\nno such line", "UNUSED")
    assert "UNUSED.ini:" in oqc("severity", "show", "--module", "UNUSED", status=2).stderr
    open_lot("L", *ACME)
    write_profile("[class major]\nno such line")
    engineer("severity", "set", "discontinued", *SOURCE)
    assert "Discontinued" in oqc("severity", "show").stdout
    assert "suspended" in oqc("inspect", "L", *VIRTUAL, status=2).stderr


def test_a_table_is_unverified_until_an_engineer_has_checked_those_very_figures(home):
    set_up_station()
    plan = ("plan", "--module", RGS, "--lot-size", 600)
    assert "UNVERIFIED" in oqc("demo", "--lot", "L", "--module", RGS, "--lot-size", 2).stdout
    assert "UNVERIFIED" in oqc(*plan).stdout
    engineer("table", "check", "mil-std-1916")
    assert "UNVERIFIED" not in oqc("report", "L").stdout + oqc(*plan).stdout

    shipped = oqc("table", "show", "mil-std-1916").stdout
    copy = home / "config/oqc-station/mil-std-1916.ini"
    copy.write_text(shipped.replace(" = ", "  =  ") + "# ours\n")
    assert "UNVERIFIED" not in oqc(*plan).stdout
    copy.write_text(shipped.replace("96 40", "96 41"))
    major = oqc_json(*plan)["classes"]["major"]
    assert (major["sample_size"], major["unverified"]) == (41, True)
    assert "UNVERIFIED" not in oqc("report", "L").stdout
    copy.write_text(shipped.replace("96 40", "40 96"))
    assert "mil-std-1916.ini:" in oqc(*plan, status=2).stderr


def test_a_void_does_not_end_a_discontinuation():
    set_up_station()
    for number in range(7):
        run_lot(f"L{number}", "rejected", *ACME, size=2)
    oqc("inspect", "L0", "--retest", 1, *VIRTUAL)
    engineer("void", "L0", "--unit", 1)
    assert standing()["severity"] == "discontinued"
    assert "suspended" in oqc("inspect", "L0", *VIRTUAL, status=2).stderr

    # Its second unit was never tested, so only a lot that fails on its last is decided by a void.
    engineer("severity", "set", "tightened", "--class", "major", *SOURCE)
    for number in range(7, 12):
        open_lot(f"L{number}", *ACME, size=2)
        inspect(f"L{number}", "rejected", f"2:{MAJOR}")
    oqc("inspect", "L7", "--retest", 2, *VIRTUAL)
    assert engineer("void", "L7", "--unit", 2)["verdict"] == "accepted"
    assert standing()["severity"] == "discontinued"
    assert "after the void in lot L7" in oqc("audit").stdout


def test_a_lot_that_turns_out_bad_after_a_void_ends_reduced():
    set_up_station("[class major]\naql = 1.0")
    for number in range(10):
        run_lot(f"L{number}", "accepted", *ACME, size=200)
    engineer("severity", "set", "reduced", *SOURCE)
    for unit in (1, 2):
        engineer("void", "L9", "--unit", unit)
    inspect("L9", "rejected", f"1:{MAJOR}", f"2:{MAJOR}")
    assert standing()["severity"] == "normal"
