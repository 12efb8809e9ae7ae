"""What goes to the server and comes back, and who may do what there."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

from plant import assert_in_step, server_fixture, stations_fixture, sync_all  # noqa: F401
from postgres import PASSWORD
from programs import RGS, TW, VIRTUAL, run

HOSTILE = "=1+1 <b>'; DROP \\ \"王小明\""
VIEWS = ["lots", "lot_classes", "units", "readings", "defects", "audit", "lab_runs", "lab_readouts",
         "lab_values", "clashes"]


def read_view(station, name):
    with closing(sqlite3.connect(station.db)) as database:
        rows = database.execute(f"SELECT * FROM qa_{name}")
        return [column[0] for column in rows.description], rows.fetchall()


def normal(value):
    """A time, a flag or a number, however either database writes it."""
    if isinstance(value, str) and value[:2] == "20" and value[10:11] == "T":
        return value[:19]
    return float(value) if isinstance(value, (int, float)) else value


def test_every_station_and_the_server_show_the_whole_plant(server, stations):
    a, b, c = stations
    a.fill("A", 2)
    a.run_lot(HOSTILE, rejected=True, supplier=HOSTILE)
    a.oqc("lot", "resubmit", HOSTILE, "--operator", "Ann", "--reason", "screened")
    a.run_lot("SAME")
    b.add_engineer()
    b.run_lot("same", rejected=True)
    b.engineer("void", "same", "--unit", 1)
    b.oqc("inspect", "same", *VIRTUAL)
    b.hold("same")
    b.oqc("test", "--module", "MINE", *VIRTUAL)
    c.oqc("lab", "start", "esd", "--module", RGS, *VIRTUAL)
    c.oqc("console", "--module", TW, *VIRTUAL, input="run script\nrecord drift 1e-310 A\n")
    sync_all(stations)

    assert_in_step(stations, ("json", "text", "csv", "html", "openhtf"))
    assert len(c.json("lot", "list")["lots"]) == 6
    for command in (("trend", "--module", TW), ("lab", "report", "LAB-1", "--format", "csv")):
        assert a.oqc(*command).stdout == c.oqc(*command).stdout
    assert c.query("SELECT jpeg FROM photos") == [(b"\xff\xd8\0\\'\"\xff\xd9\0",)]
    for name in VIEWS:
        columns, rows = read_view(c, name)
        listed = ", ".join(f'"{column}"' for column in columns)
        text = run(*server.psql("bi"), "-c", "SET timezone = 'UTC'", "-c",
                   f"SELECT json_agg(json_build_array({listed})) FROM oqc.qa_{name}").stdout
        there = [list(map(normal, row)) for row in json.loads(text)]
        here = [list(map(normal, row)) for row in rows]
        assert here and sorted(there, key=repr) == sorted(here, key=repr), name

    again = a.sync()
    assert (again["sent"], again["received"], again["backlog"]) == (0, 0, 0)
    a.hold("A1")
    assert a.json("sync", "status")["backlog"] == 1
    assert (a.sync()["sent"], c.sync()["received"]) == (1, 1)
    assert PASSWORD not in (server.folder / "log").read_text()
    assert PASSWORD.encode() not in Path(a.db).read_bytes()


def test_simulated_records_and_accounts_stay_home(server, stations):
    a, b, _ = stations
    a.add_engineer()
    a.run_lot("SIM")
    a.oqc("test", "--module", "MINE", *VIRTUAL)
    a.oqc("lab", "start", "esd", "--module", RGS, *VIRTUAL)
    a.engineer("severity", "set", "tightened", "--module", "MINE", "--supplier", "Acme",
               "--simulated")
    a.oqc("lot", "open", "UNSETTLED", "--module", "MINE", "--size", 3, "--operator", "Ann",
          "--supplier", "Acme")
    a.fill("REAL", 1)
    status = a.json("sync", "--service", "a")
    assert status["backlog"] == 0 and status["kept_home"] > 10
    a.oqc("inspect", "UNSETTLED", *VIRTUAL)
    assert a.json("sync")["sent"] == 0
    b.sync()

    assert b.query("SELECT DISTINCT lot, simulated FROM qa_units") == [("REAL1", 0)]
    assert server.sql("SELECT lot FROM oqc.qa_lots UNION ALL SELECT run FROM oqc.qa_lab_runs"
                      " UNION ALL SELECT kind FROM oqc.qa_audit") == [["REAL1"], ["person"]]
    assert b.json("db", "verify")["ok"]

    assert a.sync()["kept_home"] == 0
    b.sync()
    assert_in_step([a, b])
    assert b.json("user", "list")["users"] == []
    assert "argon2" not in run(server.programs / "pg_dump", "service=admin").stdout


def test_a_station_adds_its_own_rows_and_can_do_nothing_else(server, stations):
    a, b, _ = stations
    a.run_lot("L1", rejected=True)
    sync_all([a, b])
    run("oqc", "sync", "init", "--service", "admin")
    dump = ("SELECT md5(string_agg(query_to_xml('TABLE oqc.' || tablename, true, false, '')::text,"
            " '')) FROM pg_tables WHERE schemaname = 'oqc'")
    before = server.sql(dump)

    rights = server.sql("SELECT DISTINCT grantee, privilege_type FROM"
                        " information_schema.table_privileges WHERE table_schema = 'oqc'"
                        " AND grantee <> 'admin' ORDER BY 1")
    assert rights == [["oqc_reader", "SELECT"], ["oqc_station", "SELECT"]]
    for sql in ("UPDATE oqc.results SET outcome = 'pass'", "DELETE FROM oqc.findings",
                "TRUNCATE oqc.lots", "INSERT INTO oqc.lots VALUES (1, 99)", "DROP TABLE oqc.chain"):
        assert "ERROR" in server.sql(sql, "a", status=3)

    ((own, count), (other, other_count)) = server.sql(
        "SELECT station_id, records + 1 FROM oqc.senders ORDER BY id")
    link = {"record": count, "link": 999, "trail": "x", "station_id": own, "moment": 1}

    def add(user, station=own, first=count, **tables):
        batch = json.dumps({"chain": [link], **tables})
        return server.sql(f"SELECT oqc.add_records('{station}', {first}, '{batch}')", user,
                          status=3)

    assert "permission denied" in add("bi")
    assert "another login" in add("a", other, other_count)
    assert "do not follow" in add("a", first=1)
    assert "no table of records" in add("a", senders=[])
    for row in ({"record": 1, "position": 99}, {"record": count, "position": 0, "sender": 2}):
        assert "only add new rows of its own" in add("a", steps=[row])
    assert "only add new rows of its own" in add("a", lots=[{"record": count, "station_id": other}])
    ((lot_id,),) = a.query("SELECT id FROM lots")
    mine = {"record": count, "station_id": own}
    assert "lots_by_id" in add("a", lots=[{**mine, "id": lot_id}])
    assert "check constraint" in add("a", events=[{**mine, "seen": "x"}])
    assert "timestamp" in add("a", events=[{**mine, "happened_at": "x"}])
    assert "in its future" in add("a", chain=[{**link, "moment": 2 ** 62}])
    assert "under the login a;" in a.oqc("sync", "--service", "b", status=3).stderr
    assert a.json("sync")["service"] == "a"
    assert "permission denied" in a.oqc("sync", "init", "--service", "a", status=3).stderr
    assert server.sql(dump) == before


def test_a_server_that_cannot_be_used_is_named_and_no_secret_is(server, stations):
    a = stations[0]
    a.run_lot("L1")
    assert "\"oqc\" not found" in a.oqc("sync", status=3).stderr
    assert "no name of a service" in a.oqc("sync", "--service", f"password={PASSWORD}",
                                           status=2).stderr
    server.write_services("a", host="localhost")
    assert "certificate" in a.oqc("sync", "--service", "a", status=3).stderr
    server.write_services(["a", "admin"])
    Path(".pgpass").write_text("*:*:*:*:wrong-secret\n")
    message = a.oqc("sync", "--service", "a", status=3).stderr
    assert "authentication failed" in message and "wrong-secret" not in message
    assert a.json("sync", "status")["service"] is None

    server.write_services(["a", "admin"])
    server.sql("INSERT INTO oqc.version VALUES (99)")
    assert "update OQC Station" in a.oqc("sync", "--service", "a", status=3).stderr
    assert "update OQC Station" in a.oqc("sync", "init", "--service", "admin", status=3).stderr
    server.sql("DROP SCHEMA oqc CASCADE")
    assert "oqc sync init" in a.oqc("sync", "--service", "a", status=3).stderr
