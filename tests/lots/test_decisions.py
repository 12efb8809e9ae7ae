"""Voids, waivers, holds, concessions and resubmissions."""

import datetime
import json
from pathlib import Path

import pytest
from programs import (TW, answer, assert_safe, bench, oqc, oqc_json, query, read_until, run,
                      start_oqc)
from station import (MAJOR, PASSWORD, VIRTUAL, engineer, inspect, open_lot, refused, run_lot,
                     set_up_station)

HOLD = ("--operator", "Ann", "--reason", "wet carton")


@pytest.fixture(autouse=True)
def station(home):
    set_up_station()


def state(name):
    """From the list, the SQL view and the lot itself, which have to agree."""
    listed, = [lot for lot in oqc_json("lot", "list")["lots"] if lot["lot"] == name]
    lot = oqc_json("report", name)
    in_sql, = query(f"SELECT verdict, disposition FROM qa_lots WHERE lot = '{name}'")
    assert (listed["verdict"], listed["disposition"]) == (lot["verdict"],
                                                          lot["disposition"]) == in_sql
    return in_sql


def trail(*lot):
    return [(event["kind"], event["person"], event["signed_in"], event["reason"])
            for event in oqc_json("audit", *lot)["events"]]


def test_a_void_opens_the_lot_again_and_keeps_the_try():
    run_lot("L", "rejected", size=9)
    engineer("void", "L", "--unit", 1, reason="bent pogo pin")
    assert state("L") == ("open", "pending")
    lot = inspect("L", "accepted")
    assert [(unit["outcome"], unit["counts"]) for unit in lot["units"] if unit["sample"] == 1] == [
        ("fail", False), ("pass", True)]
    assert query("SELECT voided, counts FROM qa_units WHERE sample = 1 ORDER BY try") == [(1, 0),
                                                                                          (0, 1)]
    assert query("SELECT inspected, defectives FROM qa_lot_classes") == [(9, 0), (9, 0)]
    assert query("SELECT verdict FROM verdicts ORDER BY rowid") == [("rejected",), ("open",),
                                                                    ("accepted",)]
    assert trail("L") == [("void", "Mei", True, "bent pogo pin")]
    assert "no such result" in refused("void", "L", "--unit", 1, "--try", 1)

    engineer("void", "L", "--unit", 5)
    assert state("L") == ("open", "pending")


def test_after_a_void_the_retest_counts_even_if_it_is_worse():
    run_lot("L", "accepted", size=3)
    oqc("inspect", "L", "--retest", 2, "--fault", f"2:{MAJOR}", *VIRTUAL, status=1)
    assert state("L") == ("accepted", "released")
    engineer("void", "L", "--unit", 2)
    assert state("L") == ("rejected", "withheld")


def test_a_running_inspection_heeds_a_void_and_a_hold_from_the_desk():
    open_lot("L", size=2)
    with start_oqc("inspect", "L", *VIRTUAL, "--judge", "prompt", "--json") as station:
        answer(station, "\np\np\n\np\n")
        read_until(station, "Unit 2 of 2")
        read_until(station, "POWERED")
        engineer("void", "L", "--unit", 1)
        answer(station, "p\n")
        read_until(station, "Unit 1 of 2")
        oqc("lot", "hold", "L", *HOLD)
        output, errors = station.communicate("\np\np\n")
    assert (json.loads(output)["verdict"], station.returncode) == ("open", 2)
    assert "put on hold by Ann (wet carton)" in errors


@pytest.mark.parametrize("change, status, cause", [
    (lambda: oqc("lot", "hold", "L", *HOLD), 2, "put on hold by Ann"),
    (lambda: engineer("severity", "set", "discontinued", "--module", "MINE", "--simulated"),
     2, "suspended"),
    (lambda: engineer("calibration", "set", query("SELECT serial FROM instruments")[0][0],
                      "--due", "2020-01-01"), 3, "was due on 2020-01-01"),
    (lambda: oqc("lot", "conditions", "L", "--temperature", 55, "--humidity", 50,
                 "--operator", "Ann"), 3, "The room was at 55"),
    (lambda: [oqc("user", *words, "--engineer", "Mei", input=PASSWORD)
              for words in (("add", "Ann"), ("change", "Ann", "--disable"))], 2, "is disabled"),
    (lambda: Path("config/oqc-station/mil-std-105e-limits.ini").write_text("[table]\n"),
     2, "mil-std-105e-limits.ini"),
])
def test_what_changes_between_two_units_stops_the_second(change, status, cause):
    open_lot("L", size=3)
    with start_oqc("inspect", "L", *VIRTUAL, "--judge", "prompt") as station:
        answer(station, "\np\np\n")
        read_until(station, "Unit 2 of 3")
        change()
        errors = station.communicate("\np\np\nq\n")[1]
    assert cause in errors and station.returncode == status
    assert query("SELECT count(*) FROM attempts") == [(1,)]


@pytest.mark.parametrize("command", [
    "inspect L --fixture virtual", "lot hold L --operator A --reason r",
    "lot conditions L --temperature 23 --humidity 50 --operator A",
    "lot resubmit L --operator A --reason r", "void L --unit 1 --engineer Mei --reason r",
    "severity set tightened --module MINE --engineer Mei --reason r", "user change Mei --disable",
])
def test_a_mistyped_database_is_not_made_for_what_needs_its_records(command):
    for name, status, cause in (("typo.db", 2, "there is no database typo.db"),
                                ("no/t.db", 3, "its folder exists")):
        assert cause in run("oqc", *command.split(), "--db", name, status=status).stderr
    assert not list(Path().glob("typo*"))


def test_a_hold_and_a_concession_never_change_the_verdict():
    run_lot("good", "accepted", size=2)
    assert oqc_json("lot", "hold", "good", *HOLD)["may_ship"] is False
    assert state("good") == ("accepted", "on-hold")
    assert engineer("lot", "lift-hold", "good")["may_ship"] is True
    assert "only a rejected lot" in refused("lot", "concede", "good")

    run_lot("bad", "rejected", size=2)
    oqc("lot", "hold", "bad", *HOLD)
    assert "on hold" in refused("lot", "concede", "bad")
    engineer("lot", "lift-hold", "bad")
    engineer("lot", "concede", "bad", reason="客户同意")
    assert state("bad") == ("rejected", "concession")
    oqc("lot", "show", "bad", status=1)
    assert "concession" in refused("void", "bad", "--unit", 1)
    assert trail("bad") == [("hold", "Ann", False, "wet carton"),
                            ("lift-hold", "Mei", True, "as agreed"),
                            ("concession", "Mei", True, "客户同意")]


def test_a_resubmission_is_a_new_lot_and_happens_once():
    run_lot("L", "rejected", "--supplier", "Acme", size=9)
    again = ("lot", "resubmit", "L", "--operator", "Ann", "--reason", "screened")
    assert "cannot come back with 10" in oqc(*again, "--size", 10, status=2).stderr
    lot = oqc_json(*again, "--size", 7)
    assert (lot["lot"], lot["lot_size"], lot["supplier"], lot["resubmits"]) == ("L-R1", 7, "Acme",
                                                                                "L")
    assert state("L") == ("rejected", "resubmitted")
    assert "go on with that lot" in oqc(*again, status=2).stderr
    inspect("L-R1", "rejected", f"1:{MAJOR}")
    assert oqc_json(*again[:2], "L-R1", *again[3:])["lot"] == "L-R2"


def test_a_waived_step_is_not_tested_and_the_lot_says_so():
    open_lot("L", size=2)
    assert "no step 'typo'" in refused("waive", "L", "--step", "icc", "--step", "typo")
    assert "would pass untested" in refused("waive", "L", "--step=icc", "--step=all-on",
                                            "--step=cosmetic")
    assert trail("L") == []
    engineer("waive", "L", "--step", "ICC", reason="meter away")
    lot = inspect("L", "accepted", "1:icc=16")
    assert lot["not_tested"] == ["icc"]
    assert "waived by Mei (meter away)" in lot["units"][0]["steps"][1]["note"]
    assert "still to be inspected" in refused("waive", "L", "--step", "all-on")


def test_a_bench_that_cannot_measure_a_step_needs_its_waiver():
    oqc("lot", "open", "L", "--module", "MINE", "--size", 2, "--operator", "A")
    script = "grep -v current-relay $OQC_FIXTURE >f.ini; oqc inspect L --db t.db --fixture f.ini"
    assert "oqc waive LOT --step icc" in run(*bench(TW), "sh", "-c", script, status=3).stderr
    engineer("waive", "L", "--step", "icc")
    assert "Not tested" in run(*bench(TW), "sh", "-c", script, input="\np\np\n" * 2).stdout
    assert_safe()


def test_an_overdue_instrument_needs_a_waiver():
    today = datetime.date.today()
    yesterday = today - datetime.timedelta(days=1)
    engineer("calibration", "set", "VIRTUAL-34461A", "--due", today)
    run_lot("in time", "accepted", size=2)
    assert "2027-03-31" in refused("calibration", "set", "X", "--due", "2027-02-30")

    engineer("calibration", "set", "virtual-34461a", "--due", yesterday)
    for name in ("L", "next"):
        open_lot(name, size=2)
    assert f"was due on {yesterday}" in oqc("inspect", "L", *VIRTUAL, status=3).stderr
    assert "is overdue" in refused("waive", "L", "--instrument", "VIRTUAL-DP832")
    engineer("waive", "L", "--instrument", "VIRTUAL-34461A")
    inspect("L", "accepted")
    oqc("inspect", "next", *VIRTUAL, status=3)
    assert "was due on" in oqc("test", "--module", "MINE", *VIRTUAL).stderr
    assert query("SELECT DISTINCT due, overdue FROM attempt_instruments WHERE role = 'meter'"
                 " ORDER BY due") == [(str(yesterday), 1), (str(today), 0)]
    assert [use["overdue"]
            for use in oqc_json("calibration", "list")["instruments"]] == [True, False, False]


def test_the_room_is_checked_against_the_datasheet():
    room = ("lot", "conditions", "L", "--operator", "Ann", "--temperature")
    open_lot("at the limits", "--temperature", 28, "--humidity", 40, size=2)
    inspect("at the limits", "accepted")

    open_lot("L", "--temperature", "28,1", "--humidity", 55, size=2)
    message = oqc("inspect", "L", *VIRTUAL, status=3).stderr
    assert "28.1 °C, 55 % RH" in message and "18 to 28 °C, 40 to 70 % RH" in message
    engineer("waive", "L", "--conditions")
    oqc(*room, 23, "--humidity", 71)
    oqc("inspect", "L", *VIRTUAL, status=3)
    assert "from -20 to 60" in oqc(*room, 73, "--humidity", 50, status=2).stderr
    oqc(*room, 23, "--humidity", 70)
    inspect("L", "accepted")


def test_stopping_takes_back_no_defect_but_an_engineer_can():
    for name in ("L", "slip"):
        open_lot(name, size=2)
        oqc("inspect", name, *VIRTUAL, "--judge", "prompt", input="S1\ncrack\nq\n", status=4)
    swapped = oqc("inspect", "L", *VIRTUAL, "--judge", "prompt", input="S2\n", status=2)
    assert "unit 1 is S1" in swapped.stderr
    assert inspect("L", "rejected")["units"][1]["reason"] == "Cracked glass (minor): found in try 1"
    engineer("void", "slip", "--unit", 1, "--try", 1)
    inspect("slip", "accepted")


def test_a_resubmission_has_only_units_of_its_lot(home):
    (home / "all.csv").write_text("S1\nS2\nS3\n")
    (home / "new.csv").write_text("S1\nS9\n")
    (home / "rest.csv").write_text("s2\ns3\n")
    run_lot("L", "rejected", "--serials", "all.csv", "--standard", "100", size=3)
    again = ("lot", "resubmit", "L", "--operator", "Ann", "--reason", "screened")
    assert "S9 was not in lot L" in oqc(*again, "--serials", "new.csv", status=2).stderr
    assert "for sampling" in oqc(*again, "--standard", "105e", status=2).stderr
    assert "2 of the 3 units of rejected lot L" in oqc(*again, "--serials", "rest.csv").stdout


def test_the_first_page_owns_up_to_failed_units_that_no_class_counts():
    open_lot("L", size=400)
    inspect("L", "accepted", "51:flaw=crack")
    assert "1 beyond their class's sample" in oqc("lot", "show", "L").stdout


def test_a_kill_takes_back_no_defect_either():
    open_lot("L", size=2)
    with start_oqc("inspect", "L", *VIRTUAL, "--judge", "prompt") as station:
        answer(station, "S1\ncrack\n")
        read_until(station, "POWERED")
        station.kill()
    assert inspect("L", "rejected")["units"][1]["reason"] == "Cracked glass (minor): found in try 1"
    assert oqc_json("db", "verify")["ok"] and query("SELECT * FROM open_findings") == []


def test_the_lots_own_label_is_no_serial_number():
    open_lot("L7", size=2)
    scanned = oqc("inspect", "L7", *VIRTUAL, "--judge", "prompt", input="l7\n", status=2)
    assert "the lot's label" in scanned.stderr
