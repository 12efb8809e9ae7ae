"""The reliability lab through its commands."""

import json
import os
import random
import signal
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

from programs import (AOC, N042, RB, RGS, THIN, TW, VIRTUAL, answer, assert_safe, bench,
                      find_faketime, make_empty_database, oqc, oqc_json, query, read_until,
                      start_oqc)

HOUR = 3600

# From each datasheet: the hours within tolerance, the hottest and the coldest set point.
USUAL = {
    "high-temperature-operation": (240, 70, 70),
    "low-temperature-operation": (240, -40, -40),
    "high-temperature-storage": (240, 85, 85),
    "low-temperature-storage": (240, -40, -40),
    "damp-heat": (120, 60, 60),
    "thermal-shock": (48, 85, -40),
    "lifetime": (1000, 25, 25),
}
DATASHEETS = {part: USUAL for part in (TW, N042, RB, AOC)} | {RGS: {
    "high-temperature-storage": (240, 85, 85),
    "high-temperature-operation": (120, 70, 70),
    "low-temperature-operation": (120, -40, -40),
    "damp-heat": (120, 65, 65),
    "thermal-shock": (100, 85, -40),
    "vibration": (0, None, None),
    "drop": (0, None, None),
    "esd": (0, None, None),
    "lifetime": (1000, 25, 25),
}}
ONE_OF_EACH = {TW: ["lifetime"], N042: ["high-temperature-operation"], AOC: ["damp-heat"],
               RB: ["low-temperature-storage"], RGS: ["thermal-shock", "drop"]}

OWN = """[lab]
format = 1
recovery = 10 min
[lab-test soak]
title = Soak
kind = operation
temperature = 50 °C
duration = 12 h
readouts = 1 h
samples = 2
min-luminance = 50 %
current-within = 50 %
"""
SHOCK = ("[lab]\nformat = 1\n[lab-test soak]\ntitle = Shock\nkind = shock\ncold = -40 C\n"
         "hot = 85 C\ndwell = 30 min\ncycles = 2\ntransit = 3 min\n")
CHECK = "d\n" + 8 * "p\n"


def own(text=OWN, **changes):
    for key, value in changes.items():
        text = "".join(line for line in text.splitlines(True) if not line.startswith(key + " "))
        text += f"{key} = {value}\n"
    Path("own.ini").write_text(text)
    return ("lab", "start", "soak", "--file", "own.ini", "--module", TW, "--name", "R")


def status(code=4):
    return oqc_json("lab", "status", "R", status=code)


def events(kind):
    return query(f"SELECT text FROM lab_events WHERE kind = '{kind}' ORDER BY number")


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.fixture
def in_memory(monkeypatch):
    """Some 10,000 commits a part would spend most of the time on waiting for the disk."""
    memory = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None
    with tempfile.TemporaryDirectory(dir=memory) as folder:
        monkeypatch.chdir(folder)
        yield


@pytest.mark.parametrize("part", DATASHEETS)
def test_every_test_of_the_datasheet_passes_good_modules(part, in_memory):
    listed = oqc_json("lab", "list", "--module", part)["tests"]
    assert [test["test"] for test in listed] == list(DATASHEETS[part])
    for test, (hours, hottest, coldest) in DATASHEETS[part].items():
        if THIN and test not in ONE_OF_EACH[part]:
            continue
        result = oqc_json("lab", "start", test, "--module", part, "--db", test + ".db", *VIRTUAL)
        assert (result["verdict"], result["exposure_s"]) == ("pass", hours * HOUR)
        assert len(result["samples"]) == (5 if part == RGS and test != "lifetime" else 1)

        def one(sql):
            return query(sql, test + ".db")[0]

        assert one("SELECT max(target_c), min(target_c) FROM lab_log"
                   " WHERE stage = 'exposure' AND within AND exposure_s > 0") == (hottest, coldest)
        is_powered = "operation" in test or test in ("damp-heat", "lifetime")
        assert (one("SELECT count(*) FROM lab_readouts WHERE kind = 'timed'")[0] > 0) == is_powered
        if hours > 0:
            begin, end = one("SELECT min(elapsed_s), max(elapsed_s) FROM lab_log"
                             " WHERE stage IN ('recovery', 'final') AND within AND target_c < 26"
                             " AND target_c > 22")
            assert end - begin >= (0.5 if part == RGS else 2) * HOUR
        if test == "lifetime":
            life = result["samples"][0]["lifetime"]
            assert life["low_s"] < life["half_s"] and 3000 < life["half_s"] / HOUR < 100000
        Path(test + ".db").unlink()


def test_each_way_to_degrade_fails_its_sample_and_the_rest_go_on():
    faults = ["2:ages=3000", "3:short-after=4", "4:logic-short-after=6", "5:dies-after=8",
              "6:icc-drift=500"]
    result = oqc_json(*own(samples=8), *VIRTUAL, *(f"--fault={f}" for f in faults), status=1)
    samples = result["samples"]
    assert [sample["verdict"] for sample in samples] == ["pass"] + 5 * ["fail"] + 2 * ["pass"]
    assert "luminance" in samples[1]["reason"] and "current is" in samples[5]["reason"]
    assert result["exposure_s"] == 12 * HOUR
    first = "SELECT max(exposure_s) FROM lab_readouts WHERE kind = 'timed' AND number = 1"
    assert query(first) == [(0,)], "the way up to the temperature is no exposure"
    counts = dict(query("SELECT sample, count(*) FROM qa_lab_readouts WHERE kind = 'timed'"
                        " GROUP BY sample"))
    assert [counts[sample] for sample in (1, 3, 4, 8)] == [13, 4, 6, 13]


def test_killed_at_random_it_ends_with_the_same_exposure_and_readouts():
    dice = random.Random(6)
    oqc(*own(), *VIRTUAL, "--fault", "2:ages=300", "--db", "whole.db")
    command = (*own(), *VIRTUAL, "--fault", "2:ages=300")
    n_kills = n_rows = 0
    make_empty_database()
    while not query("SELECT * FROM lab_verdicts"):
        process = start_oqc(*command, "--speed", "100000")
        wanted = n_rows + dice.randint(1, 25)
        wait_for(lambda: query("SELECT count(*) FROM lab_log")[0][0] >= wanted
                 or process.poll() is not None)
        time.sleep(dice.uniform(0, 0.01))
        process.kill()
        process.communicate()
        n_rows = query("SELECT count(*) FROM lab_log")[0][0]
        n_kills += not query("SELECT * FROM lab_verdicts")
        command = ("lab", "resume", "R")

    assert n_kills >= 3 and len(events("gap")) == n_kills
    assert (status(0)["verdict"], status(0)["exposure_s"]) == ("pass", 12 * HOUR)
    sql = ("SELECT sample, kind, number, round(exposure_s / 60), luminance FROM lab_readouts"
           " ORDER BY 1, 2, 3")
    whole, killed = query(sql, "whole.db"), query(sql)
    assert [row[:4] for row in killed] == [row[:4] for row in whole]
    assert [row[4] or 0 for row in killed] == pytest.approx([row[4] or 0 for row in whole], 0.05)
    oqc("db", "verify")


def test_a_service_takes_over_but_leaves_checks_and_stops_to_people():
    name = "批次 1-a"
    escaped = "".join(f"\\x{byte:02x}" for byte in "批次 ".encode()) + "1-a"
    service = ("lab", "resume", "--unattended", escaped)
    begun = oqc_json(*own(), *VIRTUAL, "--name", name, "--baseline-only", status=4)
    assert begun["state"] == "paused"

    process = start_oqc(*service, "--speed", "600")
    read_until(process, "Exposure")
    assert "another program" in oqc("lab", "resume", name, status=2).stderr
    assert oqc_json("lab", "stop", name, "--operator", "Ann")["state"] == "stopped"
    assert "Stopped by Ann" in process.communicate()[0] and process.returncode == 4
    assert oqc_json(*service, status=4)["state"] == "stopped"

    process = start_oqc("lab", "resume", name, "--speed", "600")
    read_until(process, "Exposure")
    process.send_signal(signal.SIGTERM)
    assert "paused" in process.communicate()[0]
    waiting = oqc_json(*service, status=4)
    assert (waiting["state"], waiting["exposure_s"]) == ("waiting", 12 * HOUR)
    assert oqc_json("lab", "resume", name)["verdict"] == "pass"
    assert oqc_json(*service)["verdict"] == "pass"


@pytest.mark.parametrize("changes, options, message", [
    ({"temperature": "86 °C"}, (), "beyond the operating rating"),
    ({"temperature": "−41 °C"}, (), "beyond the operating rating"),
    ({"humidity": "95 %"}, (), "beyond the humidity rating"),
    ({"temperature": "70 F"}, (), "own.ini:12"),
    ({"duraton": "1 h"}, (), "own.ini:13"),
    ({"pattern": "plaid"}, (), "plaid"),
    ({}, ("--samples", "9"), "8 samples at most"),
    ({}, ("--samples", "1"), "asks for 2 samples"),
    ({}, ("--judge", "none"), "visual check is left out"),
    ({"humidity": "80 %"}, ("--chamber", "espec-dry"), "needs humidity"),
    ({"disregard": "plaid"}, (), "no defect 'plaid'"),
    ({}, ("--serial", "a", "--serial", "A"), "twice"),
    ({}, ("--fault", "3:ages=2"), "sample 3"),
])
def test_a_bad_request_is_refused_before_anything_is_stored(changes, options, message):
    assert message in oqc(*own(**changes), *VIRTUAL, *options, status=2).stderr
    assert query("SELECT * FROM lab_runs") == []


@pytest.mark.parametrize("options, reason", [
    (("--samples", "1", "--partial"), "asks for 2 samples"),
    (("--judge", "none", "--partial"), "Nobody looked"),
])
def test_a_test_that_is_not_done_in_full_does_not_pass(options, reason):
    result = oqc_json(*own(), *VIRTUAL, *options, status=4)
    assert result["verdict"] == "incomplete" and reason in result["reason"]


def test_a_shock_in_a_slow_chamber_does_not_pass():
    result = oqc_json(*own(SHOCK), *VIRTUAL, "--chamber", "f4", status=4)
    assert result["verdict"] == "incomplete" and "3 of its transits" in result["reason"]


def test_a_faulty_baseline_starts_no_exposure_and_an_abandoned_run_cannot_pass():
    result = oqc_json(*own(), *VIRTUAL, "--fault", "2:missing-row=5", status=4)
    assert (result["state"], result["exposure_s"]) == ("waiting", 0)
    assert "Sample 2 is faulty" in events("waiting")[0][0]
    oqc("lab", "stop", "R", "--abandon", status=2)
    ended = oqc_json("lab", "stop", "R", "--abandon", "--reason", "wrong tray")
    assert ended["verdict"] == "incomplete" and "wrong tray" in ended["reason"]


def test_altered_exposure_is_not_resumed():
    oqc(*own(), *VIRTUAL, "--baseline-only", status=4)
    query("DROP TRIGGER lab_log_no_update")
    query("UPDATE lab_log SET phase_s = 43000 WHERE number = (SELECT max(number) FROM lab_log)")
    assert "altered" in oqc("lab", "resume", "R", status=3).stderr
    assert "ALTERED" in oqc("lab", "status", "R", status=3).stdout
    assert "lab run R" in oqc("db", "verify", status=1).stdout


def test_a_technician_is_guided_through_a_manual_exposure():
    text = ("[lab]\nformat = 1\n[lab-test soak]\ntitle = Drop\n"
            "kind = manual\ninstructions = One; Two")
    oqc(*own(text), *VIRTUAL, "--judge", "prompt", input=CHECK + "d\nq\n", status=4)
    resumed = oqc("lab", "resume", "R", "--judge", "prompt", input="d\n" + CHECK)
    assert "One." not in resumed.stderr and "PASS" in resumed.stdout
    assert events("step-done") == [("Done: One",), ("Done: Two",)]


def test_a_transit_that_a_gap_fell_into_is_done_again():
    process = start_oqc(*own(SHOCK), *VIRTUAL, "--chamber", "f4", "--speed", "3000")
    read_until(process, "has begun")
    wait_for(lambda: query("SELECT * FROM lab_log WHERE phase = 1"))
    process.terminate()
    process.communicate()
    result = oqc_json("lab", "resume", "R", status=4)
    assert result["exposure_s"] == 2 * HOUR and "3 of its transits" in result["reason"]
    sql = "SELECT min(seconds) FROM lab_events WHERE kind = 'slow-transit'"
    assert query(sql)[0][0] > 123 / 5 * 60


@pytest.mark.parametrize("test, flaw, verdict", [
    ("esd", "crack", "fail"),
    ("esd", "bubble:a=0.8,b=0.8", "fail"),
    ("high-temperature-storage", "bubble:a=0.8,b=0.8", "incomplete"),
])
def test_a_defect_at_the_final_check_outlives_a_kill(test, flaw, verdict):
    oqc("lab", "start", test, "--module", RGS, "--name", "R", "--samples", "1", "--partial",
        "--baseline-only", *VIRTUAL, status=4)
    process = start_oqc("lab", "resume", "R", "--judge", "prompt")
    answer(process, (3 if test == "esd" else 1) * "d\n" + flaw + "\n")
    read_until(process, "All on.")
    process.kill()
    process.communicate()
    result = oqc_json("lab", "resume", "R", status=1 if verdict == "fail" else 4)
    assert result["verdict"] == verdict


def test_a_service_does_not_take_the_samples_to_be_in_the_chamber():
    oqc(*own(samples=1), *VIRTUAL, "--judge", "prompt", input=CHECK + "q\n", status=4)
    result = oqc_json("lab", "resume", "R", "--unattended", status=4)
    assert (result["state"], result["exposure_s"]) == ("waiting", 0)


def test_a_calibration_that_runs_out_holds_the_final_check_up():
    oqc(*own(), *VIRTUAL, "--baseline-only", status=4)
    oqc("user", "add", "E", "--role", "engineer", input=2 * "correct horse\n")
    oqc("calibration", "set", "VIRTUAL-34461A", "--due", "2020-01-01", "--engineer", "E",
        "--reason", "C1", input="correct horse\n")
    assert "was due on 2020-01-01" in oqc("lab", "resume", "R", status=4).stdout
    assert query("SELECT * FROM lab_readouts WHERE kind = 'final'") == []
    assert oqc_json("lab", "resume", "R", "--partial", status=4)["verdict"] == "incomplete"


def test_a_manual_chamber_is_confirmed_from_another_terminal():
    def confirm(celsius, *options, after, status=0):
        read_until(process, after)
        return oqc("lab", "confirm", "R", "--temperature", celsius, *options, status=status)

    command = own(temperature="70 °C", tolerance="5 K", samples=1)
    oqc(*command, "--module", RB, *VIRTUAL, "--chamber", "manual", "--baseline-only", status=4)
    process = start_oqc("lab", "resume", "R", "--unattended")
    assert "out of tolerance" in confirm(73, after="Bring the chamber to 70", status=2).stderr
    confirm(70, after="")
    read_until(process, "is up")
    process.terminate()
    process.communicate()

    process = start_oqc("lab", "resume", "R", "--unattended")
    confirm(25, "--sure", after="shows now, before you touch it")
    read_until(process, "Bring the chamber to 70")
    assert oqc_json("lab", "stop", "R")["exposure_s"] == 0
    process.communicate()


def test_stopping_a_killed_run_powers_it_down():
    Path("stop.sh").write_text('oqc --db t.db "$@" & echo $! >pid; wait; oqc --db t.db lab stop R')
    make_empty_database()
    process = subprocess.Popen(
        [*bench(TW, "--chamber", "espec"), "sh", "stop.sh", *own(temperature="23 °C", samples=1),
         "--judge", "none", "--partial"], stderr=subprocess.PIPE, encoding="utf-8")
    wait_for(lambda: query("SELECT * FROM lab_readouts WHERE kind = 'timed'")
             or process.poll() is not None)
    os.kill(int(Path("pid").read_text()), signal.SIGKILL)
    assert "going to room temperature" in process.communicate()[1] and process.returncode == 0
    assert_safe()


def test_on_usb_a_racing_system_clock_adds_no_exposure_and_a_kill_is_made_safe():
    start = own(OWN.replace("10 min", "1 s"), temperature="23 °C", duration="4 s", readouts="2 s")
    # At first the system clock jumps by an hour each time that it is read.
    Path("twice.sh").write_text(f"""
        export LD_PRELOAD="$LD_PRELOAD {find_faketime()}" FAKETIME_DONT_FAKE_MONOTONIC=1
        export FAKETIME_FORCE_MONOTONIC_FIX=0 NO_FAKE_STAT=1
        FAKETIME="+0 i3600" oqc --db t.db "$@" --judge none --partial & echo $! >pid
        wait
        FAKETIME=-400d exec oqc --db t.db lab resume R --judge none --json""")
    make_empty_database()
    rack = bench(TW, "--sockets", "2", "--chamber", "espec")
    process = subprocess.Popen([*rack, "sh", "twice.sh", *start], stdout=subprocess.PIPE)
    wait_for(lambda: query("SELECT count(*) FROM lab_readouts WHERE kind = 'timed'")[0][0] >= 3
             or process.poll() is not None)
    os.kill(int(Path("pid").read_text()), signal.SIGKILL)
    result = json.loads(process.communicate()[0])
    assert (result["verdict"], result["exposure_s"]) == ("incomplete", 4)
    assert query("SELECT count(*) FROM lab_readouts WHERE kind = 'timed'") == [(6,)]
    assert query("SELECT max(exposure_s - elapsed_s) <= 0, max(elapsed_s) < 600,"
                 " julianday(max(logged_at)) > julianday('now') + 1 FROM lab_log") == [(1, 1, 1)]
    assert "clock went back" in events("gap")[0][0]
    assert_safe()
