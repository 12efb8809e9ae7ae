"""The command line on the in-process virtual bench."""

import csv
import io
import json
import re
from pathlib import Path

import pytest
from programs import AOC, RB, RGS, TW, VIRTUAL, oqc, oqc_json, outcomes, query, run, write_profile

DEMO = ("demo", "--module", TW, "--lot-size", 810)


def counts(lot, name):
    return lot["classes"][name]["inspected"], lot["classes"][name]["defectives"]


def test_demo_inspects_80_units_and_accepts():
    lot = oqc_json(*DEMO)
    assert (lot["verdict"], lot["simulated"]) == ("accepted", True)
    assert lot["classes"]["major"] == {
        "code_letter": "J", "sample_size": 80, "accept": 1, "reject": 2, "aql": "0.65",
        "level": "II", "severity": "normal", "inspected": 80, "defectives": 0,
        "why": "Normal, as no earlier lot of this part and supplier counts.",
    }
    assert outcomes() == ["pass"] * 80
    assert query("SELECT verdict FROM verdicts") == [("accepted",)]


def test_demo_accepts_one_major_defective():
    lot = oqc_json(*DEMO, "--fault", "3:missing-row=5")
    assert (lot["verdict"], counts(lot, "major")) == ("accepted", (80, 1))
    assert [finding["defect"] for finding in lot["units"][2]["findings"]] == ["missing-line"]


def test_demo_rejects_as_soon_as_it_has_two():
    lot = oqc_json(*DEMO, "--fault", "3:missing-row=5", "--fault", "9:icc=40", status=1)
    assert (lot["verdict"], counts(lot, "major")) == ("rejected", (9, 2))
    sql = "SELECT value, min, max, instrument FROM steps WHERE name = 'icc' AND status = 'fail'"
    [(value, low, high, instrument)] = query(sql)
    assert (value, low, high) == (pytest.approx(0.040, rel=0.01), 0.004, 0.015)
    assert "34461A" in instrument


def test_minor_defects_beyond_their_sample_are_recorded_and_not_counted():
    faults = [f"--fault={unit}:flaw=crack" for unit in (50, 51, 52)]
    report = oqc("demo", "--lot", "L", "--lot-size", 400, *faults).stdout
    assert report.startswith("Lot L: ACCEPTED") and "SIMULATED" in report
    assert report.count("Cracked glass") == 3 and report.count("its sample, not counted") == 2
    assert counts(oqc_json("lot", "show", "L"), "minor") == (50, 1)


def test_the_seed_makes_a_demo_repeatable():
    def readings(seed):
        lot = oqc_json("demo", "--module", RB, "--lot-size", 2, "--seed", seed)
        return [step.get("value") for unit in lot["units"] for step in unit["steps"]]

    assert readings(7) == readings(7) != readings(8)
    assert [lot["lot"] for lot in oqc_json("lot", "list")["lots"]] == ["DEMO-3", "DEMO-2", "DEMO-1"]


@pytest.mark.parametrize("module", [RGS, AOC])
def test_reports_say_that_an_init_is_reconstructed(module):
    assert "reconstructed" in oqc("demo", "--lot", "L", "--module", module, "--lot-size", 2).stdout
    assert "reconstructed" in oqc_json("report", "L")["notice"]
    assert "reconstructed" in oqc("report", "L", "--format", "csv").stdout
    assert "reconstructed" in oqc("test", "--module", module, *VIRTUAL).stdout


def test_plan_follows_the_arrows():
    classes = oqc_json("plan", "--module", RB, "--lot-size", 400)["classes"]
    assert (classes["major"]["sample_size"], classes["minor"]["sample_size"]) == (80, 50)
    plan = oqc_json("plan", "--standard", "105e", "--level", "II", "--aql", "0.65",
                    "--lot-size", "0810")
    del plan["oc"]
    assert plan == {"code_letter": "J", "sample_size": 80, "accept": 1, "reject": 2}


def test_modules_help_and_version():
    assert {TW, RB} <= {module["module"] for module in oqc_json("modules")["modules"]}
    assert re.fullmatch(r"oqc \d+\.\d+\.\d+\n", run("oqc", "--version").stdout)
    commands = re.findall(r"^  ([a-z]+(?: [a-z-]+)?) ", run("oqc", "--help").stdout, re.MULTILINE)
    assert {"demo", "lot open", "report"} <= set(commands)
    for command in commands:
        assert "--db=FILE" in run("oqc", *command.split(), "--help").stdout


@pytest.mark.parametrize("arguments, status, outcome", [
    (("--judge", "virtual"), 0, "pass"),
    (("--supply", "pump"), 0, "pass"),
    (("--fault", "dark-pixel=1,1"), 1, "fail"),
    (("--fault", "flaw=scratch:w=0.2,l=1.5"), 0, "pass"),
    (("--judge", "none"), 4, "incomplete"),
    (("--judge", "none", "--fault", "no-display"), 1, "fail"),
    (("--judge", "none", "--fault", "absent"), 1, "fail"),
    (("--judge", "prompt"), 4, "aborted"),
])
def test_one_unit(arguments, status, outcome):
    unit = oqc_json("test", "--module", TW, *VIRTUAL, *arguments, status=status)
    assert (unit["outcome"], unit["simulated"]) == (outcome, True)
    assert outcomes() == [outcome]


@pytest.mark.parametrize("arguments, message", [
    (("frobnicate",), "no such command"),
    (("plan", "--module", TW), "needs --lot-size"),
    (("plan", "--module", TW, "--lot-size", "1,200"), "whole number"),
    (("plan", "--module", "../x", "--lot-size", 9), "no profile for"),
    (("test", "--module", TW), "--fixture virtual"),
    (("test", "--module", TW, "--fixture", "none.ini"), "cannot read none.ini"),
    (("test", "--module", RB, *VIRTUAL, "--supply", "pump"), "use external"),
    (("test", "--module", TW, *VIRTUAL, "--fault", "missing-row=16"), "missing-row"),
    (("demo", "--fault", "missing-row=1"), "3:missing-row=5"),
    (("demo", "--fault", "81:icc=40"), "only 80 are drawn"),
    (("demo", "--fault", "7:flaw=dent"), "use one of scratch"),
    (("lot", "open", "a\tb", "--module", TW, "--size", 9, "--operator", "A"), "control character"),
    (("lot", "open", "L", "--module", TW, "--size", 9, "--operator", " "), "name is empty"),
    (("lot", "show", "L"), "no lot 'L'"),
    (("inspect", "L", *VIRTUAL, "--judge", "none"), "prompt or virtual"),
    (("grade", "--module", TW, "scratch"), "scratch:w=MM,l=MM"),
])
def test_bad_input_is_explained_and_leaves_nothing(arguments, message):
    result = oqc(*arguments, status=2)
    assert message in result.stderr and result.stdout == ""
    assert oqc_json("lot", "list") == {"lots": []}
    assert not Path("t.db").exists() or outcomes() == []


def test_grade():
    assert oqc("grade", "--module", TW, "spot:a=0.3,b=0.1").stdout.endswith("PASS\n")
    result = oqc_json("grade", "--module", TW, "spot:a=0.3,b=0.1", "spot:a=0.2,b=0.2", status=1)
    assert [finding["class"] for finding in result["findings"]] == [None, "minor"]


def test_a_broken_profile_names_line_and_remedy():
    write_profile("[step icc]\nmax = 15")
    message = oqc("test", "--module", "MINE", *VIRTUAL, status=2).stderr
    assert re.search(r"MINE.ini:5: \[step icc\] max is '15'; write .* its unit", message)
    assert outcomes() == []
    assert TW in oqc("modules", status=2).stdout


def test_a_lot_keeps_the_profile_that_it_was_opened_with():
    write_profile("[step icc]\nmax = 5 mA")
    oqc("lot", "open", "L", "--module", "MINE", "--size", 5, "--operator", "A")
    write_profile("not a profile any more")
    oqc("inspect", "L", *VIRTUAL, status=1)
    assert "4 mA to 5 mA" in oqc("report", "L").stdout


def test_the_three_reports_agree():
    oqc("demo", "--lot", "L", "--lot-size", 4, "--fault", "3:icc=40", status=1)
    units = oqc_json("report", "L")["units"]
    rows = list(csv.DictReader(io.StringIO(oqc("report", "L", "--format=csv").stdout[1:])))
    assert [row["outcome"] for row in rows] == [unit["outcome"] for unit in units]
    assert {(row["simulated"], row["lot_verdict"]) for row in rows} == {("yes", "rejected")}
    [icc] = [step for step in units[2]["steps"] if step["name"] == "icc"]
    assert float(rows[2]["icc_A"]) == pytest.approx(icc["value"], rel=1e-9)
    assert (rows[2]["icc_max_A"], rows[2]["defects"]) == ("0.015", "high-current")
    assert f"ICC, all on is {icc['value'] * 1000:.4g} mA" in oqc("report", "L").stdout


def test_a_report_that_cannot_be_written_says_so():
    oqc("demo", "--lot", "L", "--lot-size", 2)
    assert "would overwrite" in oqc("report", "L", "-o", "t.db", status=2).stderr
    assert "cannot write the report" in oqc("report", "L", "-o", "no/r.txt", status=3).stderr
    full = run("sh", "-c", "oqc report L --db t.db >/dev/full", status=3)
    assert "No space left" in full.stderr
    console = f"oqc console --module {TW} --fixture virtual >/dev/full"
    assert "No space left" in run("sh", "-c", console, input="status\n", status=3).stderr


def test_the_line_check_advises_the_operator_and_is_on_record():
    oqc("lot", "open", "L", "--module", TW, "--size", "2", "--operator", "Ann")
    said = oqc("inspect", "L", "--fixture", "virtual", "--judge", "prompt",
               "--fault", "1:missing-column=9", input=("\n" + "p\n" * 8) * 2).stderr
    assert said.count("LOOK CLOSELY: by its current, column 9 is dark or stuck on") == 7
    assert re.search(r"Suspect lines\n.*\n.*1 +pass +column 9 is", oqc("report", "L").stdout)
    units = json.loads(oqc("report", "L", "--format", "json").stdout)["units"]
    assert [(unit["outcome"], step["rows"], step["columns"]) for unit in units
            for step in unit["steps"] if step["name"] == "line-check"] == [
        ("pass", [], [9]), ("pass", [], [])]
