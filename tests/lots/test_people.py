"""Accounts, badges and the engineer's sign-in."""

import os
import pty
import subprocess
from pathlib import Path

import pytest
from programs import oqc, oqc_json, query
from station import PASSWORD, VIRTUAL, open_lot, run_lot, set_up_station

SIGNED = ("--engineer", "Mei")
CHECK = ("table", "check", "mil-std-1916", "--reason", "read it", *SIGNED)


def account(*arguments, passwords=(PASSWORD,), **options):
    return oqc("user", *arguments, *SIGNED, input="\n".join(passwords), **options)


def age_wrong_tries(seconds):
    query("DROP TRIGGER IF EXISTS events_no_update")
    query("UPDATE events SET happened_at = strftime('%Y-%m-%dT%H:%M:%fZ', 'now',"
          f" '{-seconds} seconds') WHERE kind = 'wrong-password'")


def test_every_engineers_action_needs_the_password():
    set_up_station()
    run_lot("L", "rejected", size=2)
    actions = [("void", "L", "--unit", 1), ("waive", "L", "--step", "icc"), ("lot", "concede", "L"),
               ("lot", "lift-hold", "L"), ("severity", "set", "tightened", "--module", "MINE"),
               ("table", "check", "mil-std-1916"),
               ("calibration", "set", "X", "--due", "2030-01-01")]
    for action in actions:
        assert "needs --engineer" in oqc(*action, "--reason", "r", status=2).stderr
        assert "no password came" in oqc(*action, "--reason", "r", *SIGNED, status=2).stderr
        oqc(*action, "--reason", "r", *SIGNED, input="wrong", status=2)
    assert "only an engineer" in oqc("user", "add", "Eve", "--role", "engineer", input=PASSWORD,
                                     status=2).stderr
    assert query("SELECT DISTINCT kind FROM events ORDER BY kind") == [("person",),
                                                                       ("wrong-password",)]


def test_a_reason_cannot_be_blank():
    set_up_station()
    assert "the reason is empty" in oqc(*CHECK[:4], " ", *SIGNED, input=PASSWORD, status=2).stderr


def test_wrong_tries_bring_a_delay_that_doubles_and_that_the_right_password_cannot_skip():
    set_up_station()
    messages = [oqc(*CHECK, input="guess", status=2).stderr for _ in range(3)]
    assert [message.split("; ")[1]
            for message in messages] == ["try again\n"] * 2 + ["try again in 15 s\n"]
    age_wrong_tries(16)
    assert "try again in 30 s" in oqc(*CHECK, input="guess", status=2).stderr
    age_wrong_tries(1)
    assert "4 wrong passwords in a row" in oqc(*CHECK, input=PASSWORD, status=2).stderr
    age_wrong_tries(31)
    oqc(*CHECK, input=PASSWORD)
    assert oqc(*CHECK, input="guess", status=2).stderr.endswith("try again\n")


def test_guesses_side_by_side_are_counted_one_by_one():
    set_up_station()
    Path("guess").write_text("guess\n")
    guesses = [subprocess.Popen(["sh", "-c", 'oqc --db t.db "$@" <guess 2>/dev/null', "-", *CHECK])
               for _ in range(5)]
    assert [guess.wait() for guess in guesses] == [2] * 5
    assert query("SELECT count(*) FROM events WHERE kind = 'wrong-password'") == [(3,)]


def test_only_an_argon2_hash_is_kept():
    set_up_station()
    assert query("SELECT password_hash FROM people")[0][0].startswith("$argon2id$")
    assert not any(PASSWORD.encode() in path.read_bytes() for path in Path().glob("t.db*"))
    assert "argon" not in oqc("user", "list", "--json").stdout


def test_a_badge_stands_for_the_name():
    set_up_station()
    account("add", "王芳", "--badge", "00417")
    assert "stands for 王芳" in account("add", "Bob", "--badge", "00417", status=2).stderr
    assert "is taken" in account("add", "00417", status=2).stderr
    open_lot("L", size=2)
    lot = oqc_json("inspect", "L", "--operator", "00417", *VIRTUAL)
    assert {unit["operator"] for unit in lot["units"]} == {"王芳"}
    assert "no engineer" in oqc(*CHECK[:-1], "00417", input=PASSWORD, status=2).stderr
    account("change", "00417", "--disable")
    assert "disabled" in oqc("test", "--module", "MINE", "--operator", "王芳", *VIRTUAL,
                             status=2).stderr


@pytest.mark.parametrize("change", [("--disable",), ("--role", "operator")])
def test_the_last_engineer_stays(change):
    set_up_station()
    assert "last engineer" in account("change", "Mei", *change, status=2).stderr
    assert "too short" in account("add", "Jo", "--role", "engineer", passwords=(PASSWORD, "short"),
                                  status=2).stderr
    account("add", "Jo", "--role", "engineer", passwords=(PASSWORD, "another one"))
    account("change", "Mei", *change)
    oqc(*CHECK, input=PASSWORD, status=2)
    oqc(*CHECK[:-1], "jo", input="another one\r\n")


def test_a_new_password_replaces_the_old():
    set_up_station()
    account("change", "Mei", "--password", passwords=(PASSWORD, "caf\u00e9 au lait"))
    oqc(*CHECK, input=PASSWORD, status=2)
    oqc(*CHECK, input="cafe\u0301 au lait")


def test_a_terminal_does_not_show_the_password():
    set_up_station()
    ours, theirs = pty.openpty()
    with subprocess.Popen(["oqc", "--db", "t.db", *CHECK], stdin=theirs, stdout=theirs,
                          stderr=theirs) as process:
        seen = b""
        while b"Password of Mei: " not in seen:
            seen += os.read(ours, 1000)
        os.write(ours, PASSWORD.encode() + b"\n")
        assert process.wait() == 0
    while b"shipped" not in seen:
        seen += os.read(ours, 1000)
    assert b"checked by Mei" in seen and PASSWORD.encode() not in seen
