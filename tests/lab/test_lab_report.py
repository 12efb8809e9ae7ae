"""A lab run's report in every format, read back as its recipients would read it."""

import json
import re
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from programs import RGS, drop_triggers, oqc, oqc_json, query
from readers import (Markup, assert_words_are_apart_and_within_the_margins, csv_rows, pdf_pages,
                     squeeze)

HOUR = 3600
BENCH = ("--module", RGS, "--fixture", "virtual")
TESTS = """[lab]
format = 1
[lab-test soak]
title = <b>Soak</b>
source = our plan 7
kind = operation
temperature = 50 °C
humidity = 80 %
duration = 6 h
readouts = 1 h
recovery = 10 min
min-luminance = 50 %
current-within = 50 %
[lab-test life]
title = Life
kind = lifetime
temperature = 25 °C
duration = 12 h
readouts = 1 h
recovery = none
[lab-test brief-life]
title = Brief life
kind = lifetime
temperature = 25 °C
duration = 2 h
readouts = 1 h
recovery = none
[lab-test knock]
title = Knock
kind = manual
instructions = Knock it; Knock it again
"""


def start(test, *options, name="R", status=0):
    Path("own.ini").write_text(TESTS)
    oqc("lab", "start", test, "--file", "own.ini", "--name", name, *BENCH, *options, status=status)


def report(ending, name="R", status=0):
    oqc("lab", "report", name, "-o", f"r.{ending}", status=status)
    if ending == "pdf":
        return pdf_pages()
    if ending == "csv":
        return csv_rows()
    text = Path(f"r.{ending}").read_text()
    return {"json": json.loads, "html": Markup, "txt": squeeze}[ending](text)


def of_record(rows, record):
    return [row for row in rows if row["record"] == record]


def test_every_format_tells_the_same_of_a_failed_run():
    name = "=1+1"
    start("soak", "--serial", "@SUM(A1)", "--serial", "<b>2", "--serial", "007", "--operator",
          "<i>Li", "--fault", "2:icc-drift=1500", "--fault", "3:short-after=3", name=name, status=1)
    run = report("json", name)
    good, drifted, shorted = run["samples"]
    assert (run["run"], run["part"], run["test"], run["state"], run["verdict"]) == (
        name, RGS, "soak", "ended", "fail")
    assert (run["simulated"], run["altered"], run["gaps"]) == (True, False, [])
    assert run["exposure_s"] == run["planned_s"] == 6 * HOUR
    assert [sample["verdict"] for sample in run["samples"]] == ["pass", "fail", "fail"]
    assert [readout["kind"] for readout in good["readouts"]] == [
        "baseline", *["timed"] * 7, "final"]
    share = drifted["final"]["current_a"] / drifted["baseline"]["current_a"]
    assert drifted["final"]["current_share"] == pytest.approx(share) and share > 1.5
    assert shorted["final"] is None and shorted["failure"]["sample"] == 3
    assert len(run["log"]) == query("SELECT count(*) FROM lab_log")[0][0]

    pages, html = report("pdf", name), report("html", name)
    for text in (pages[0], squeeze(html.text), report("txt", name)):
        for words in ("FAIL", run["reason"], name, "<b>Soak</b>", "<i>Li", "2 (<b>2)", "our plan 7",
                      "50 °C, 80 % RH for 6 h", "current within 50 %", f"{100 * share:.1f} %",
                      "6 h within tolerance", "VIRTUAL-DP832", run["notice"], run["digest"],
                      "Approved by"):
            assert words.replace(" ", "") in text.replace(" ", "")
    assert all("SIMULATED" in page and run["digest"] in page for page in pages)
    for words in ("Temperature", "Humidity", "Target and tolerance", "Share of baseline",
                  "Failed", "Baseline and final check", "sample failed"):
        assert words in " ".join(pages[1:])
    assert_words_are_apart_and_within_the_margins()
    assert "i" not in dict(html.tags) and "<b>Soak" not in Path("r.html").read_text()

    rows = report("csv", name)
    assert {(row["run"], row["simulated"]) for row in rows} == {("'=1+1", "yes")}
    assert [(row["serial"], row["outcome"]) for row in of_record(rows, "sample")] == [
        ("'@SUM(A1)", "pass"), ("<b>2", "fail"), ("007", "fail")]
    assert [float(row["temperature_c"] or "nan") for row in of_record(rows, "log")][-9:] == (
        pytest.approx([point["temperature_c"] for point in run["log"]][-9:]))
    final, = (row for row in of_record(rows, "readout")
              if (row["sample"], row["kind"]) == ("2", "final"))
    assert float(final["current_share"]) == pytest.approx(share)
    assert [row["text"] for row in of_record(rows, "event")] == [
        event["text"] for event in run["events"]]
    assert of_record(rows, "run")[0]["digest"] == run["digest"]


def test_a_lifetime_is_marked_as_an_extrapolation_or_not_given():
    start("life", "--fault", "1:ages=20")
    life = report("json")["samples"][0]["lifetime"]
    assert life["extrapolated"] and life["low_s"] < life["half_s"] < life["high_s"]
    assert life["times_observed"] == pytest.approx(life["half_s"] / (12 * HOUR))
    pages = report("pdf")
    said = re.search(r"after about (\d+) h \(95 % interval: (\d+) h to (\d+) h\).*EXTRAPOLATION.*"
                     r"to ([\d.]+) times the 12 h observed", pages[0])
    assert list(map(float, said.groups())) == pytest.approx(
        [life["half_s"] / HOUR, life["low_s"] / HOUR, life["high_s"] / HOUR,
         life["times_observed"]], rel=0.05)
    assert "Fitted curve" in " ".join(pages)

    start("brief-life", name="B")
    assert report("json", "B")["samples"][0]["lifetime"]["half_s"] is None
    assert "takes 6 readouts at different times, and it has 3" in report("txt", "B")

    tamper("UPDATE lab_readouts SET luminance = 80 + number WHERE kind = 'timed'")
    assert report("json", status=3)["samples"][0]["lifetime"]["half_s"] is None
    assert "its light did not fall in the 12 h observed" in report("txt", status=3)


def test_an_open_run_of_a_manual_test_has_no_verdict_and_no_air():
    start("knock", "--baseline-only", status=4)
    text = " ".join(report("pdf"))
    for words in ("OPEN", "No verdict yet", "paused", "0 of 2 instructions"):
        assert words in text
    assert "PASS" not in text and "Conditions against time" not in text


def test_a_script_has_only_values():
    oqc("console", *BENCH, input="run S\nrecord =1+1 0.5 %\nrecord =1+1 1.5 %\nrecord icc 0.02 A\n")
    run = oqc_json("lab", "report", "S")
    assert (run["state"], run["test"], run["samples"]) == ("script", None, [])
    assert [(value["name"], value["value"], value["unit"]) for value in run["values"]] == [
        ("=1+1", 0.5, "%"), ("=1+1", 1.5, "%"), ("icc", 0.02, "A")]
    assert [(row["name"], row["value"]) for row in of_record(report("csv", "S"), "value")] == [
        ("'=1+1", "0.5"), ("'=1+1", "1.5"), ("icc", "0.02")]
    first_page = report("pdf", "S")[0]
    for words in ("NO VERDICT", "=1+1 2 0.5 % 1 % 1.5 %", "icc 1 20 mA"):
        assert words.replace(" ", "") in first_page.replace(" ", "")
    assert "use text, json" in oqc("lab", "report", "S", "--format", "openhtf", status=2).stderr
    assert "is a database" in oqc("lab", "report", "S", "-o", "t.db", status=2).stderr
    assert "no run 'T'" in oqc("lab", "report", "T", status=2).stderr


def tamper(script):
    drop_triggers()
    with closing(sqlite3.connect("t.db")) as database:
        database.executescript(script)


def test_a_long_troubled_and_altered_run_stays_readable():
    start("soak", "--samples", 8)
    count = "WITH RECURSIVE n (i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < {})"
    tamper(f"""
        {count.format(9999)} INSERT INTO lab_log
        SELECT 'p' || i, station_id, id, 1000 + i, started_at, 30000 + 60 * i, 0, 'exposure', 0, 0,
          0, 50, 80, 50 + 9 * (i % 100 = 0), 80, NULL, NULL, i % 100 > 0 FROM n, lab_runs;
        {count.format(399)} INSERT INTO lab_events
        SELECT 'e' || i, station_id, id, 1000 + i, started_at,
          30000 + 6000 * (i / 4) + 30 * (i % 4), 0,
          json_extract('["excursion", "excursion", "return", "gap"]', '$[' || (i % 4) || ']'),
          'Event ' || i, NULL, iif(i % 4 > 1, 60 * (i % 4), NULL), NULL, NULL, NULL
        FROM n, lab_runs""")
    run = report("json", status=3)
    assert run["altered"] and len(run["log"]) > 10000
    assert [excursion["seconds"] for excursion in run["excursions"]] == [120] * 100
    assert [gap["seconds"] for gap in run["gaps"]] == [180] * 100
    pages = report("pdf", status=3)
    assert len(pages) < 10 and all("RECORDS ALTERED" in page for page in pages)
    for words in ("do not sign", "Gaps 100, together 5 h", "Excursions 100, together 3 h 20 min"):
        assert words in pages[0]
    assert "70 more gaps" in " ".join(pages)
    assert_words_are_apart_and_within_the_margins()
