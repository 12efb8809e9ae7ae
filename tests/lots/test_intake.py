"""Opening lots: pick lists, lists of serials, imports and the plan that tests every unit."""

from pathlib import Path

import pytest
from programs import RB, TW, oqc, oqc_json, query
from station import MAJOR, VIRTUAL, inspect, open_lot, set_up_station

SERIALS = [f"{number:06}" for number in range(1, 41)]
LOTS = f"Lot,Part,Qty,Supplier\n0071,{TW},810,深圳光电\n0072,{RB},1200,\n"


def picks(name):
    return oqc_json("lot", "picks", name)["picks"]


def open_listed(*options, **more):
    Path("s.csv").write_text("Serial\n" + "\n".join(SERIALS))
    return oqc("lot", "open", "L", "--module", "MINE", "--operator", "A", "--serials", "s.csv",
               *VIRTUAL, *options, **more)


def scan(*serials, status):
    return oqc("inspect", "L", *VIRTUAL, "--judge", "prompt", status=status,
               input="".join(f"{serial}\np\np\n" for serial in serials)).stderr


def test_the_stored_seed_gives_the_same_picks_again():
    set_up_station()
    open_lot("A", size=2000)
    open_lot("B", size=2000)
    open_lot("again", "--seed", oqc_json("lot", "picks", "A")["seed"], size=2000)
    assert picks("A") == picks("again") != picks("B")
    assert len({(pick["box"], pick["tray"], pick["pocket"]) for pick in picks("A")}) == 125
    first = picks("A")[0]
    place = f"box {first['box']}, tray {first['tray']}, pocket {first['pocket']}"
    assert place in oqc("inspect", "A", *VIRTUAL, "--judge", "prompt", status=4).stderr


def test_only_the_drawn_serials_are_taken():
    set_up_station()
    assert "has 40 serial numbers" in open_listed("--size", 41, status=2).stderr
    open_listed()
    drawn = [pick["serial"] for pick in picks("L")]
    assert len(set(drawn)) == 20 and set(drawn) < set(SERIALS)
    assert "not on the list" in scan("1", status=2)
    assert f"unit 1 of the sample is {drawn[0]}" in scan(min(set(SERIALS) - set(drawn)), status=2)
    scan(*drawn[:2], "", status=4)
    assert [unit["serial"] for unit in inspect("L", "accepted")["units"]] == drawn


def test_a_line_tests_every_unit_even_of_a_rejected_lot():
    set_up_station("[class major]\naql = 10")
    open_lot("within", "--standard", "100", size=20)
    inspect("within", "accepted", f"1:{MAJOR}", f"20:{MAJOR}")
    open_lot("beyond", "--standard", "100", size=19)
    major = inspect("beyond", "rejected", f"1:{MAJOR}", f"2:{MAJOR}",
                    f"19:{MAJOR}")["classes"]["major"]
    assert (major["accept"], major["inspected"], major["defectives"]) == (1, 19, 3)


def test_a_line_with_a_list_takes_its_serials_in_any_order_and_each_once():
    set_up_station()
    open_listed("--standard", "100")
    assert "scan the module" in scan("000040", "000007", "", status=2)
    assert "already inspected" in scan("000040", status=2)
    units = inspect("L", "accepted")["units"]
    assert sorted(unit["serial"] for unit in units) == SERIALS


@pytest.mark.parametrize("text, encoding, options", [
    (LOTS, "utf-8", ()),
    ("Deliveries\r\n\r\n" + LOTS.upper().replace(",", ";"), "utf-8-sig", ()),
    (LOTS.replace(",", "\t"), "utf-16", ()),
    (LOTS, "gb18030", ("--encoding", "gb18030")),
])
def test_an_import_reads_the_table_as_it_was_saved(text, encoding, options):
    Path("lots.csv").write_bytes(text.encode(encoding))
    oqc("lot", "import", "lots.csv", "--operator", "Ann", *options)
    assert query("SELECT lot, part, size, supplier FROM qa_lots ORDER BY lot") == [
        ("0071", TW, 810, "深圳光电"), ("0072", RB, 1200, "")]


@pytest.mark.parametrize("row, cause", [
    ("C,NO-SUCH-PART,5", "NO-SUCH-PART"),
    (f"C,{TW},five", "five"),
    (f"a,{TW},5", "on line 2 too"),
    (f"OLD,{TW},5", "already"),
    (f",{TW},5", "empty"),
])
def test_an_import_is_all_or_nothing(row, cause):
    open_lot("old", module=TW)
    Path("lots.csv").write_text(f"lot,module,size\nA,{TW},5\nB,{RB},5\n{row}\n")
    message = oqc("lot", "import", "lots.csv", "--operator", "Ann", status=2).stderr
    assert "no lot was opened: lots.csv:4" in message and cause in message
    assert query("SELECT name FROM lots") == [("old",)]
    assert oqc_json("db", "verify")["ok"]
