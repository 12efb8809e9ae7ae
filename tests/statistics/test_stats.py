"""oqc stats on published data, on users' layouts and on a lot report."""

import csv
from pathlib import Path

import pytest
from programs import TW, oqc, oqc_json
from pytest import approx

REFERENCE = Path(__file__).resolve().parents[3] / "shared" / "reference" / "statistics"
needs_reference = pytest.mark.skipif(not REFERENCE.is_dir(), reason=f"{REFERENCE} is missing")

FIELDS = {
    "imr": {"mean": "individuals.center", "mr_bar": "moving_range.center", "": "individuals."},
    "xbar-r": {"mean": "xbar.center", "r_bar": "range.center", "r_": "range.", "": "xbar."},
    "p": {"p_bar": "p.center", "": "p."},
    "capability": {"": "capability."},
    "grr": {
        "p_interaction": "anova.interaction.p", "f_interaction": "anova.interaction.f",
        "pct_contribution_": "percent_contribution.", "pct_study_": "percent_study.",
        "var_": "variance.", "sd_": "sigma.", "ss_": "anova.", "": "",
    },
}


def published():
    if not REFERENCE.is_dir():
        return [None]
    rows = csv.DictReader((REFERENCE / "expected.csv").read_text().splitlines())
    return [pytest.param(row, id="-".join(list(row.values())[:3])) for row in rows]


def arguments_of(case):
    words = case.split("_")
    if words[0] == "spec":
        return ["capability", "--lsl", words[1], "--usl", words[2]]
    if "without" in words:
        return ["p", "--exclude", ",".join(words[2:])]
    return [{"anova": "grr", "xbar_r": "xbar-r"}.get(case, case)]


@needs_reference
@pytest.mark.parametrize("row", published())
def test_published(row):
    arguments, quantity = arguments_of(row["case"]), row["quantity"]
    prefix, path = next(i for i in FIELDS[arguments[0]].items() if quantity.startswith(i[0]))
    path += quantity[len(prefix):] + (".ss" if prefix == "ss_" else "")
    value = oqc_json("stats", *arguments, REFERENCE / f"{row['dataset']}.csv")
    for name in path.split("."):
        value = value[name]

    tolerance = float(row["tolerance"] or 0.5 * 10 ** -len(row["published"].partition(".")[2]))
    if quantity == "r_ucl":
        # The published limit implies a d3 of 0.864085; the integral is 0.864082.
        tolerance = 2e-7
    assert value == approx(float(row["published"]), abs=tolerance)


@needs_reference
@pytest.mark.parametrize("study, name, chart, labels", [
    ("imr", "viscosity", "individuals", ["4"]),
    ("xbar-r", "pistonrings", "xbar", ["37", "38", "39"]),
    ("p", "orangejuice", "p", ["15", "23", "41"]),
])
def test_published_signals(study, name, chart, labels):
    points = oqc_json("stats", study, REFERENCE / f"{name}.csv")[chart]["points"]
    assert [point["label"] for point in points if "beyond-limits" in point["signals"]] == labels


def stats(study, text, *options):
    Path("f.csv").write_text(text)
    return oqc_json("stats", study, "f.csv", *options)


@pytest.mark.parametrize("text, options", [
    ("sample,mm\n1,1\n1,3\n2,5\n2,9\n", []),
    ("Batch;Reading\n1;1,0\n2;5,0\n1;3,0\n2;9,0\n", []),
    ("sample,mm,phase\n1.0,1,\n,3,\n2.0,5,\n,9,\n", []),
    ("k,mm\n1,1\n1,3\n2,5\n2,9\n", []),
    ("sample,x1,x2,x3\n1,1,3,\n2,5,9,\n", []),
    ("mm\n1\n3\n5\n9\n", ["--subgroup-size", "2"]),
    ("a,b,c\n1,3,77\n5,9,88\n", ["--value", "A", "--value", "2"]),
    ("sample,mm,phase\n3,50,2\n3,70,2\n1,1,1\n1,3,1\n2,5,1\n2,9,1\n", []),
    ("sample,mm\n1,1\n1,3\n2,5\n2,9\nx,50\nx,9\ny,7\ny,0\n", ["--exclude", "x, y"]),
    ("sample\tmm\n1\t1,000\n1\t3,000\n2\t5,000\n2\t9,000\n", ["--decimal", "comma"]),
])
def test_layouts_of_subgroups(text, options):
    result = stats("xbar-r", text, *options)
    assert (result["xbar"]["center"], result["range"]["center"]) == approx((4.5, 3))


@pytest.mark.parametrize("text, options", [
    ("lot,NG,Qty\nA,1,2\nB,0,2\n", []),
    ("rejects\n1\n0\n", ["--subgroup-size", "2"]),
    ("lot,result\nA,PASS\nA,Fail\nB,ok\nB,ok\n", []),
])
def test_layouts_of_counts(text, options):
    chart = stats("p", text, *options)["p"]
    assert [(point["value"], point["size"]) for point in chart["points"]] == [(0.5, 2), (0, 2)]


def test_trials_side_by_side():
    text = "Part,Appraiser,Trial 1,Trial 2\n1,A,14,16\n,B,4,6\n2,a,-10,-8\n,b,-12,-10\n"
    result = stats("grr", text)
    assert result["variance"]["reproducibility"] == approx(25)
    assert (result["ndc"], result["pooled"]) == (3, False)
    assert "kept, as its p is under 0.05" in oqc("stats", "grr", "f.csv").stdout


def test_limits():
    text = "value,USL\n-1,6\n0,6\n1,6\n"
    assert stats("capability", text)["capability"]["ppk"] == approx(2)
    assert stats("capability", text, "--lsl", "-1,5")["capability"]["ppk"] == approx(0.5)
    assert stats("capability", text, "--usl", "none")["capability"]["ppk"] is None


@pytest.mark.parametrize("study, text, options, message", [
    ("imr", "a,b\n5.5,1.5\n7,2\n", [], "several columns"),
    ("imr", "a,b\n5.5,1.5\n7,2\n", ["--value", "c"], "one of: a, b"),
    ("imr", "batch,v\n1,5 mA\n2,6 mA\n", [], 'f.csv:2: "5 mA"'),
    ("imr", "v\n1\n9.9E37\n", [], "f.csv:3"),
    ("imr", "v\n1\n", [], "too few values"),
    ("imr", "v\n1\n2\n", ["--exclude", "7"], 'no point "7"'),
    ("imr", "v,simulated\n1,yes\n2,no\n", [], "f.csv:3: simulated and real"),
    ("capability", "v\n1\n2\n", ["--lsl", "3", "--usl", "3"], "not below"),
    ("capability", "v,usl\n1,5\n2,6\n", [], 'f.csv:3: "usl" differs'),
    ("xbar-r", "v\n1\n2\n", [], "--subgroup-size"),
    ("p", "defective,size\n6,5\n", [], "f.csv:2: 6 defectives"),
    ("p", "defective\n6\n", [], "--inspected"),
    ("grr", "part,operator,value\n1,A,1\n1,A,2\n2,A,3\n", [], "but 1 for part 2 by A"),
    ("grr", "part,trial,value\n1,1,1\n1,1,2\n", [], "f.csv:3: this trial of part 1 is also"),
])
def test_refusals(study, text, options, message):
    Path("f.csv").write_text(text)
    assert message in oqc("stats", study, "f.csv", *options, status=2).stderr


def test_lot_report():
    oqc("demo", "--module", TW, "--lot", "D", "--lot-size", "15", "--fault", "15:icc=20", status=1)
    oqc("report", "D", "--format", "csv", "-o", "r.csv")
    rows = list(csv.DictReader(Path("r.csv").read_text("utf-8-sig").splitlines()))
    currents = [float(row["icc_A"]) for row in rows]

    result = oqc_json("stats", "capability", "r.csv", "--value", "icc")
    assert result["simulated"]
    assert result["capability"]["mean"] == approx(sum(currents) / 15)
    assert (result["capability"]["usl"], result["capability"]["above"]) == (approx(0.015), 1)
    assert oqc_json("stats", "p", "r.csv")["p"]["center"] == approx(1 / 15)
    assert len(oqc_json("stats", "xbar-r", "r.csv")["xbar"]["points"]) == 3
    assert "SIMULATED" in oqc("stats", "imr", "r.csv", "--usl", "1 mA").stdout
