"""The window of a station or a desk that syncs with a real PostgreSQL server."""

import json
import os
import shutil
import socket
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from controls import list_unfit_controls
from desktop import PASS_KEY
from postgres import running_server, shift_clock
from programs import RB, query, run, write_profile
from reviewer import Reviewer

VIRTUAL = ("--fixture", "virtual")
ROOM = ("--temperature", 23, "--humidity", 50)


@pytest.fixture(scope="module", name="server")
def server_fixture():
    with running_server() as server:
        yield server


@pytest.fixture(autouse=True)
def plant(server, home, monkeypatch):
    """The window's database is station.db."""
    for name in [name for name in os.environ if name.startswith("PG")]:
        monkeypatch.delenv(name)
    write_profile("[test @external]\nsteps = icc all-on")
    (home / "config/oqc-station/cycle.ini").write_text("[cycle]\nlook-time = 250 ms\nsound = no")
    server.set_up_plant(["station", "b", "c"])


def at(name, *arguments, **options):
    return run("oqc", "--db", f"{name}.db", *arguments, **options)


def sync(name, prefix=()):
    run(*prefix, "oqc", "sync", "--service", name, "--simulated", "--db", f"{name}.db")


def open_lot(station, name, size=5000):
    at(station, "lot", "open", name, "--module", "MINE", "--size", size, "--standard", 100,
       "--operator", "A", *ROOM, *VIRTUAL)


def fill(name, prefix, n_lots=1):
    run(Path(os.environ["OQC_BUILD_DIR"], "tests/plant/oqc-fill"), f"{name}.db", prefix, n_lots)


def read_status():
    return json.loads(at("station", "sync", "status", "--json").stdout)


def pass_unit(station, serial):
    station.scan(serial)
    station.wait_for_check(1)
    station.press(PASS_KEY)
    station.wait_for("PASS", serial)


def show_details(station, state):
    station.touch(f"Sync: {state}")
    station.wait_for("Sync with the plant's server")


def sync_now(station):
    show_details(station, "In step")
    station.click("Sync now")
    station.press("Shift_L")
    station.wait_until_gone("Sync with the plant's server")


def test_the_line_goes_on_without_the_server_and_the_backlog_drains(start, server):
    open_lot("station", "W")
    station = start(*VIRTUAL, "--lot", "W")
    assert not any(name.startswith("Sync") for name in station.wait_for("Ready for unit 1"))
    sync("station")
    station.wait_for("In step")

    server.stop()
    try:
        fill("station", "REAL")
        backlog = read_status()["backlog"]
        assert backlog > 100
        show_details(station, f"Offline, {backlog} waiting")
        station.wait_for("The server is out of reach. Work can go on.*", "Sync now")
        assert list_unfit_controls(station) == []
        # The scanner's first key meets the open details.
        pass_unit(station, "w1")
        assert "Sync with the plant's server" not in station.widgets()
    finally:
        server.start()
    show_details(station, f"Offline, {backlog} waiting")
    station.click("Sync now")
    station.wait_for("In step", f".*to go: 0\nKept here .*: {read_status()['kept_home']}")
    assert server.sql("SELECT name, (SELECT count(*) FROM oqc.attempts WHERE lot_id = lots.id) > 0"
                      " FROM oqc.lots ORDER BY 1") == [["REAL1", "t"], ["W", "f"]]

    at("station", "sync", "leave")
    station.wait_until_gone("In step")
    assert read_status()["service"] is None


def test_a_renamed_lot_goes_on_until_a_desk_holds_it(start):
    open_lot("station", "W")
    open_lot("c", "W")
    sync("station")
    station = start(*VIRTUAL, "--lot", "W")
    pass_unit(station, "w1")
    sync("b")
    at("b", "lot", "hold", "W", "--operator", "Store", "--reason", "wet box")
    sync("c")
    sync_now(station)
    station.wait_for("Lot W@.+")
    station.scan("W")
    station.wait_for(".*W is the lot's label.*")
    pass_unit(station, "w2")

    # The hold is older than unit 2, so it leaves the lot's digest as it is.
    sync("b")
    sync_now(station)
    station.wait_for("LOT ON HOLD", "Store put it on hold .wet box.*")
    assert station.rows("SELECT kind FROM chain WHERE lot_id IN (SELECT lot_id FROM attempts)"
                        " ORDER BY moment DESC LIMIT 1") == [("result",)]
    assert station.rows("SELECT serial FROM attempts ORDER BY 1") == [("w1",), ("w2",)]


def test_a_desk_follows_the_plant(start):
    for name in "bc":
        fill(name, "L")
        at(name, "lab", "start", "damp-heat", "--module", RB, "--name", "R", *VIRTUAL, "--samples",
           1, "--partial", "--baseline-only", status=4)
    open_lot("b", "THEIRS")
    open_lot("station", "OURS")
    sync("b")
    sync("station")
    desk = start(kind=Reviewer)
    desk.sign_in()
    assert "Resume THEIRS" not in desk.wait_for("Resume OURS")
    desk.enter("Lot", "THEIRS")
    desk.wait_for(".*THEIRS was opened at station .+; do that there.*")

    desk.press("ctrl+2")
    desk.wait_for("Station", "L1")
    desk.search("Search lots", f"{socket.gethostname()} L1\n")
    desk.wait_for("Lot L1", "Hold…", "Inspect, retest, void or resubmit it at station .+")
    desk.press(*["Tab"] * 7)
    desk.wait_for_state("Hold…", "focused")
    sync("c")
    sync_now(desk)
    (first,), = query("SELECT id FROM this_station", "b.db")
    desk.wait_for(f"Lot L1@.+-{first[-6:]}", "Name clash: another station also has a lot L1.*")
    desk.wait_for_state("Hold…", "focused")
    desk.choose("Units")
    desk.touch("L1-001")
    assert "Void try 1…" not in desk.wait_for("Unit 1 of lot L1@.+", "Try 1")

    desk.press("ctrl+4")
    names = desk.wait_for("Run R@.+", "Name clash: another station also has a run R.*",
                          "As last synced. Stop, resume or confirm it at station .+")
    assert "Stop…" not in names
    (title,), = query("SELECT min(title) FROM run_titles", "station.db")
    assert "NAME CLASH" in at("station", "lab", "report", title).stdout

    # All of these stations are named after one computer.
    assert "Station" not in at("b", "lot", "list").stdout
    shutil.copy("c.db", "renamed.db")
    with closing(sqlite3.connect("renamed.db")) as db:
        db.executescript("DROP TRIGGER IF EXISTS stations_no_update; UPDATE stations SET name ="
                         " 'line-3' WHERE id = (SELECT id FROM this_station)")
    heading, *lines = at("renamed", "lot", "list").stdout.splitlines()
    assert heading.endswith("Station") and sum(line.endswith("line-3") for line in lines) == 1


def test_a_silent_server_holds_up_neither_the_count_nor_the_close(start, server):
    open_lot("station", "W")
    sync("station")
    with socket.create_server(("127.0.0.1", 0)) as silent:
        server.write_services(["station"], port=silent.getsockname()[1])
        station = start(*VIRTUAL, "--lot", "W")
        with silent.accept()[0]:
            fill("station", "REAL")
            station.wait_for(f"(Offline, )?{read_status()['backlog']} waiting")
            station.scan("w1")
            station.wait_for_check(1)
            station.press("ctrl+q")
            assert station.process.wait(10) == 0
    assert station.rows("SELECT outcome FROM qa_units WHERE lot = 'W'") == [("aborted",)]
    # Only a program that closed every connection takes its log away.
    assert not Path("station.db-wal").exists()


def test_a_wrong_clock_and_a_backup_need_attention(start):
    sync("station")
    at("station", "db", "backup", "copy.db")
    station = start(*VIRTUAL, under=shift_clock("+10m"))
    show_details(station, "Needs attention")
    station.wait_for("This computer's clock is 10 min ahead of the server's.*")
    station.process.terminate()
    station.process.wait()

    os.replace("copy.db", "station.db")
    station = start(*VIRTUAL)
    show_details(station, "Needs attention")
    assert "Sync now" not in station.wait_for("This database is a backup.*oqc sync --restore.*")
