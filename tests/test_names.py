"""Whatever a user types stays text, on every way out of the command line."""

import csv
import json
import os
import pty
import re
import subprocess
from pathlib import Path

from names import (ENGINEER, ESCAPES, INSTRUMENT, LOT, NOTEBOOK, OPERATOR, PART, PROFILE, REASON,
                   RUN, SERIAL, SUPPLIER, TITLE, UNIT, VALUE, make_records)
from programs import oqc, run
from readers import Markup, assert_words_are_apart_and_within_the_margins

OF_THE_LOT = (LOT, PART, SERIAL, SUPPLIER, OPERATOR, ENGINEER, REASON, TITLE)
REPORTS = [(("report",), LOT, OF_THE_LOT),
           (("lab", "report"), RUN, (RUN, PART, SERIAL, OPERATOR, TITLE)),
           (("lab", "report"), NOTEBOOK, (NOTEBOOK, VALUE, UNIT))]
LISTS = [(("lot", "list"), (LOT, PART, SUPPLIER, OPERATOR)),
         (("audit",), (LOT, ENGINEER, INSTRUMENT, REASON)),
         (("user", "list"), (ENGINEER,)),
         (("calibration", "list"), (INSTRUMENT,)),
         (("severity", "show"), (PART, SUPPLIER)),
         (("trend", "--simulated", "--module", PART), (PART, SUPPLIER, TITLE)),
         (("lab", "list"), (RUN, NOTEBOOK, PART)),
         (("lab", "list", "--module", PART), (TITLE,)),
         (("modules",), (PART, TITLE)),
         (("stats", "imr", "values.csv"), ("=1+1 <b>&amp;%s王",))]


def assert_says(text, names):
    """However its lines are broken."""
    assert not re.search("[\x1b\x9b\u202e]", text)
    solid = "".join(text.split())
    assert [name for name in names if name.replace(" ", "") not in solid] == [], text


def list_texts(node):
    if isinstance(node, (dict, list)):
        children = node.values() if isinstance(node, dict) else node
        return [text for child in children for text in list_texts(child)]
    return [node] if isinstance(node, str) else []


def check_json(text, names):
    assert_says(text, ())
    assert_says(" ".join(list_texts(json.loads(text))).replace(ESCAPES, ""), names)


def check_report(command, subject, names):
    def write(ending):
        oqc(*command, "-o", f"r.{ending}", "--", subject)
        return Path(f"r.{ending}")

    assert_says(write("txt").read_text(), names)
    check_json(write("json").read_text(), names)
    page = Markup(write("html").read_text())
    assert_says(page.text, names)
    assert not re.search("<b>&|<i>", Path("r.html").read_text())
    assert_says(run("pdftotext", "-raw", write("pdf"), "-").stdout, names)
    assert_words_are_apart_and_within_the_margins()
    with open(write("csv"), encoding="utf-8-sig", newline="") as file:
        cells = [cell for row in csv.reader(file) for cell in row]
    assert {subject, "'" + subject} & set(cells)
    assert [cell for cell in cells if re.match(r"[-=+@](?![\d.e-]+$)", cell)] == []


def show_on_a_terminal(*arguments):
    ours, theirs = pty.openpty()
    shown = b""
    with subprocess.Popen(["oqc", "--db", "t.db", *arguments], stdout=theirs), \
            open(ours, "rb", buffering=0) as terminal:
        os.close(theirs)
        try:
            while chunk := terminal.read(4096):
                shown += chunk
        except OSError:  # how a terminal ends
            pass
    return shown.decode()


def test_names_stay_text(monkeypatch):
    monkeypatch.setenv("LC_ALL", "C")
    assert_says(make_records("t.db"), OF_THE_LOT)
    Path("values.csv").write_text(f"=1+1 <b>&amp;%s王{ESCAPES}\n1\n2\n4\n")
    for report in REPORTS:
        check_report(*report)
    for command, names in LISTS:
        assert_says(oqc(*command).stdout, names)
    check_json(oqc("audit", "--json").stdout, (LOT, ENGINEER, INSTRUMENT, REASON))
    assert_says(show_on_a_terminal("report", "--format", "csv", "--", LOT), ("=title",))
    assert_says(oqc("report", "L", "--format", ESCAPES, status=2).stderr, ("[2J",))

    oqc("report", "--format", "openhtf", "-o", "htf/", "--", LOT)
    first, second = sorted(os.listdir("htf"))
    assert re.fullmatch(r"lot-[\w-]+\.json", first)
    check_json(Path("htf", first).read_text(), (LOT, SERIAL))

    Path("p.ini").write_text(PROFILE.replace(PART, "../x"))
    assert "cannot find it" in oqc("module", "check", "p.ini").stdout

    # A command that is offered works when it is pasted into a shell.
    offered, = re.findall("To go on: (.*)", oqc("lab", "status", "--", RUN, status=4).stdout)
    monkeypatch.setenv("OQC_DB", "t.db")
    assert_says(run("sh", "-c", offered.replace("resume", "status"), status=4).stdout, (RUN,))
