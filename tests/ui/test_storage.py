"""The real window beside other writers, killed, and on storage that fails.
$OQC_TEST_KILLS sets the number of kills."""

import os
import random
import shutil
import sqlite3
import subprocess
import time
from contextlib import closing, contextmanager
from pathlib import Path

import pytest
from desktop import PASS_KEY, wait_until
from programs import THIN, TW, oqc, query, read_until, start_oqc, write_profile

N_KILLS = int(os.environ.get("OQC_TEST_KILLS", 3 if THIN else 8))
VIRTUAL = ("--fixture", "virtual")
DB = ("--db", "station.db")
PASSED = "SELECT serial FROM qa_units WHERE lot = 'W' AND outcome = 'pass' ORDER BY sample"
NOT_SAVED = "The unit's result could not be saved, so it has none: "
SAFE = "Power off: safe to remove"


def open_lot(name, module, size=5000):
    oqc("lot", "open", name, "--module", module, "--size", size, "--standard", 100, "--operator",
        "A", "--temperature", 23, "--humidity", 50, *VIRTUAL, *DB)


@pytest.fixture(autouse=True)
def lot(home):
    """W, whose units have one reading and one check."""
    write_profile("[test @external]\nsteps = icc all-on")
    (home / "config/oqc-station/cycle.ini").write_text("[cycle]\nlook-time = 250 ms\nsound = no")
    open_lot("W", "MINE")


def begin_unit(station, serial):
    station.scan(serial)
    station.wait_for_check(1)


def pass_unit(station, serial):
    begin_unit(station, serial)
    station.press(PASS_KEY)
    station.wait_for("PASS", serial)


def assert_no_verdict(station, heading, words):
    assert "PASS" not in station.wait_for(heading, f".*{words}.*")


@contextmanager
def write_lock():
    with closing(sqlite3.connect("station.db", timeout=60)) as other:
        other.execute("BEGIN IMMEDIATE")
        yield


def test_window_command_line_and_lab_share_a_database_during_a_backup(start):
    open_lot("C", TW)
    station = start(*VIRTUAL, "--lot", "W")
    pass_unit(station, "w1")
    inspect = start_oqc("inspect", "C", *VIRTUAL, *DB, "--judge", "prompt")
    lab = start_oqc("lab", "start", "damp-heat", "--module", TW, *VIRTUAL, *DB, "--speed", "3600")
    try:
        read_until(lab, "Exposure")
        for number in (2, 3):
            (logged,), = station.rows("SELECT count(*) FROM lab_log")
            begin_unit(station, f"w{number}")
            inspect.stdin.write(("\n" + "p\n" * 8) * 5)
            inspect.stdin.flush()
            read_until(inspect, "PASS")
            station.press(PASS_KEY)
            oqc("db", "backup", f"{number}.db", *DB)
            station.wait_for("PASS", f"w{number}")
            for _ in range(4):
                read_until(inspect, "PASS")
            wait_until(lambda: station.rows("SELECT count(*) FROM lab_log")[0][0] > logged,
                       lambda: "the lab run to go on")
        assert (inspect.poll(), lab.poll()) == (None, None)
    finally:
        for process in (inspect, lab):
            process.terminate()
            process.communicate()
    assert (inspect.returncode, lab.returncode) == (4, 4)

    units = "SELECT count(*) FROM qa_units WHERE lot = 'C' AND outcome = 'pass'"
    assert station.rows(PASSED) == [("w1",), ("w2",), ("w3",)] and station.rows(units) == [(10,)]
    assert query(PASSED, "3.db")[:2] == [("w1",), ("w2",)] and query(units, "3.db")[0][0] >= 6
    assert query("SELECT count(*) FROM lab_log", "3.db")[0][0] >= logged
    assert station.rows("SELECT * FROM lab_events WHERE kind = 'trouble'") == []
    for name in ("station.db", "2.db", "3.db"):
        oqc("db", "verify", "--db", name)


def work_until_some_moment(station, serial, dice):
    """Returns whether the unit's verdict was seen."""
    stage = dice.choice(("starting", "scanned", "answered", "answered", "answered"))
    if stage != "starting":
        station.scan(serial)
    if stage == "answered":
        station.wait_for_check(1)
        station.press(PASS_KEY)
    # A unit is saved a little more than its look time after the answer.
    time.sleep(dice.uniform(0.2, 0.4) if stage == "answered" else dice.uniform(0, 0.2))
    if dice.random() < 0.5:
        return False
    # Reading the screen is slow, so the database is held as it was at that moment.
    with write_lock():
        names = station.read_widgets()
        station.process.kill()
    return "PASS" in names


def test_every_verdict_that_the_window_showed_outlives_a_kill(start):
    dice = random.Random(7)
    shown = set()
    for kill in range(N_KILLS):
        station, serial = start(*VIRTUAL, "--lot", "W"), f"k{kill}"
        if kill == 0:
            begin_unit(station, serial)
        elif kill == 1:
            pass_unit(station, serial)
            shown.add((serial,))
        elif work_until_some_moment(station, serial, dice):
            shown.add((serial,))
        station.process.kill()
        assert station.process.wait() == -9
        assert shown <= set(station.rows(PASSED))

    oqc("db", "verify", *DB)
    tries = station.rows("SELECT outcome, (SELECT count(*) FROM steps WHERE attempt_id = id)"
                         " FROM attempts LEFT JOIN results ON attempt_id = id ORDER BY started_at")
    assert tries[:2] == [("aborted", 0), ("pass", 2)] and set(tries) == set(tries[:2])


def spoil_the_attempts():
    (page, size), = query("SELECT rootpage, page_size FROM sqlite_schema, pragma_page_size"
                          " WHERE name = 'attempts'", "station.db")
    query("PRAGMA wal_checkpoint(TRUNCATE)", "station.db")
    with open("station.db", "r+b") as file:
        file.seek((page - 1) * size)
        file.write(b"\xff" * size)


def test_a_bad_database_gives_no_verdict_at_the_start_or_in_a_lot(start):
    def try_again_on(content):
        for path in Path().glob("station.db*"):
            path.unlink()
        database.write_bytes(content)
        station.click("Try again")

    database = Path("station.db")
    sound = database.read_bytes()
    (version,), = query("PRAGMA user_version", database)
    query("PRAGMA user_version = 999", database)
    newer = database.read_bytes()
    station = start(*VIRTUAL, "--lot", "W")
    assert_no_verdict(station, "The records cannot be opened", "999.*update OQC Station")
    assert database.read_bytes() == newer
    try_again_on(sound[:len(sound) // 2])
    assert_no_verdict(station, "The records cannot be opened", "go on from a backup")
    assert database.read_bytes() == sound[:len(sound) // 2]

    database.write_bytes(sound)
    with closing(sqlite3.connect(database)) as other:
        other.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE")
        station.click("Try again")
        assert_no_verdict(station, "The records cannot be opened", "another program is holding it")
    station.click("Try again")
    pass_unit(station, "a")

    begin_unit(station, "b")
    with write_lock():
        station.press(PASS_KEY)
        assert_no_verdict(station, "Station error", NOT_SAVED + ".*another program is holding it")
    station.wait_for(SAFE, "1 of 5000 inspected")
    begin_unit(station, "")
    query("PRAGMA user_version = 999", database)
    station.press(PASS_KEY)
    assert_no_verdict(station, "Station error", NOT_SAVED + ".*update OQC Station")
    query(f"PRAGMA user_version = {version}", database)
    begin_unit(station, "")
    database.rename("moved.db")
    station.press(PASS_KEY)
    assert_no_verdict(station, "Station error", NOT_SAVED + ".*moved or deleted")
    Path("moved.db").rename(database)
    begin_unit(station, "")
    station.press(PASS_KEY)
    station.wait_for("PASS", "2 of 5000 inspected")
    oqc("db", "verify", *DB)
    assert station.rows("SELECT serial, outcome FROM qa_units ORDER BY sample, try") == [
        ("a", "pass"), *[("b", "aborted")] * 3, ("b", "pass")]

    begin_unit(station, "c")
    spoil_the_attempts()
    spoiled = database.read_bytes()
    station.press(PASS_KEY)
    assert_no_verdict(station, "Station error", NOT_SAVED + ".*go on from a backup")
    assert database.read_bytes() == spoiled and Path("station.db-wal").stat().st_size == 0


def test_a_full_or_protected_disk_gives_no_verdict_until_it_is_mended(start):
    def fill():
        with pytest.raises(OSError, match="No space"):
            (disk / "filler").write_bytes(bytes(5 << 20))

    Path("disk").mkdir()
    own_disk = ("unshare", "--map-current-user", "--keep-caps", "--mount", "sh", "-c")
    mount = "mount -t tmpfs -o size=4m none disk"
    if subprocess.run([*own_disk, mount], capture_output=True).returncode != 0:
        pytest.skip("this system lets no test mount a small disk of its own")
    # Without capabilities, permissions count for root too.
    station = start(*VIRTUAL, "--lot", "W", "--db", "disk/t.db", under=[
        *own_disk, f"{mount} && cp station.db disk/t.db && ! cat /dev/zero >disk/filler"
        ' && exec setpriv --inh-caps=-all --bounding-set=-all "$@"', "sh"])
    disk = Path(f"/proc/{station.pid}/cwd/disk")
    assert_no_verdict(station, "The records cannot be opened", "space")
    (disk / "filler").unlink()
    (disk / "t.db").chmod(0o444)
    station.click("Try again")
    assert_no_verdict(station, "The inspection cannot start", "make the file .* writable")
    (disk / "t.db").chmod(0o644)
    station.click("Try again")
    pass_unit(station, "a")

    begin_unit(station, "b")
    fill()
    station.press(PASS_KEY)
    assert_no_verdict(station, "Station error", NOT_SAVED + ".*free some space")
    station.scan()
    assert_no_verdict(station, SAFE, "^Database .*free some space")
    (disk / "filler").unlink()
    begin_unit(station, "")
    station.press(PASS_KEY)
    station.wait_for("PASS", "2 of 5000 inspected")
    for name in ("t.db", "t.db-wal"):
        shutil.copy(disk / name, name)
    oqc("db", "verify")
    assert query("SELECT serial, outcome FROM qa_units ORDER BY sample, try") == [
        ("a", "pass"), ("b", "aborted"), ("b", "pass")]
