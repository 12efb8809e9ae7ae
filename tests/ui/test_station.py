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
from desktop import FAIL_KEY, PASS_KEY, PATIENCE_S, Station, private_desktop, x_server, xdotool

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

# One reading of the lit glass serves two steps, and the ratio needs one of the dark glass.
OPTICAL_PROFILE = SHORT_PROFILE.replace("icc all-on", "luminance white-x ratio all-on") + """
[step ratio]
kind = contrast
title = Contrast ratio
pattern = all-on
min = 2000
source = inferred
below = low-luminance
"""
NO_LIGHT_METER = r"/^\[light-meter\]/,/^$/d"
TYPED_LIGHT = r"s/^\[adapter\]/[light-meter]\ntyped = CS-100A\n\n&/"
IMPATIENT = r"s/^\[fixture\]/&\nunattended-time = 1 s/"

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


def power_up_on_usb(start, *bench_options):
    """Takes a unit as far as its power-up through libftdi1 and libusb, as on a real bench."""
    station = start("--module", "RB132-2896GSWHG01",
                    under=["oqc-bench", "--module", "RB132-2896GSWHG01", *bench_options, "--"])
    station.open_lot()
    station.scan("A")
    station.pass_checks(1, 1)
    return station


def open_lot_on_edited_bench(start, *edits):
    """Opens a lot of SHORT on USB, with sed's edits made to the bench's fixture file."""
    script = "; ".join([NO_LIGHT_METER, "s/^modules = .*/modules = SHORT/", *edits])
    station = start("--module", "SHORT", "--fixture", "bench.ini", under=[
        "oqc-bench", "--module", "RB132-2896GSWHG01", "--summary", "summary.json", "--",
        "sh", "-c", 'sed "$0" "$OQC_FIXTURE" > bench.ini && exec "$@"', script])
    station.open_lot()
    return station


def assert_bench_is_safe(home):
    summary = json.loads((home / "summary.json").read_text())
    assert (summary["rails_on"], summary["violations"]) == ([], [])


def enter_light(station, picture, text):
    station.wait_for(f"Read the light meter: {picture}", POWERED)
    station.wait_for_state("Light reading", "focused")
    station.type(text + "\n")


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
    station.wait_for("Which lot.", "No lot is waiting to be finished.")


def test_lot_is_opened_and_accepted_by_keyboard(start):
    station = start("--module", "SHORT")
    assert not any(re.match(BANNER, name) for name in station.wait_for("No bench is set up"))
    station.wait_for_state("Set up the bench", "focused")
    station.press("Tab", "Return")

    station.draft_lot("<u>L&1", "2x\n", "Q&A <b>")
    station.wait_for("Give the lot size as a number.*", BANNER)
    station.wait_for_state("Lot size", "focused")
    station.press("End", "BackSpace")
    station.wait_for("Inspect all 2 units.*")
    station.press("Return")
    station.confirm_briefing()

    for serial in ("<s>&1", "<s>&2"):
        station.scan(serial)
        station.pass_checks(1, 1)
        station.wait_for("Lit <i>evenly & fully")
        station.pass_checks(2, 2)
        station.wait_for("PASS", serial)
    station.wait_for("LOT ACCEPTED", "Lot <u>L&1", "Q&A <b>")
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

    station.press("ctrl+o")
    station.sign_in("Night shift")
    station.confirm_briefing()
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
    assert_bench_is_safe(home)


def test_lost_display_powers_down(start, home, monkeypatch):
    with x_server(stderr=subprocess.DEVNULL) as (xvfb, display):
        monkeypatch.setenv("DISPLAY", display)
        station = open_lot_on_edited_bench(start)
        station.scan("A")
        station.pass_checks(1, 1)
        station.wait_for(POWERED, "Check 2 of 2")
        xvfb.kill()
        status = station.process.wait(PATIENCE_S)
    assert_bench_is_safe(home)
    assert station.rows(TRIES) == [(1, 1, "A", "aborted")]
    assert status == 3 and "the display was lost. No module is powered" in station.log.read_text()


def test_steps_without_a_light_meter_are_said_to_be_untested(start, short_profile):
    short_profile.write_text(OPTICAL_PROFILE)
    station = open_lot_on_edited_bench(start)
    station.wait_for("Ready for unit 1", "Not tested, as the fixture has no light meter: Lum.*")
    station.scan()
    station.pass_checks(1, 2)
    station.wait_for("PASS", "No defect in what was tested", "Luminance: not tested", "not tested",
                     "Not tested: Luminance; CIE x, white; Contrast ratio.")


def test_light_readings_are_typed_in(start, short_profile):
    short_profile.write_text(OPTICAL_PROFILE)
    station = open_lot_on_edited_bench(start, TYPED_LIGHT)
    station.scan("A")
    station.pass_checks(1, 1)
    enter_light(station, "all-on", "152")
    station.wait_for("That is not a reading: type the luminance in cd/m², x and y.*")
    # Here the keys that judge a check move the cursor.
    station.press(PASS_KEY, FAIL_KEY, "BackSpace", "End")
    enter_light(station, "all-on", "0 0.29 0.31")
    assert not any("not a reading" in name for name in station.wait_for(".*dark glass"))
    enter_light(station, "dark glass", "0")
    station.pass_checks(2, 2)
    station.wait_for("PASS", "120 cd/m²", "≥ 12000", "No defect, and every reading within limits")
    assert station.rows("SELECT name, value FROM steps WHERE instrument = 'CS-100A (typed in)' "
                        "ORDER BY position") == [
        ("luminance", 120), ("white-x", 0.29), ("ratio", 12000)]

    station.scan("B")
    station.pass_checks(1, 1)
    station.wait_for_state("Light reading", "focused")
    station.press("1", "Escape")
    station.wait_for("Stopped", SAFE)
    assert station.rows(TRIES) == [(1, 1, "A", "pass"), (2, 1, "B", "aborted")]


@pytest.mark.parametrize("edits", [[], [TYPED_LIGHT]], ids=["check", "light"])
def test_unattended_module_is_powered_down(start, home, short_profile, edits):
    short_profile.write_text(OPTICAL_PROFILE)
    station = open_lot_on_edited_bench(start, IMPATIENT, *edits)
    station.scan("A")
    station.pass_checks(1, 1)
    station.wait_for("Left unattended", "Nobody answered in time.*", SAFE)
    assert station.rows(TRIES) == [(1, 1, "A", "aborted")]
    assert station.rows(PASSED_CHECKS) == [("cosmetic",)]
    station.press("ctrl+q")
    assert station.process.wait(PATIENCE_S) == 0, station.log.read_text()
    assert_bench_is_safe(home)


def test_colour_module_fits_with_its_failed_readings_in_view(start):
    station = start("--fixture", "virtual", "--fault", "1:sleep-leak=200")
    station.resize(1366, 768)
    station.draft_lot()
    station.wait_for("AOC12896A0-1.27W", "spi4")
    # From the size to the bus, and to the last one on its list.
    station.press("Tab", "Tab", "Return")
    station.wait_for("spi3", "8080", "6800")
    station.press("End", "Return")
    station.press("alt+s", "Return")
    station.confirm_briefing()

    station.wait_for(".* · 6800 · .*", "Ready for unit 1", ".*this one is reconstructed.*")
    station.scan()
    station.pass_checks(1, 1)
    # The RAM step is a reading, and no check.
    station.wait_for("Check 2 of 16", "RAM read-back: within limits", "at least 80 cd/m²")
    station.wait_until_in_view("ICC, asleep: out of limits", "ICI, logic", "RAM read-back")

    station.resize(1366, 600)
    station.press("Escape")
    station.wait_for("FAIL", r"Sleep current too high \(major\).*")
    station.wait_until_in_view("ICC, asleep: out of limits")


def test_thirteen_defects_and_a_plan_without_aql(start):
    last = "Scratch, spot or bubble outside the active area"
    station = start("--demo", "--module", "RGS15128128WR000")
    station.resize(1366, 768)
    station.wait_for("Unverified plan.*", "Lot of 8 · unverified plan", "Level III · Ac 0 · Re 1")
    station.scan()
    station.wait_for_check(1)
    station.press(FAIL_KEY)
    station.wait_for("⇧F1")
    station.wait_until_in_view("F1", "F12", last)
    station.press("F12", "shift+F1", FAIL_KEY)
    station.wait_for_check(2)
    station.press("Escape")
    station.wait_for("Stopped")
    assert station.rows("SELECT defect, class FROM findings ORDER BY position") == [
        ("contamination", "minor"), ("outside", None)]


def test_trace_and_a_serial_beyond_ascii(start, home):
    station = start("--demo", "--module", "SHORT", "--trace", "logs/trace.txt")
    station.wait_for("The trace cannot be written", ".*logs/trace.txt.*")
    (home / "logs").mkdir()
    station.press("Return")

    station.wait_for_state("Serial number", "focused")
    station.type_slowly("批ü-ж7\n")
    station.pass_checks(1, 2)
    station.wait_for("PASS", "批ü-ж7")
    assert station.rows(TRIES) == [(1, 1, "批ü-ж7", "pass")]
    station.press("ctrl+q")
    assert station.process.wait(PATIENCE_S) == 0, station.log.read_text()
    assert "*IDN?" in (home / "logs/trace.txt").read_text()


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
    station.draft_lot(size="400\n")
    names = station.wait_for("The inspection cannot start", ".*NOT-PLUGGED-IN.*", "Try again")
    assert not any(re.match(BANNER, name) for name in names)

    (home / "bench.ini").write_text(UNPLUGGED_FIXTURE.replace("NOT-PLUGGED-IN", "NOR-THIS"))
    station.wait_for_state("Try again", "focused")
    station.press("Return")
    station.wait_for(".*NOR-THIS.*")
    assert station.rows("SELECT name, simulated FROM lots") == [("L1", 0)]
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
