"""Lots in the database: resuming, reseating, retests, and storage that fails."""

import os
import signal
import sqlite3
import subprocess
from pathlib import Path

import pytest
from programs import (TW, answer, oqc, oqc_json, ordinary_user, outcomes, query, read_until, run,
                      start_oqc)

OPEN_A_LOT = ("lot", "open", "L", "--module", TW, "--size", 2, "--operator", "A")
INSPECT = ("inspect", "L", "--fixture", "virtual")
PROMPT = (*INSPECT, "--judge", "prompt")
PASSES = "p\n" * 8


@pytest.fixture
def lot(home):
    oqc("lot", "open", "L", "--module", TW, "--size", 3, "--operator", "A")


def tries():
    sql = "SELECT sample, try, outcome FROM attempts JOIN results ON attempt_id = id ORDER BY 1, 2"
    return query(sql)


def start_and_power_second_unit():
    process = start_oqc(*PROMPT)
    answer(process, "S1\n" + PASSES + "S2\np\n")
    read_until(process, "Unit 1 (S1): PASS")
    read_until(process, "All on.")
    return process


def test_the_database_is_wal_versioned_and_only_grows(lot):
    oqc(*INSPECT)
    assert query("PRAGMA journal_mode") == [("wal",)]
    assert query("PRAGMA user_version")[0][0] >= 1
    assert query("PRAGMA foreign_key_check") == []
    for sql in ("UPDATE results SET outcome = 'fail'", "DELETE FROM steps", "DELETE FROM verdicts"):
        with pytest.raises(sqlite3.IntegrityError, match="records only grow"):
            query(sql)


def test_a_lot_resumes_where_it_stopped(lot):
    assert oqc_json(*PROMPT, input="S1\n" + PASSES + "q\n", status=4)["verdict"] == "open"
    oqc("lot", "show", "L", status=4)
    assert oqc_json(*INSPECT)["verdict"] == "accepted"
    assert tries() == [(1, 1, "pass"), (2, 1, "pass"), (3, 1, "pass")]
    oqc(*INSPECT)
    assert len(tries()) == 3


def test_after_a_kill_the_shown_verdict_is_there_and_the_cut_unit_is_aborted(lot):
    process = start_and_power_second_unit()
    oqc("lot", "list")
    assert outcomes() == ["pass", None]
    process.kill()
    process.communicate()
    oqc(*INSPECT)
    assert tries() == [(1, 1, "pass"), (2, 1, "aborted"), (2, 2, "pass"), (3, 1, "pass")]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_at_any_question_powers_down_and_stores_the_unit(lot, number):
    for answered in range(8):
        process = start_oqc(*PROMPT)
        answer(process, "\n" + "p\n" * answered)
        for _ in range(answered + 1):
            read_until(process, "p passes")
        process.send_signal(number)
        read_until(process, "safe to remove" if answered else "ABORTED")
        process.communicate()
        assert process.returncode == 4
    # A rule broken on the way down would have made it an error.
    assert outcomes() == ["aborted"] * 8


def test_two_programs_cannot_inspect_one_lot(lot):
    process = start_and_power_second_unit()
    assert "another program is inspecting" in oqc(*INSPECT, status=3).stderr
    process.communicate()


def test_an_absent_module_is_reseated_once(lot):
    assert oqc_json(*INSPECT, "--fault", "2:absent", status=1)["verdict"] == "rejected"
    assert tries() == [(1, 1, "pass"), (2, 1, "incomplete"), (2, 2, "fail")]


def test_a_reseated_module_can_pass_but_not_be_swapped(lot):
    assert "Reseat" in oqc(*PROMPT, "--fault", "1:absent", input="S1\np\n", status=4).stderr
    assert "unit 1 is S1, not S2" in oqc(*PROMPT, input="S2\n", status=2).stderr
    oqc(*PROMPT, input="S1\n" + PASSES, status=4)
    assert tries() == [(1, 1, "incomplete"), (1, 2, "pass")]


def test_a_module_is_counted_once(lot):
    message = oqc(*PROMPT, input="S1\n" + PASSES + " s1 \n", status=2).stderr
    assert "s1 was already inspected, as unit 1" in message and outcomes() == ["pass"]


def test_the_first_verdict_counts(lot):
    oqc(*INSPECT, "--fault", "2:icc=40", status=1)
    assert oqc_json(*INSPECT, "--retest", 2)["counts"] is False
    assert tries()[1:] == [(2, 1, "fail"), (2, 2, "pass")]
    assert oqc_json("lot", "show", "L", status=1)["classes"]["major"]["defectives"] == 1


def test_a_scripts_wrong_answer_passes_nothing(lot):
    oqc(*PROMPT, input="\np\n\n" + PASSES, status=4)
    assert outcomes() == ["aborted"]


@pytest.mark.parametrize("answers, status", [("\ny\n", 4), ("p\n", 2)])
def test_an_answer_that_could_mean_something_else_is_not_taken(lot, answers, status):
    oqc(*PROMPT, input=answers + PASSES, status=status)
    assert "pass" not in outcomes()


def test_the_report_shows_what_a_stopped_try_had_found(lot):
    oqc(*PROMPT, input="S1\ncrack\nq\n", status=4)
    assert "Found until then: Cracked glass (minor)" in oqc("report", "L").stdout


def test_a_name_is_taken_once(lot):
    opening = ("lot", "open", " l ", "--module", TW, "--size", 9, "--operator", "B")
    assert "already" in oqc(*opening, status=2).stderr


def test_no_verdict_is_shown_that_was_not_saved(lot):
    query("CREATE TRIGGER refuse BEFORE INSERT ON steps WHEN NEW.position = 5"
          " BEGIN SELECT RAISE(FAIL, 'disk trouble'); END")
    result = oqc(*INSPECT, status=3)
    assert "could not be saved" in result.stderr and "PASS" not in result.stderr + result.stdout
    assert query("SELECT count(*) FROM steps") == [(0,)] and outcomes() == [None]


def test_an_unwritable_database_names_cause_and_remedy():
    test = ("oqc", "test", "--module", TW, "--fixture", "virtual", "--db")
    missing = run(*test, "no/t.db", status=3)
    assert "check that its folder exists" in missing.stderr and missing.stdout == ""
    with ordinary_user() as options:
        path = Path(options["cwd"], "t.db")
        run("oqc", *OPEN_A_LOT, "--db", path, **options)
        path.chmod(0o444)
        result = run(*test, path, status=3, **options)
        assert "readonly database; make the file and its folder writable" in result.stderr
        assert result.stdout == ""
        path.chmod(0o644)
        run(*test, path, **options)
        assert outcomes(path) == ["pass"]


@pytest.mark.parametrize("spoil, message", [
    (lambda: Path("t.db").write_text("lot,size\n" * 99), "not a database"),
    (lambda: query("CREATE TABLE recipes (name)"), "belongs to another program"),
    (lambda: (oqc(*OPEN_A_LOT), query("PRAGMA user_version = 999")), "update OQC Station"),
])
def test_a_file_that_is_not_ours_is_left_alone(spoil, message):
    spoil()
    before = Path("t.db").read_bytes()
    assert message in oqc("demo", status=3).stderr
    assert Path("t.db").read_bytes() == before


def test_the_database_is_found_by_flag_then_variable_then_data_folder(home):
    run("oqc", *OPEN_A_LOT)
    run("oqc", *OPEN_A_LOT, env={**os.environ, "OQC_DB": "variable.db"})
    run("oqc", *OPEN_A_LOT, "--db", ":memory:", env={**os.environ, "OQC_DB": "unused.db"})
    found = {str(path.relative_to(home)) for path in home.rglob("*") if path.is_file()}
    assert found == {"data/oqc-station/oqc.db", "variable.db", ":memory:"}


@pytest.mark.parametrize("command", [
    "lot list", "lot show L", "lot picks L", "report L", "trend", "lab list", "lab report R",
    "user list", "calibration list", "table list", "severity show", f"severity show --module {TW}",
])
def test_reading_a_mistyped_database_makes_none_and_answers_as_an_empty_one_does(command):
    Path("empty.db").touch()
    empty, missing = (subprocess.run(["oqc", *command.split(), "--db", name], capture_output=True,
                                     text=True) for name in ("empty.db", "typo.db"))
    assert (missing.returncode, missing.stdout) == (empty.returncode, empty.stdout)
    assert "there is no database typo.db" in missing.stderr and "no database" not in empty.stderr
    assert os.listdir() == ["empty.db"]


def test_a_mistyped_database_is_not_called_whole():
    for command in (("db", "verify"), ("db", "backup", "b.db"), ("audit",)):
        assert "there is no database t.db" in oqc(*command, status=2).stderr
    assert "no database v.db" in run("oqc", "trend", env={**os.environ, "OQC_DB": "v.db"}).stderr
    assert "its folder exists" in oqc("lot", "list", "--db", "no/t.db", status=3).stderr
    assert os.listdir() == []
