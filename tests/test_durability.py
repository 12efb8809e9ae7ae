"""Kills, and storage that fails, cost no verdict. $OQC_TEST_KILLS sets the number of kills."""

import os
import random
import re
import sqlite3
import subprocess
import time
from contextlib import closing
from pathlib import Path

import pytest
from programs import (THIN, TW, VIRTUAL, answer, oqc, oqc_json, ordinary_user, outcomes, query,
                      read_until, run, start_oqc)

N_KILLS = int(os.environ.get("OQC_TEST_KILLS", 10 if THIN else 50))
KILLS_A_LOT = 25
COUNTS = ", ".join(f"(SELECT count(*) FROM {table})" for table in (
    "attempts", "results", "steps", "findings", "lot_classes", "verdicts"))


def open_lot(name):
    oqc("lot", "open", name, "--module", TW, "--size", 5000, "--standard", 100, "--operator", "A",
        *VIRTUAL)


def test_every_verdict_that_was_shown_outlives_a_kill():
    dice = random.Random(7)
    shown = set()
    for kill in range(N_KILLS):
        name = f"L{kill // KILLS_A_LOT}"
        if kill % KILLS_A_LOT == 0:
            open_lot(name)
        process = start_oqc("inspect", name, *VIRTUAL)
        # Some die while they open the database, and close the try that the last one left.
        said = "" if dice.random() < 0.25 else process.stderr.readline()
        time.sleep(dice.uniform(0, 0.06))
        process.kill()
        said += process.stderr.read()
        process.communicate()
        assert process.returncode == -9, said
        shown |= {(name, int(unit)) for unit in re.findall(r"^Unit (\d+).*PASS", said, re.M)}

    oqc("db", "verify")
    passed = query("SELECT lot, sample FROM qa_units WHERE outcome = 'pass'")
    assert shown and shown <= set(passed) and len(set(passed)) == len(passed)
    kinds = query("SELECT DISTINCT outcome, (SELECT count(*) FROM steps WHERE attempt_id = id)"
                  " FROM attempts LEFT JOIN results ON attempt_id = id ORDER BY 1")
    assert kinds == [("aborted", 0), ("pass", 18)]


def test_a_verdict_is_there_for_others_once_it_is_shown():
    open_lot("L")
    process = start_oqc("inspect", "L", *VIRTUAL, "--judge", "prompt")
    answer(process, "\n" + "p\n" * 8)
    read_until(process, "PASS")
    process.kill()
    process.communicate()
    assert outcomes() == ["pass"]


def test_a_kill_after_any_commit_would_leave_whole_records():
    """Chance seldom hits the gap between two commits, so this cuts the log after each of them."""
    oqc("lot", "open", "L", "--module", TW, "--size", 2, "--operator", "A", *VIRTUAL)
    before = Path("t.db").read_bytes()
    with closing(sqlite3.connect("t.db")) as keeps_the_log:
        (page_size,), = keeps_the_log.execute("PRAGMA page_size")
        keeps_the_log.execute("SELECT * FROM lots").fetchall()
        oqc("inspect", "L", *VIRTUAL, "--fault", "2:icc=40", status=1)
        log = Path("t.db-wal").read_bytes()

    states = []
    # After 32 bytes, each page has a header of 24, whose second word is 0 unless it commits.
    for start in range(32, len(log), 24 + page_size):
        if any(log[start + 4:start + 8]):
            Path("cut.db").write_bytes(before)
            Path("cut.db-wal").write_bytes(log[:start + 24 + page_size])
            states += query(f"SELECT {COUNTS}", "cut.db")
            oqc("db", "verify", "--db", "cut.db")
    assert list(dict.fromkeys(states)) == [
        (1, 0, 0, 0, 0, 0), (1, 1, 18, 0, 2, 0), (2, 1, 18, 0, 2, 0), (2, 2, 36, 1, 2, 1)]


def test_a_verdict_is_on_the_disk_before_it_is_shown(monkeypatch):
    """No kill can tell, as the kernel keeps what was written; a power cut would."""
    if subprocess.run(["strace", "true"], capture_output=True).returncode != 0:
        pytest.skip("this system lets no test trace a program")
    # LeakSanitizer cannot work under a tracer.
    monkeypatch.setenv("ASAN_OPTIONS", os.environ.get("ASAN_OPTIONS", "") + ":detect_leaks=0")
    run("strace", "-y", "-s", 99, "-o", "calls", "-e", "write,pwrite64,fsync,fdatasync",
        "oqc", "demo", "--lot-size", 2, "--db", "t.db")
    calls = re.findall(r"^(\w+)\(\d+<.*t\.db-wal>|^write\(2.*PASS", Path("calls").read_text(), re.M)
    before_a_pass = [earlier for earlier, call in zip(calls, calls[1:]) if call == ""]
    assert [call.endswith("sync") for call in before_a_pass] == [True, True]


def test_a_backup_is_whole_while_a_lot_and_a_lab_run_go_on():
    open_lot("L")
    Path("t.db").chmod(0o600)
    lot = start_oqc("inspect", "L", *VIRTUAL)
    lab = start_oqc("lab", "start", "damp-heat", "--module", TW, *VIRTUAL, "--speed", "3600")
    try:
        read_until(lot, "Unit 2")
        read_until(lab, "Exposure")
        n_passed = outcomes().count("pass")
        assert oqc_json("db", "backup", "copy.db")["backup"] == "copy.db"
        assert (lot.poll(), lab.poll()) == (None, None)
    finally:
        for process in (lot, lab):
            process.terminate()
            process.communicate()
    assert (lot.returncode, lab.returncode) == (4, 4)
    assert [path.name for path in Path().glob("copy*")] == ["copy.db"]
    assert Path("copy.db").stat().st_mode & 0o777 == 0o600
    oqc("db", "verify", "--db", "copy.db")
    assert outcomes("copy.db").count("pass") >= n_passed >= 1
    assert query("SELECT run FROM qa_lab_runs", "copy.db") == [("LAB-1",)]


def test_a_backup_overwrites_nothing_and_is_read_on_locked_media():
    with ordinary_user() as options:
        oqc("demo", "--lot", "L", "--lot-size", 2, **options)
        for taken in ("t.db", ".", "t.db-wal", "t.db-journal"):
            assert "choose another name" in oqc("db", "backup", taken, status=2, **options).stderr
        assert "No such file" in oqc("db", "backup", "no/b.db", status=3, **options).stderr
        run("sh", "-c", "mkdir disc && oqc --db t.db db backup disc/b.db && chmod -R a-w disc",
            **options)
        oqc("report", "L", "--db", "disc/b.db", **options)
        run("chmod", "-R", "u+w", "disc", **options)


def test_a_locked_database_gives_no_verdict():
    open_lot("L")
    with closing(sqlite3.connect("t.db", isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        result = oqc("inspect", "L", *VIRTUAL, status=3)
    assert "another program is holding it" in result.stderr and "PASS" not in result.stderr


def test_a_corrupt_database_gives_no_verdict_and_is_left_as_it_is():
    open_lot("L")
    (page, size), = query("SELECT rootpage, page_size FROM sqlite_schema, pragma_page_size"
                          " WHERE name = 'attempts'")
    with open("t.db", "r+b") as file:
        file.seek((page - 1) * size)
        file.write(b"\xff" * size)
    before = Path("t.db").read_bytes()
    result = oqc("inspect", "L", *VIRTUAL, status=3)
    assert "go on from a backup" in result.stderr and "PASS" not in result.stderr
    assert Path("t.db").read_bytes() == before


def test_a_full_disk_loses_no_verdict():
    Path("disk").mkdir()
    own_disk = ("unshare", "-rm", "sh", "-c")
    if subprocess.run([*own_disk, "mount -t tmpfs none disk"], capture_output=True).returncode != 0:
        pytest.skip("this system lets no test mount a small disk of its own")
    open_lot("L")
    empty = Path("t.db").rename("empty.db")
    # Until it has run out both while a unit is begun, and while its result is saved.
    ran_out_at_result = set()
    for room in range(400 << 10, 1000 << 10, 40 << 10):
        result = run(*own_disk, f"mount -t tmpfs -o size={empty.stat().st_size + room} none disk"
                     " && cp empty.db disk/t.db && oqc inspect L --fixture virtual --db disk/t.db;"
                     " status=$?; cp disk/* .; exit $status", status=3)
        assert "free some space" in result.stderr
        oqc("db", "verify")
        assert outcomes().count("pass") == result.stderr.count("PASS") > 0
        ran_out_at_result.add("could not be saved" in result.stderr)
        if len(ran_out_at_result) == 2:
            break
    assert len(ran_out_at_result) == 2
