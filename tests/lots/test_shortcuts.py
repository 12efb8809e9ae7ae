"""What makes a large database quick changes no answer; and reading it by pages and as one table."""

import csv
import io
import json

import pytest

from programs import oqc, oqc_json, query
from station import MAJOR, VIRTUAL, engineer, inspect, open_lot, set_up_station


@pytest.fixture(autouse=True)
def station(home):
    set_up_station()


def run_lot(name, rejected=False):
    open_lot(name, size=3)
    inspect(name, *(("rejected", f"2:{MAJOR}") if rejected else ("accepted",)))


def test_a_saved_standing_is_what_the_whole_history_gives():
    def assert_same_without():
        open_lot(f"X{len(seen)}", size=3)
        assert query("SELECT count(*) FROM standings") != [(0,)]
        seen.append(oqc_json("severity", "show"))
        query("DELETE FROM standings")
        assert oqc_json("severity", "show") == seen[-1]

    seen = []
    for number, letter in enumerate("RARAAAAAAAAAAAAAAAA"):
        run_lot(f"L{number}", letter == "R")
        if number in (1, 2, 7, 18):
            assert_same_without()
    engineer("void", "L2", "--unit", 2)
    inspect("L2", "accepted")
    assert_same_without()
    assert [each["standings"][0]["severity"] for each in seen] == [
        "normal", "tightened", "normal", "normal", "normal"]
    assert "18 accepted, 1 rejected" in seen[-1]["standings"][0]["why"]


def test_an_edited_standing_lightens_nothing():
    run_lot("L1", rejected=True)
    run_lot("L2", rejected=True)
    query("UPDATE standings SET last_verdict = 99")
    assert oqc_json("severity", "show")["standings"][0]["severity"] == "tightened"


def test_a_trend_from_packs_is_the_trend_from_rows():
    for name in ("L1", "L2", "L3"):
        run_lot(name, rejected=name != "L1")
    oqc("inspect", "L2", *VIRTUAL, "--retest", 2)
    engineer("void", "L3", "--unit", 2)
    fresh = "SELECT count(*) FROM lot_packs JOIN lot_links USING (lot_id, links)"
    assert query(fresh) == [(3,)]
    trend = ("trend", "--simulated", "--step", "icc")
    packed = oqc_json(*trend)
    assert (packed["units"], packed["passed_first"], packed["passed_last"]) == (6, 5, 6)
    query("UPDATE lot_packs SET pack = randomblob(length(pack))")
    oqc(*trend)
    query("UPDATE lot_packs SET links = links - 1")
    assert oqc_json(*trend) == packed


def test_pages_of_lots_make_up_the_list():
    for number in range(5):
        open_lot(f"L{number}", size=3)
    query("DROP TRIGGER lots_no_update")
    query("UPDATE lots SET opened_at = (SELECT min(opened_at) FROM lots) WHERE name < 'L3'")
    pages = [[lot["lot"] for lot in oqc_json("lot", "list", "--limit", 2, *after)["lots"]]
             for after in ((), ("--after", "L3"), ("--after", "L1"), ("--after", "L0"))]
    assert pages == [["L4", "L3"], ["L2", "L1"], ["L0"], []]
    assert "no lot 'L9'" in oqc("lot", "list", "--after", "L9", status=2).stderr
    oqc("lot", "list", "--limit", 0, status=2)


def test_an_export_has_the_rows_of_its_view():
    run_lot("=1+1", rejected=True)
    run_lot("王, \"2\"")
    for table in ("lots", "classes", "units", "readings", "defects"):
        rows = query(f"SELECT * FROM qa_{table.replace('classes', 'lot_classes')}")
        lines = oqc("export", table, "--simulated", "--json").stdout.splitlines()
        assert rows and sorted((tuple(json.loads(line).values()) for line in lines),
                               key=repr) == sorted(rows, key=repr)
    text = oqc("export", "readings", "--simulated").stdout
    rows = list(csv.DictReader(io.StringIO(text.removeprefix("\ufeff"))))
    assert [row["lot"] for row in rows] == ["'=1+1"] * 2 + ["王, \"2\""] * 3
    assert {(float(row["value"]),) for row in rows} == set(query("SELECT value FROM qa_readings"))
    for options in ((), ("--simulated", "--to", "2020-01-01"), ("--simulated", "--module", "X"),
                    ("--simulated", "--supplier", "X"), ("--simulated", "--from", "2999-01-01")):
        assert oqc("export", "units", *options).stdout.count("\n") == 1
    assert "use lots" in oqc("export", "people", status=2).stderr
