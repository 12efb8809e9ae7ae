"""The hash chain, against edits made behind the station's back."""

import hashlib
import re
import shutil
import sqlite3
import struct
from contextlib import closing
from pathlib import Path

import pytest
from programs import oqc, oqc_json, query
from station import MAJOR, VIRTUAL, engineer, inspect, open_lot, set_up_station

HASHED = "station_id, link, kind, record_id, lot_id, marks, content"
NOT_RECORDS = {"this_station", "open_attempts", "lot_links", "lab_wear", "sources", "instruments",
               "standings", "lot_packs", "serial_marks", "serial_batches", "serial_pieces"}


@pytest.fixture(autouse=True)
def records(home):
    set_up_station()
    Path("s.csv").write_text("S1\nS2\nS3\n")
    open_lot("L", "--serials", "s.csv", "--temperature", 23, "--humidity", 50, size=3)
    inspect("L", "rejected", f"2:{MAJOR}")
    engineer("lot", "concede", "L")


def record_in_the_lab():
    Path("own.ini").write_text("[lab]\nformat = 1\n[lab-test t]\ntitle = T\nkind = manual\n"
                               "instructions = Drop it")
    oqc("lab", "start", "t", "--file", "own.ini", "--module", "MINE", *VIRTUAL)
    oqc("console", "--module", "MINE", *VIRTUAL, input="run S\nrecord a 1\n")


def drop_triggers():
    for name, in query("SELECT name FROM sqlite_schema WHERE type = 'trigger'"):
        query(f"DROP TRIGGER {name}")


def problems(*options):
    return oqc_json("db", "verify", *options, status=1)["problems"]


def list_tables():
    tables = query("SELECT name FROM sqlite_schema WHERE type = 'table'")
    return [name for name, in tables if name not in NOT_RECORDS and query(f"SELECT 1 FROM {name}")]


def test_the_station_and_sql_alike_cannot_change_a_record():
    record_in_the_lab()
    assert len(list_tables()) >= 24
    for table in list_tables():
        column = query(f"PRAGMA table_info({table})")[0][1]
        for statement in (f"DELETE FROM {table}", f"UPDATE {table} SET {column} = {column}"):
            with pytest.raises(sqlite3.IntegrityError, match="only grow"):
                query(statement)


def test_a_change_or_a_removal_in_any_table_is_named():
    drop_triggers()
    shutil.copy("t.db", "whole.db")
    for table in list_tables():
        columns = query(f"PRAGMA table_info({table})")
        key = ", ".join(column[1] for column in columns if column[5])
        one_row = f"WHERE ({key}) IN (SELECT {key} FROM {table} LIMIT 1)"
        _, last, kind, *_ = [column for column in columns
                             if column[3] and column[1] not in ("status", "moment")][-1]
        other = f"{last} || 'x'" if kind == "TEXT" else f"1 - {last}" if last != "reject" else 9
        for what, statement in (("changed", f"UPDATE {table} SET {last} = {other}"),
                                ("removed", f"DELETE FROM {table}")):
            query(f"{statement} {one_row}")
            assert (what, table) in [(row["what"], row["table"]) for row in problems()], statement
            shutil.copy("whole.db", "t.db")
    assert oqc_json("db", "verify")["ok"]


def test_the_smallest_change_of_a_reading_is_named_and_spoils_its_lot_alone():
    open_lot("other", size=2)
    drop_triggers()
    query("UPDATE steps SET value = value * (1 + 3e-16) WHERE name = 'icc'"
          " AND attempt_id = (SELECT id FROM attempts WHERE sample = 1)")
    problem, = problems()
    assert problem["text"].endswith("position 1 (lot L, unit 1, try 1, step icc)")
    lot = oqc_json("lot", "show", "L", status=3)
    assert (lot["disposition"], lot["altered"], lot["may_ship"]) == ("concession", True, False)
    assert inspect("other", "accepted")["altered"] is False


def test_a_lot_whose_defect_was_removed_takes_no_more_units():
    drop_triggers()
    query("DELETE FROM findings")
    assert "were altered" in oqc("inspect", "L", *VIRTUAL, status=3).stderr


def test_a_row_that_was_slipped_in_is_named():
    query("INSERT INTO people SELECT 'x', station_id, 'Eve', role, NULL, password_hash, 1,"
          " changed_at FROM people")
    query("INSERT INTO findings (attempt_id, position, step, defect, title, detail)"
          " SELECT attempt_id, 1, step, defect, title, detail FROM findings")
    assert sorted((row["what"], row["table"]) for row in problems()) == [("added", "findings"),
                                                                         ("added", "people")]


def test_the_newest_record_cannot_be_taken_back_unseen():
    digest = oqc_json("report", "L")["digest"]
    assert "at a record of lot L" in oqc("db", "verify", "--digest", digest[:16].upper()).stdout
    drop_triggers()
    query("DELETE FROM events WHERE kind = 'concession'")
    query("DELETE FROM chain WHERE link = (SELECT max(link) FROM chain)")
    assert [(row["what"], row["table"]) for row in problems()] == [("removed", "chain")]
    assert oqc_json("report", "L")["altered"] is True

    # With the count put right too, only a digest that was kept elsewhere shows it.
    query("UPDATE this_station SET links = links - 1")
    oqc("db", "verify")
    assert "no link has this digest" in problems("--digest", digest)[0]["text"]


def test_a_database_that_is_not_there_is_not_called_intact():
    assert "no database" in oqc("db", "verify", "--db", "typo.db", status=2).stderr
    assert not Path("typo.db").exists()


def sha256(*fields):
    parts = [struct.pack(">d", field) if isinstance(field, float) else str(field).encode()
             for field in fields]
    return hashlib.sha256(b"".join(b"%d:%s" % (len(part), part) for part in parts)).hexdigest()


def test_links_cannot_be_put_in_another_order():
    drop_triggers()
    query("UPDATE chain SET moment = moment - 3600e6 WHERE kind = 'verdict'")
    assert {(row["what"], row["table"]) for row in problems()} == {("changed", "chain")}


def test_the_method_in_the_manual_gives_the_same_digests():
    previous = ""
    for *fields, digest in query(f"SELECT {HASHED}, digest FROM chain ORDER BY link"):
        assert digest == (
            previous := sha256(previous, *["" if field is None else field for field in fields]))

    attempt, content = query("SELECT record_id, content FROM chain WHERE kind = 'result'")[-1]
    digests = ""
    with closing(sqlite3.connect("t.db")) as database:
        database.row_factory = sqlite3.Row
        for table in ("results", "steps", "findings"):
            for row in database.execute(f"SELECT * FROM {table} WHERE attempt_id = ?", [attempt]):
                digests += sha256(table, *[field for pair in dict(row).items()
                                           if pair[1] is not None for field in pair])
    assert content == hashlib.sha256(digests.encode()).hexdigest()


def test_the_views_have_the_columns_that_the_manual_names():
    manual = Path(__file__).parents[2].joinpath("docs/database.md").read_text()
    rows = re.findall(r"^\| `(qa_\w+)` \|.*\|(.*)\|$", manual, re.MULTILINE)
    assert len(rows) == 10
    record_in_the_lab()
    for view, columns in rows:
        assert view == "qa_clashes" or query(f"SELECT * FROM {view}")
        in_schema = [row[1] for row in query(f"PRAGMA table_info({view})")]
        assert in_schema == re.findall(r"\w+", columns)
