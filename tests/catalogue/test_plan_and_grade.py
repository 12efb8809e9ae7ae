"""What `oqc plan` and `oqc grade` tell their user."""

import re
from math import comb, exp, factorial
from pathlib import Path

import pytest
from programs import AOC, N042, RB, RGS, TW, oqc, oqc_json, write_profile

PARTS = [AOC, N042, RB, RGS, TW]


def plan(*options):
    return oqc_json("plan", "--standard", "105e", *options)


def words(*arguments, **options):
    return " ".join(oqc(*arguments, **options).stdout.split())


def test_each_class_has_its_risks():
    classes = oqc_json("plan", "--module", TW, "--lot-size", 1000)["classes"]
    major, minor = classes["major"]["oc"], classes["minor"]["oc"]
    assert (round(major["pa_at_aql"], 5), round(minor["pa_at_aql"], 5)) == (0.90416, 0.95345)

    def chance(p):
        return (1 - p) ** 80 + 80 * p * (1 - p) ** 79

    for percent in (95, 50, 10):
        assert chance(major[f"quality_{percent}"]) == pytest.approx(percent / 100)
    assert major["aoql"] == pytest.approx(max(p * chance(p) * 0.92
                                              for p in (i / 1e5 for i in range(5000))))
    assert [point["pa"] for point in major["curve"]] == pytest.approx(
        [chance(point["quality"]) for point in major["curve"]])
    assert len(major["curve"]) >= 5 and major["curve"][-1]["pa"] <= 0.05

    text = words("plan", "--module", TW, "--lot-size", 1000)
    for line in ("(binomial)", "2 % 52.3 % 78.4 %", "AQL 90.4 % 95.3 %", "0.962 % 1.57 %"):
        assert line in text


def test_the_reduced_gap_accepts():
    result = plan("--aql", "1.0", "--lot-size", 1000, "--severity", "reduced")
    assert (result["sample_size"], result["accept"], result["reject"]) == (32, 1, 3)
    assert result["oc"]["pa_at_aql"] == pytest.approx(
        sum(comb(32, d) * 0.01**d * 0.99 ** (32 - d) for d in range(3)))


def test_an_isolated_lot_counts_units():
    options = ("plan", "--module", RGS, "--lot-size", 600, "--isolated")
    oc = oqc_json(*options)["classes"]["major"]["oc"]
    assert (oc["model"], oc["pa_at_aql"]) == ("hypergeometric", None)
    assert oc["curve"][0] == pytest.approx({"quality": 5 / 600,
                                            "pa": comb(595, 40) / comb(600, 40)})
    assert "10 (1.67 %) 49.9 % 71.1 %" in words(*options)


def test_an_aql_above_ten_counts_defects():
    assert plan("--aql", "10", "--lot-size", 1000)["oc"]["model"] == "binomial"
    oc = plan("--aql", "15", "--lot-size", 1000)["oc"]
    assert oc["model"] == "poisson"
    assert oc["pa_at_aql"] == pytest.approx(sum(exp(-12) * 12**d / factorial(d) for d in range(22)))


def test_every_unit():
    every = ("plan", "--standard", "100", "--lot-size", 2000)
    classes = oqc_json(*every, "--module", TW)["classes"]
    assert [(each["sample_size"], each["accept"], each["oc"]["aoql"])
            for each in classes.values()] == [(2000, 13, 0), (2000, 20, 0)]
    assert "every unit, 2000 in all; accept at 0, reject at 1." in words(*every)
    assert oqc_json(*every, "--aql", 20)["oc"]["model"] == "binomial"
    assert oqc_json(*every, "--aql", 20, "--isolated")["oc"]["quality_10"] == 0.2
    assert "leave out --level" in oqc(*every, "--level", "II", status=2).stderr
    oqc("plan", "--standard", "105e", "--module", TW, "--lot-size", 9, status=2)
    assert not Path("t.db").exists()


def test_a_recorded_check_ends_the_warning():
    requests = [("plan", "--lot-size", 600, *choice)
                for choice in (("--module", RGS), ("--standard", "1916"))]
    assert all("UNVERIFIED" in words(*request) for request in requests)
    password = "a password for this test\n"
    oqc("user", "add", "QA", "--role", "engineer", input=password * 2)
    oqc("table", "check", "mil-std-1916", "--engineer", "QA", "--reason", "compared",
        input=password)
    assert not any("UNVERIFIED" in words(*request) for request in requests)


@pytest.mark.parametrize("size", [2, 2**31 - 1])
@pytest.mark.parametrize("aql", ["0.010", "10", "1000"])
@pytest.mark.parametrize("scope", [(), ("--isolated",)])
def test_the_corners_of_the_table(size, aql, scope):
    options = ("--aql", aql, "--lot-size", size, *scope)
    oc = plan(*options)["oc"]
    chances = [point["pa"] for point in oc["curve"]]
    assert chances == sorted(chances, reverse=True) and chances[-1] <= 0.0501
    assert 0 <= oc["quality_95"] <= oc["quality_50"] <= oc["quality_10"]
    assert (oc["aoql"] == 0) == (size == 2)
    assert not re.search(r"nan|inf|\de[-+]", words("plan", "--standard", "105e", *options))


@pytest.mark.parametrize("part", PARTS)
def test_the_usual_flaws_work_on_every_part(part):
    flaws = ["scratch:w=0.2,l=1.5", "spot:a=0.3,b=0.1", "bubble:a=0.6,b=0.5", "chip:x=7,y=0.5",
             "crack"]
    findings = oqc_json("grade", "--module", part, *flaws, status=1)["findings"]
    assert [finding["class"] for finding in findings] == (
        ["minor", None, "minor", "minor", "major"] if part == RGS
        else [None, None, "minor", "minor", "minor"])


def test_grade_names_the_rule():
    expected = {
        "spot:a=0.1,b=0.05": ("ignored", "a=0.1,b=0.05 mm (d = 0.075); ignored, as d <= 0.1"),
        "spot:a=0.2,b=0.1": ("allowed", "number 1, of 1 allowed with d <= 0.15"),
        "spot:b=0.1,a=0.2": ("too-many", "number 2, but only 1 allowed with d <= 0.15"),
        "scratch:w=0.06,l=1": ("defect", "too large, as w > 0.05"),
        "scratch:w=0.04,l=2": ("defect", "too large, as w > 0.03 and l > 1"),
        "bubble:outside": ("ignored", "ignored, as it lies outside the active area"),
        "chip:x=1,y=1,contact": ("defect", "not allowed, as it reaches a contact"),
    }
    findings = oqc_json("grade", "--module", RGS, *expected, status=1)["findings"]
    text = oqc("grade", "--module", RGS, *expected, status=1).stdout
    assert len(findings) == len(expected)
    for finding, (ruling, reason) in zip(findings, expected.values()):
        assert finding["ruling"] == ruling
        assert finding["detail"].endswith(reason) and reason in text


@pytest.mark.parametrize("arguments, advice", [
    ((), "--list"),
    (("--list", "crack"), "--list"),
    (("scratch:outside",), "graded by size outside the active area too"),
    (("chip:x=1,y=1,contact",), "no rule for 'contact'"),
    (("scratch:w=0.2,l=1,outsde",), "scratch:w=MM,l=MM"),
])
def test_grade_refuses(arguments, advice):
    assert advice in oqc("grade", "--module", TW, *arguments, status=2).stderr


def test_a_site_may_ignore_the_border():
    write_profile("[defect scratch]\nignore-if = outside")
    oqc("grade", "--module", TW, "scratch:w=1,l=5,outside", status=1)
    oqc("grade", "--module", "MINE", "scratch:w=1,l=5,outside")


def test_a_flaw_outside_passes_a_whole_unit():
    test = ("test", "--module", RGS, "--fixture", "virtual", "--judge", "virtual", "--fault")
    oqc(*test, "flaw=scratch:w=1,l=5,outside")
    oqc(*test, "flaw=scratch:w=1,l=5", status=1)


@pytest.mark.parametrize("part", PARTS)
def test_the_list_and_the_manual_have_every_defect(part):
    manual = (Path(__file__).parents[2] / "docs/defects.md").read_text()
    text = oqc("grade", "--module", part, "--list").stdout
    defects = oqc_json("grade", "--module", part, "--list")["defects"]
    assert defects[0]["rules"][-2] == "1 allowed on a unit with " + (
        "w <= 0.05 and l <= 1" if part == RGS else "l <= 2")
    for defect in defects:
        assert all(piece in text for piece in [defect["form"], defect["title"], *defect["rules"]])
        assert re.search(f"`{defect['defect']}[`:]", manual), defect["defect"]
