"""Stations that decide things while they are apart."""

import pytest

from plant import assert_in_step, server_fixture, stations_fixture, sync_all  # noqa: F401
from programs import RGS, VIRTUAL, answer, read_until, start_oqc, write_profile

SOURCE = ("--module", "MINE", "--supplier", "Acme", "--simulated")


def assert_disposition(server, station, lot, disposition):
    sql = f"SELECT disposition FROM {{}}qa_lots WHERE lot = '{lot}'"
    assert station.json("report", lot)["disposition"] == disposition
    assert station.query(sql.format("")) == [(disposition,)]
    assert server.sql(sql.format("oqc.")) == [[disposition]]


def test_two_lots_of_one_name_are_both_kept_and_told_apart(stations):
    a, b, desk = stations
    a.run_lot("L7", rejected=True)
    b.open_lot("l7")
    for station in (a, b):
        station.oqc("lab", "start", "esd", "--module", RGS, *VIRTUAL)
    sync_all(stations)

    clashes = desk.json("sync", "status")["clashes"]
    assert [clash["kind"] for clash in clashes] == ["lot", "lot", "run", "run"]
    title = a.json("lot", "show", "L7", status=1)["lot"]
    assert title.startswith("L7@") and title in [clash["name"] for clash in clashes]
    assert title in desk.oqc("lot", "show", "L7", status=2).stderr
    assert "NAME CLASH" in b.oqc("report", title).stdout
    assert desk.json("lot", "show", title, status=1)["given_name"] == "L7"
    assert "several stations" in desk.oqc("lab", "status", "LAB-1", status=2).stderr
    for name in ("L7", title):
        assert "already" in desk.oqc("lot", "open", name, "--module", "MINE", "--size", 3,
                                     "--operator", "Ann", status=2).stderr

    assert b.json("inspect", "L7", *VIRTUAL)["verdict"] == "accepted"
    again = a.json("lot", "resubmit", "L7", "--operator", "Ann", "--reason", "screened")
    assert (again["lot"], again["resubmits"]) == ("L7-R1", title)
    sync_all(stations)
    assert_in_step(stations)


@pytest.mark.parametrize("offset", ["-400d", "+400d"])
def test_switching_follows_the_plant_whatever_its_clocks_say(stations, offset):
    a, b, _ = stations
    a.run_lot("A1", rejected=True, supplier="Acme")
    b.set_clock(offset)
    b.run_lot("B1", rejected=True, supplier="A.C.M.E.")
    assert (a.severity(), b.severity()) == ("normal", "normal")
    sync_all([a, b])
    assert (a.severity(), b.severity()) == ("tightened", "tightened")
    assert ("set both by NTP" in b.oqc("sync").stderr, a.oqc("sync").stderr) == (True, "")

    # By their times, some of these would come before the lots that tightened it.
    for number, station in enumerate([b, a, b, a, b]):
        station.sync()
        assert station.run_lot(f"T{number}")["classes"]["major"]["severity"] == "tightened"
        station.sync()
    sync_all(stations)
    assert [station.severity() for station in stations] == ["normal"] * 3
    assert_in_step(stations)


def test_an_order_does_not_hide_a_rejection_that_its_engineer_could_not_see(stations):
    a, stray, desk = stations
    stray.set_clock("+400d")
    stray.oqc("test", "--module", "MINE", *VIRTUAL)
    stray.prefix = ()
    sync_all(stations)
    assert stray.json("db", "verify")["ok"]
    desk.add_engineer()
    a.run_lot("L1")
    sync_all([a, desk])
    desk.engineer("severity", "set", "tightened", *SOURCE)
    desk.engineer("severity", "set", "normal", *SOURCE)
    desk.engineer("severity", "set", "tightened", *SOURCE)
    sync_all([desk, a])
    a.run_lot("L2", rejected=True)
    desk.engineer("severity", "set", "normal", *SOURCE)
    assert desk.severity() == "normal"
    sync_all([a, desk])
    assert (a.severity(), desk.severity()) == ("tightened", "tightened")

    desk.engineer("severity", "set", "discontinued", *SOURCE)
    sync_all([desk, a])
    desk.engineer("severity", "set", "tightened", *SOURCE)
    sync_all([desk, a])
    assert a.severity() == "tightened"


def test_a_desk_holds_and_concedes_but_only_the_station_inspects(server, stations):
    a, _, desk = stations
    desk.add_engineer()
    a.run_lot("BAD", rejected=True)
    a.open_lot("OPEN")
    sync_all([a, desk])
    for refused in (desk.oqc("inspect", "OPEN", *VIRTUAL, status=2),
                    desk.engineer("void", "BAD", "--unit", 1, status=2),
                    desk.oqc("lot", "resubmit", "BAD", "--operator", "Ann", "--reason", "screened",
                             status=2)):
        assert "do that there" in refused.stderr

    desk.hold("OPEN")
    desk.engineer("lot", "concede", "BAD")
    sync_all([desk, a])
    assert "put on hold" in a.oqc("inspect", "OPEN", *VIRTUAL, status=2).stderr
    assert a.json("lot", "show", "BAD", status=1)["may_ship"]

    a.hold("BAD", "the desk has not seen this")
    desk.hold("BAD")
    desk.engineer("lot", "lift-hold", "BAD")
    for disposition in ("on-hold", "concession"):
        sync_all([a, desk])
        assert_disposition(server, a, "BAD", disposition)
        desk.engineer("lot", "lift-hold", "BAD", status=0 if disposition == "on-hold" else 2)


def test_a_concession_that_crosses_a_resubmission_ships_nothing(server, stations):
    a, _, desk = stations
    desk.add_engineer()
    a.run_lot("BAD", rejected=True)
    sync_all([a, desk])
    a.oqc("lot", "resubmit", "BAD", "--operator", "Ann", "--reason", "screened")
    desk.engineer("lot", "concede", "BAD")
    sync_all([a, desk])
    assert_disposition(server, desk, "BAD", "resubmitted")


def test_a_hold_that_crosses_a_resubmission_follows_the_units(server, stations):
    a, _, desk = stations
    desk.add_engineer()
    a.run_lot("L", rejected=True)
    sync_all([a, desk])
    desk.hold("L")
    a.oqc("lot", "resubmit", "L", "--operator", "Ann", "--reason", "screened")
    a.oqc("inspect", "L-R1", *VIRTUAL)
    sync_all([a, desk])
    assert_disposition(server, a, "L-R1", "on-hold")
    assert "is on lot L," in desk.engineer("lot", "lift-hold", "L-R1", status=2).stderr
    desk.engineer("lot", "lift-hold", "L")
    sync_all([desk, a])
    assert_disposition(server, a, "L-R1", "released")


def test_a_concession_that_crosses_a_void_lapses(server, stations):
    a, _, desk = stations
    for station in (a, desk):
        station.add_engineer()
    a.run_lot("L", rejected=True)
    sync_all([a, desk])
    a.engineer("void", "L", "--unit", 1)
    desk.engineer("lot", "concede", "L")
    sync_all([a, desk])
    assert_disposition(server, a, "L", "pending")
    a.oqc("inspect", "L", *VIRTUAL, "--fault", "1:no-display", "--fault", "2:icc=40", status=1)
    sync_all([a, desk])
    assert_disposition(server, a, "L", "withheld")
    desk.engineer("lot", "concede", "L")
    sync_all([desk, a])
    assert_disposition(server, a, "L", "concession")


@pytest.mark.parametrize("decide, cause", [
    (lambda desk: desk.hold("L"), "put on hold"),
    (lambda desk: desk.engineer("severity", "set", "discontinued", *SOURCE), "suspended"),
])
def test_a_decision_that_arrives_between_two_units_stops_the_second(stations, decide, cause):
    a, _, desk = stations
    desk.add_engineer()
    a.open_lot("L")
    sync_all([a, desk])
    decide(desk)
    desk.sync()
    with start_oqc("inspect", "L", *VIRTUAL, "--judge", "prompt", "--db", a.db) as station:
        # By now the desk's record is not the lot's latest.
        answer(station, "\np\np\n" * 2)
        read_until(station, "Unit 3 of 3")
        a.sync()
        assert cause in station.communicate("\np\np\n")[1]
    assert a.query("SELECT count(*) FROM attempts") == [(2,)]


def test_waivers_that_cross_let_no_unit_pass_untested(stations):
    write_profile("[test @external]\nsteps = cosmetic line-check icc all-on")
    a, _, desk = stations
    for station in (a, desk):
        station.add_engineer()
    a.open_lot("L")
    sync_all([a, desk])
    desk.engineer("waive", "L", "--step", "cosmetic", "--step", "icc")
    a.engineer("waive", "L", "--step", "all-on")
    sync_all([desk, a])
    assert "no step" in a.oqc("inspect", "L", *VIRTUAL, status=2).stderr


def test_a_desk_needs_no_profile_file_to_see_and_order_a_severity(stations):
    a, _, desk = stations
    desk.add_engineer()
    a.run_lot("L")
    sync_all([a, desk])
    desk.prefix = ("env", "XDG_CONFIG_HOME=/nonexistent")
    assert desk.severity() == "normal"
    desk.engineer("severity", "set", "tightened", *SOURCE)
    assert desk.severity() == "tightened"
