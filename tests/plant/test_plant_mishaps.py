"""Broken networks, stopped and restored servers, lost and copied databases, altered rows."""

import random
import shutil
import signal
import subprocess
import time
from pathlib import Path

from plant import Station, assert_in_step, sync_all
from plant import server_fixture, stations_fixture  # noqa: F401
from programs import THIN, VIRTUAL, answer, read_until, run
from relay import sync_until


def assert_no_half_lot(station):
    """oqc-fill stores each lot in one transaction."""
    assert station.query("SELECT lot FROM qa_lots WHERE verdict = 'open'") == []


def test_a_sync_can_be_cut_anywhere(server, stations):
    def stop_server(process):
        server.stop()
        server.start()

    def interrupt(process):
        process.terminate()
        assert process.wait(60) == 4

    mishaps = [(stop_server, 3), (lambda process: process.kill(), -signal.SIGKILL),
               (lambda process: None, 3), (interrupt, 4)]
    chance = random.Random(7)
    n_cut = 0
    for station in stations:
        station.fill(station.name, 2 if THIN else 4)
    for turn in range(12 if THIN else 60):
        station = stations[turn % 3]
        mishap, status = mishaps[turn % 4]
        ended = sync_until(server, station, int(2 ** chance.uniform(12, 20)), mishap,
                           in_reply=chance.random() < 0.6)
        assert ended in (0, status)
        n_cut += ended != 0
        assert_no_half_lot(station)
        if ended == 0:
            station.fill(f"{station.name}{turn}-", 1)
    assert n_cut >= 8
    sync_all(stations)
    assert_in_step(stations)
    assert server.sql("SELECT count(*) FROM oqc.chain") == [[str(len(stations[0].links()))]]


def test_records_whose_receipt_was_lost_are_not_sent_twice(server, stations):
    a = stations[0]
    a.fill("A", 1)
    assert sync_until(server, a, 100_000, lambda process: None, in_reply=True) == 3
    assert server.sql("SELECT count(*) FROM oqc.qa_units") == [["80"]]
    assert a.json("sync", "status")["backlog"] > 160
    result = a.sync()
    assert (result["sent"], result["backlog"]) == (0, 0)


def test_no_row_is_missed_when_an_earlier_send_commits_later(server, stations):
    a, b, desk = stations
    a.run_lot("EARLY")
    b.run_lot("LATE")
    server.sql("CREATE FUNCTION dawdle() RETURNS trigger LANGUAGE plpgsql AS"
               " 'BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NULL; END';"
               "CREATE TRIGGER dawdle AFTER UPDATE ON oqc.senders FOR EACH ROW"
               " WHEN (NEW.login = 'a') EXECUTE FUNCTION dawdle()")
    with subprocess.Popen(server.psql(), stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          text=True) as gate:
        answer(gate, "SELECT pg_advisory_lock(1);\n")
        gate.stdout.readline()
        slow = subprocess.Popen(["oqc", "--db", a.db, "sync", "--service", "a", "--simulated"],
                                stdout=subprocess.DEVNULL)
        while server.sql("SELECT count(*) FROM pg_locks WHERE NOT granted") == [["0"]]:
            assert slow.poll() is None
            time.sleep(0.05)
        a.run_lot("MEANWHILE")  # the line does not wait for the server
        b.sync()
        desk.sync()
        assert desk.query("SELECT lot FROM qa_lots") == [("LATE",)]
    assert slow.wait(120) == 0
    desk.sync()
    assert desk.query("SELECT lot FROM qa_lots ORDER BY 1") == [("EARLY",), ("LATE",)]


def test_stations_refill_a_server_that_was_restored_from_a_backup(server, stations):
    a, b, desk = stations
    a.run_lot("OLD")
    a.sync()
    backup = run(server.programs / "pg_dump", "service=admin", "--clean", "--if-exists").stdout
    a.run_lot("SIMULATED")
    a.sync()
    a.fill("NEW", 1)
    sync_all([a, b])
    b.hold("NEW1")
    b.sync()
    server.sql(backup)

    b.run_lot("UNRELATED")
    b.sync()
    desk.sync()
    assert desk.query("SELECT lot FROM qa_lots ORDER BY 1") == [("OLD",), ("UNRELATED",)]
    a.oqc("sync")  # which sends them in another order than before
    a.run_lot("NEWER")
    sync_all(stations)
    assert_in_step(stations)
    assert desk.json("lot", "show", "NEW1")["disposition"] == "on-hold"


def test_a_station_gets_back_what_came_after_its_backup(stations):
    a, _, desk = stations
    a.sync()
    a.open_lot("L1")
    with subprocess.Popen(["oqc", "--db", a.db, "inspect", "L1", *VIRTUAL, "--judge", "prompt"],
                          stdin=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as inspect:
        read_until(inspect, ": ")
        while a.query("SELECT * FROM open_attempts") == []:
            answer(inspect, "\n")
            time.sleep(0.2)
        a.oqc("db", "backup", "backup.db")
        inspect.kill()
    a.add_engineer()
    a.oqc("inspect", "L1", *VIRTUAL)
    a.sync()
    desk.sync()
    desk.hold("L1")
    desk.sync()

    a.db = "backup.db"
    assert a.json("db", "verify")["ok"]
    assert "sync --restore" in a.oqc("demo", status=3).stderr
    assert "sync --restore" in a.oqc("sync", status=3).stderr
    a.sync("--restore")
    assert a.json("db", "verify")["unrestored"] == 1  # the account
    a.run_lot("L2")
    sync_all([a, desk])
    assert_in_step([a, desk])
    assert desk.query("SELECT outcome FROM qa_units WHERE lot = 'L1' AND try = 1 AND sample = 1") \
        == [("aborted",)]


def test_a_copy_of_a_database_cannot_speak_for_its_station(server, stations):
    a, b, _ = stations
    a.sync()
    copy = Station("a")
    copy.db = shutil.copy(a.db, "copy.db")
    a.run_lot("L1")
    a.sync()
    assert "older copy" in copy.sync(status=3)["problems"][0]
    copy.run_lot("L2")
    b.run_lot("L3")
    b.sync()
    for options in ((), ("--restore",)):
        (problem,) = copy.sync(*options, status=3)["problems"]
        assert "two copies" in problem
    assert copy.query("SELECT lot FROM qa_lots ORDER BY 1") == [("L2",), ("L3",)]
    assert server.sql("SELECT lot FROM oqc.qa_lots ORDER BY 1") == [["L1"], ["L3"]]
    assert copy.json("sync", "leave")["service"] is None


def test_an_altered_record_goes_neither_up_nor_down(server, stations):
    a, b, desk = stations
    a.run_lot("FORGED", rejected=True)
    a.oqc("lot", "resubmit", "FORGED", "--operator", "Ann", "--reason", "screened")
    a.run_lot("HONEST")
    a.query("DROP TRIGGER results_no_update")
    a.query("UPDATE results SET outcome = 'pass' WHERE outcome = 'fail'")
    for _ in range(2):
        result = a.sync(status=3)
        assert "does not match" in result["problems"][0] and result["backlog"] > 0
    assert server.sql("SELECT lot FROM oqc.qa_lots") == [["HONEST"]]

    b.run_lot("B1", rejected=True)
    b.sync()
    server.sql("UPDATE oqc.results SET outcome = 'pass' WHERE outcome = 'fail'")
    assert "does not match its chain" in desk.sync(status=3)["problems"][0]
    assert desk.query("SELECT DISTINCT lot FROM qa_units") == [("HONEST",)]
    server.sql("UPDATE oqc.results SET outcome = 'fail' WHERE reason <> ''")
    desk.sync()
    assert desk.json("lot", "show", "B1", status=1)["verdict"] == "rejected"


def test_no_station_gives_a_verdict_on_the_lot_of_another(server, stations):
    a, b, desk = stations
    a.open_lot("L1")
    sync_all([a, b])
    b.query("DROP TRIGGER lots_no_update")
    b.query("UPDATE lots SET station_id = (SELECT id FROM this_station)")
    b.query("DROP TRIGGER chain_no_delete")
    b.query("DELETE FROM chain WHERE kind = 'lot'")
    b.query("DELETE FROM lot_links")
    b.oqc("lot", "conditions", "L1", "--temperature", 23, "--humidity", 50, "--operator", "Ann")
    b.sync()
    assert "not that station's" in desk.sync(status=3)["problems"][0]
    assert desk.query("SELECT count(*) FROM conditions") == [(0,)]


def test_a_file_name_that_is_not_utf_8_arrives_as_it_was(stations):
    a, b, _ = stations
    fixture = run("oqc-bench", "--", "sh", "-c", 'cat "$OQC_FIXTURE"').stdout
    Path("caf\udce9\uf741.ini").write_text(fixture)
    run("oqc-bench", "--", "oqc", "--db", a.db, "console", "--module", "MINE", "--fixture",
        "caf\udce9\uf741.ini", input="run R\nrecord x 1 A\n")
    sync_all([a, b])
    assert a.links() == b.links() and b.json("db", "verify")["ok"]
