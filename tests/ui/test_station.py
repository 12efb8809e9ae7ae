"""The real window on the virtual bench, worked by key presses and checked against the database."""

import contextlib
import json
import re
import signal
import sqlite3
import subprocess
import tempfile
from pathlib import Path

import pytest
from desktop import FAIL_KEY, PASS_KEY, PATIENCE_S, Station, private_desktop, xdotool

POWERED, SAFE = "POWERED: DO NOT REMOVE", "Power off: safe to remove"
BANNER = "SIMULATED BENCH.*"
TRIES = """SELECT sample, try, serial, outcome FROM attempts
           LEFT JOIN results ON attempt_id = id ORDER BY sample, try"""
PASSED_CHECKS = "SELECT name FROM steps WHERE status = 'pass' AND unit IS NULL ORDER BY position"

# Two checks instead of nine, and text that would be markup.
SHORT_PROFILE = """
[module]
format = 1
part = SHORT
extends = RB132-2896GSWHG01

[test]
steps = cosmetic ici icc all-on

[step all-on]
look-for = Lit <i>evenly & fully
"""

UNPLUGGED_FIXTURE = """
[fixture]
format = 1
name = Bench 7
[socket]
modules = RB132-2896GSWHG01
bus = spi4
supply = external
[adapter]
serial = NOT-PLUGGED-IN
[signals]
cs = D3
dc = D4
res = D5
[supply]
serial = NO-SUPPLY
[rail logic]
channel = 1
[rail display]
channel = 2
"""


@pytest.fixture(scope="module")
def desktop():
    # Not under pytest's folder, whose path may be too long for a socket.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        with private_desktop(Path(folder)):
            yield


@pytest.fixture
def short_profile(home):
    path = home / "config/oqc-station/modules/SHORT.ini"
    path.parent.mkdir(parents=True)
    path.write_text(SHORT_PROFILE)
    return path


@pytest.fixture
def start(desktop, home, short_profile):
    """Starts stations. Each must close cleanly, without a warning from GTK or a sanitizer."""
    stations = []

    def start_station(*arguments, **options):
        stations.append(Station(home, *arguments, **options))
        stations[-1].take_focus()
        return stations[-1]

    yield start_station
    try:
        for station in stations:
            if station.process.poll() is None:
                station.process.terminate()
                assert station.process.wait(PATIENCE_S) == 0, station.log.read_text()
            assert not re.search("WARNING|CRITICAL|runtime error", station.log.read_text())
    finally:
        for station in stations:
            station.process.kill()
            station.process.wait()


def fill_in_lot(station, operator, name, size):
    station.wait_for_state("Operator", "focused")
    station.type(f"{operator}\n{name}\n{size}")


def power_up_on_usb(start, *bench_options):
    """Takes a unit as far as its power-up through libftdi1 and libusb, as on a real bench."""
    station = start("--module", "RB132-2896GSWHG01",
                    under=["oqc-bench", "--module", "RB132-2896GSWHG01", *bench_options, "--"])
    fill_in_lot(station, "QA", "L1", "400\n")
    station.scan("A")
    station.pass_checks(1, 1)
    return station


def test_unit_goes_from_scan_to_pass(start):
    station = start("--demo")
    station.wait_for("Lot DEMO-1", "Ready for unit 1", BANNER, SAFE)
    station.scan("SN-0001")
    station.wait_for("Cosmetic check", "No marks or damage", "Power off: test in progress")
    station.pass_checks(1, 1)
    names = station.wait_for("All on", POWERED, "Intended picture", "Modelled glass",
                             "ICC, all on: within limits", "10 mA to 30 mA")
    assert SAFE not in names
    station.pass_checks(2, 9)

    station.wait_for("PASS", "SN-0001", SAFE, "1 of 8 inspected", "AQL 0.65 · Ac 0 · Re 1")
    assert station.rows(TRIES) == [(1, 1, "SN-0001", "pass")]
    assert station.rows("SELECT DISTINCT status FROM steps") == [("pass",)]
    assert station.rows("SELECT simulated FROM attempts") == [(1,)]

    station.scan("SN-0001")
    assert "PASS" not in station.wait_for("Unit not started", "SN-0001 was already inspected.*")
    assert len(station.rows(TRIES)) == 1


def test_verdict_waits_for_its_commit(start):
    station = start("--demo", "--module", "SHORT")
    station.scan()
    station.pass_checks(1, 1)
    station.wait_for_check(2)
    with contextlib.closing(sqlite3.connect(station.db)) as db:
        db.execute("BEGIN IMMEDIATE")
        station.press(PASS_KEY)
        assert "PASS" not in station.wait_for("Saving")
    station.wait_for("PASS")
    assert station.rows(TRIES) == [(1, 1, None, "pass")]


def test_chosen_defects_fail_the_unit_and_reject_the_lot(start):
    station = start("--demo", "--module", "SHORT", "--fault", "1:missing-row=5",
                    "--fault", "1:flaw=scratch:w=0.2,l=3")
    station.scan("BAD-1")
    station.wait_for("Scratch, fibre or line: width 0.2 mm, length 3 mm")
    station.wait_for_check(1)
    station.press(FAIL_KEY, "F1", FAIL_KEY)

    station.wait_for_check(2)
    # With nothing ticked neither key answers, and Back forgets a tick.
    station.press(FAIL_KEY, FAIL_KEY, PASS_KEY, "F1", "BackSpace", FAIL_KEY)
    names = station.wait_for("All on: what is wrong.", "A row or column stays dark")
    assert "Cracked glass" not in names
    station.press("F2", "F3", "F3", FAIL_KEY)

    station.wait_for("FAIL", r".*Missing line \(major\).*", "LOT REJECTED", "1 defective", SAFE)
    assert station.rows(TRIES) == [(1, 1, "BAD-1", "fail")]
    assert station.rows("SELECT step, defect, class FROM findings ORDER BY position") == [
        ("cosmetic", "scratch", "minor"), ("all-on", "missing-line", "major")]
    assert station.rows("SELECT verdict FROM verdicts") == [("rejected",)]

    station.press("ctrl+l")
    station.wait_for("Open a new lot", "No lot is waiting to be finished.")


def test_lot_is_opened_and_accepted_by_keyboard(start):
    station = start("--module", "SHORT")
    assert not any(re.match(BANNER, name) for name in station.wait_for("No bench is set up"))
    station.wait_for_state("Try again", "focused")
    station.press("Tab", "Return")

    fill_in_lot(station, "Q&A <b>", "<u>L&1", "2x\n")
    station.wait_for("Give the lot size as a number.*", BANNER)
    station.wait_for_state("Lot size", "focused")
    station.press("End", "BackSpace")
    station.wait_for("Inspect all 2 units.*")
    station.press("Return")

    for serial in ("<s>&1", "<s>&2"):
        station.scan(serial)
        station.pass_checks(1, 1)
        station.wait_for("Lit <i>evenly & fully")
        station.pass_checks(2, 2)
        station.wait_for("PASS", serial)
    station.wait_for("LOT ACCEPTED", "Lot <u>L&1", ".* · Q&A <b>")
    assert station.rows("SELECT name, size, operator, verdict FROM lot_states") == [
        ("<u>L&1", 2, "Q&A <b>", "accepted")]


def test_lot_resumes_after_a_kill(start):
    station = start("--demo", "--module", "SHORT")
    station.scan("A")
    station.pass_checks(1, 2)
    station.wait_for("PASS")
    station.scan("B")
    station.pass_checks(1, 1)
    station.wait_for(POWERED)
    station.process.kill()
    station.process.wait()

    station = start("--fixture", "virtual", "--lot", "DEMO-1")
    station.wait_for("Ready for unit 2", "1 of 8 inspected", SAFE)
    assert station.rows(TRIES) == [(1, 1, "A", "pass"), (2, 1, "B", "aborted")]

    station.press("ctrl+l")
    station.wait_for_state("Operator", "focused")
    station.type("Night shift")
    station.wait_for_state("Resume DEMO-1", "sensitive")
    station.press("shift+Tab", "Return")
    station.scan("B")
    station.pass_checks(1, 2)
    station.wait_for("PASS", "2 of 8 inspected")
    assert station.rows("SELECT operator FROM attempts WHERE try = 2") == [("Night shift",)]


def test_closing_mid_unit_powers_down(start, home):
    station = power_up_on_usb(start, "--summary", "summary.json")
    assert "Modelled glass" not in station.wait_for(POWERED, BANNER, "Intended picture")
    station.press("ctrl+q")
    assert station.process.wait(PATIENCE_S) == 0, station.log.read_text()
    assert station.rows(TRIES) == [(1, 1, "A", "aborted")]
    summary = json.loads((home / "summary.json").read_text())
    assert (summary["rails_on"], summary["violations"]) == ([], [])


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_signal_mid_unit_stores_it_as_aborted(start, name):
    station = start("--demo", "--module", "SHORT")
    station.scan("A")
    station.pass_checks(1, 1)
    station.wait_for(POWERED, "Check 2 of 2")
    station.process.send_signal(getattr(signal, name))
    # With the power still on the status would be 3.
    assert station.process.wait(PATIENCE_S) == 0, station.log.read_text()
    assert station.rows(TRIES) == [(1, 1, "A", "aborted")]


def test_scan_at_the_wrong_moment_judges_nothing(start):
    everything = "".join(map(chr, range(32, 127))) + "\t\n\n"
    station = start("--demo", "--module", "SHORT")
    station.scan("A")
    station.wait_for_check(1)
    station.type(everything)
    station.press(FAIL_KEY, "F1")
    station.type(everything)
    station.wait_for("Cosmetic check: what is wrong.")
    station.press("Escape")

    assert "FAIL" not in station.wait_for("Stopped", SAFE)
    assert station.rows(TRIES) == [(1, 1, "A", "aborted")]
    assert station.rows("SELECT DISTINCT status FROM steps") == [("not-run",)]
    serial = station.wait_for_state("Serial number", "focused").queryText()
    assert serial.getText(0, serial.characterCount) == "A"


def test_held_key_judges_once(start):
    station = start("--demo", "--module", "SHORT")
    station.scan()
    station.wait_for_check(1)
    xdotool("keydown", PASS_KEY)
    try:
        station.wait_for_check(2)
    finally:
        # X begins to repeat a key after 0.66 s.
        xdotool("sleep", "1", "keyup", PASS_KEY)
    station.press("Escape")
    station.wait_for("Stopped", SAFE)
    assert station.rows(PASSED_CHECKS) == [("cosmetic",)]


def test_badly_seated_module_is_reseated_not_failed(start):
    station = start("--demo", "--module", "SHORT")
    station.wait_for_state("Serial number", "focused")
    station.press("Up")
    station.scan("A")
    station.pass_checks(1, 1)
    assert "FAIL" not in station.wait_for("Reseat the module", SAFE, "0 of 8 inspected")
    station.scan()
    station.pass_checks(1, 2)
    station.wait_for("PASS")
    assert station.rows(TRIES) == [(1, 1, "A", "incomplete"), (1, 2, "A", "pass")]


def test_equipment_error_is_no_verdict(start):
    station = power_up_on_usb(start, "--trouble", "meter-overload")
    names = station.wait_for("Equipment error", ".*overload.*", ".*test the same unit again.",
                             "0 of 80 inspected")
    assert not {"PASS", "FAIL"} & set(names)
    assert station.rows(TRIES) == [(1, 1, "A", "error")]


def test_missing_adapter_is_explained(start, home):
    (home / "bench.ini").write_text(UNPLUGGED_FIXTURE)
    station = start("--fixture", "bench.ini")
    fill_in_lot(station, "QA", "L1", "400\n")
    names = station.wait_for("The inspection cannot start", ".*NOT-PLUGGED-IN.*", "Try again")
    assert not any(re.match(BANNER, name) for name in names)

    (home / "bench.ini").write_text(UNPLUGGED_FIXTURE.replace("NOT-PLUGGED-IN", "NOR-THIS"))
    station.wait_for_state("Try again", "focused")
    station.press("Return")
    station.wait_for(".*NOR-THIS.*")
    assert station.rows("SELECT name FROM lots") == [("L1",)]
    assert station.rows(TRIES) == []


def test_bad_database_and_broken_profile_can_be_mended(start, home, short_profile):
    (home / "station.db").mkdir()
    short_profile.write_text(SHORT_PROFILE.replace("all-on\n", "no-such-step\n"))
    station = start("--demo", "--module", "SHORT")
    station.wait_for("The records cannot be opened", ".*station.db.*")

    station.db.rmdir()
    station.press("Return")
    station.wait_for("The lot cannot be opened", ".*no-such-step.*")

    short_profile.write_text(SHORT_PROFILE)
    station.press("Return")
    station.wait_for("Lot DEMO-1", "Ready for unit 1")


@pytest.mark.parametrize("arguments, status, words", [
    (["--version"], 0, r"oqc-station \d"),
    (["--help"], 0, "--fault=K:FAULT"),
    (["--colour"], 2, "--colour"),
    (["--demo", "--lot", "L1"], 2, "give only one"),
    (["--demo"], 3, "cannot open a display"),
])
def test_command_line_without_a_display(monkeypatch, arguments, status, words):
    monkeypatch.setenv("GDK_BACKEND", "x11")
    monkeypatch.delenv("DISPLAY", raising=False)
    run = subprocess.run(["oqc-station", *arguments], capture_output=True, text=True)
    assert run.returncode == status
    assert re.search(words, run.stderr if status else run.stdout)
