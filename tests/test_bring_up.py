"""From an unknown bench to a tested one: scan, check, trace, and a user's own profile."""

import json
import re
from pathlib import Path

import pytest
from PIL import Image
from programs import (AOC, RB, RGS, TW, assert_safe, bench, oqc, oqc_json, query, run,
                      settings_path, write_profile)


@pytest.mark.parametrize("module, socket, equipment", [
    (TW, ("--supply", "pump"), ("--adapter", "FT4232H", "--supply-model", "E36312A")),
    (AOC, ("--bus", "8080"), ("--adapter", "FT2232H", "--supply-model", "HMC8043")),
])
def test_the_scanned_fixture_passes_its_check(module, socket, equipment):
    options = " ".join(["--module", module, *socket, "--json"])
    script = (f"oqc fixture scan {options} >scan.json && "
              f"oqc fixture check {options} --fixture fixture.ini")
    result = run(*bench(module, *socket, *equipment, "--fault", "absent"), "sh", "-c", script)
    assert {check["status"] for check in json.loads(result.stdout)["checks"]} == {"pass"}
    roles = {device["role"] for device in json.loads(Path("scan.json").read_text())["devices"]}
    assert roles == {"adapter", "supply", "meter", "light-meter"}
    assert ("\npin-command-time = 100 ns\n" in Path("fixture.ini").read_text()) == (module == AOC)
    assert_safe()


def test_a_scan_guesses_no_supply_mode_and_replaces_no_file():
    oqc("fixture", "scan", "--fixture", "virtual", "--module", TW)
    refusal = oqc("fixture", "check", "--fixture", "fixture.ini", "--module", TW, status=2).stderr
    assert re.search(r"fixture.ini:\d+: \[socket\] supply has no value", refusal)
    Path("fixture.ini").write_text("mine")
    assert oqc_json("fixture", "scan", "--fixture", "virtual")["written"] is None
    oqc("fixture", "scan", "--fixture", "virtual", "-o", "fixture.ini", status=3)
    assert Path("fixture.ini").read_text() == "mine"


def test_a_check_names_the_wire():
    trouble = ("--fault", "absent", "--trouble", "logic-switch-stuck-open")
    report = run(*bench(TW, *trouble), "oqc", "fixture", "check", "--module", TW, status=1).stdout
    assert re.search(r"FAIL +VDD comes up .*switch on C0", report) and "NOT ready" in report


def test_a_check_finds_the_short_in_one_socket_of_a_rack():
    rack = ("--sockets", "2", "--fault", "2:absent", "--trouble", "2:display-rail-short")
    report = run(*bench(TW, *rack), "oqc", "fixture", "check", "--module", TW, "--socket", "2",
                 status=1).stdout
    assert re.search(r"FAIL +VCC comes up .*draws its switch's limit of 80 mA", report)
    assert_safe()


def test_a_check_that_is_cut_short_says_why():
    trouble = ("--fault", "absent", "--trouble", "meter-overload")
    result = run(*bench(TW, *trouble), "oqc", "fixture", "check", "--module", TW, "--json",
                 status=3)
    last = json.loads(result.stdout)["checks"][-1]
    assert last["status"] == "fail" and "overload" in last["detail"]


def test_the_trace_has_all_traffic():
    oqc("test", "--module", TW, "--fixture", "virtual", "--trace", "t.log")
    trace = Path("t.log").read_text()
    for line in (r"FT232H\S*/A > AA 87", r"FT232H\S*/A < FA AA", r'DP832 > .* ":SOUR:VOLT 7.25\\n"',
                 r'34461A < .* "\+7\.2\d+E\+00\\n"', r'ttyACM\d+ < "0+,0,'):
        assert re.search(line, trace), line


def test_without_a_light_meter_the_report_says_not_tested():
    oqc("lot", "open", "L", "--module", TW, "--size", 2, "--operator", "A")
    result = run(*bench(TW, "--light-meter", "none"), "oqc", "inspect", "L", "--db", "t.db",
                 input="\n" + "p\n" * 8, status=4)
    assert result.stderr.startswith("Not tested, as the fixture has no light meter: Luminance")
    assert "PASS (simulated). Not tested: luminance, white-x, white-y" in result.stderr
    assert re.search(r"Not tested +Luminance; .*\(1 unit\)", oqc("report", "L").stdout)
    assert oqc_json("report", "L")["not_tested"] == ["luminance", "white-x", "white-y"]


def test_light_is_typed_in_at_the_prompt():
    script = ("printf '[light-meter]\\ntyped = CS-100A\\n' | cat $OQC_FIXTURE - >f.ini; "
              f"oqc test --module {TW} --fixture f.ini --db t.db")
    run(*bench(TW, "--light-meter", "none"), "sh", "-c", script,
        input="p\n119 0.32 0.35\n" + "p\n" * 7, status=1)
    failed = query("SELECT value, instrument FROM steps WHERE status = 'fail'")
    assert failed == [(119, "CS-100A (typed in)")]


def test_module_check():
    shipped = list(Path(__file__).parent.parent.glob("sequences/modules/*.ini"))
    for path in shipped:
        assert oqc_json("module", "check", path)["module"] == path.stem
    assert len(shipped) == 5
    Path(f"{RB}.ini").write_text(f"[module]\npart = {RB}\nextends = {RB}\n")
    assert oqc_json("module", "check", f"{RB}.ini")["module"] == RB
    for text, message in [("[rail display]\nmax = 20 V", r"x.ini:4: .*absolute-max"),
                          ("[class major]\naql = 0.7", "x.ini:5: .*no AQL '0.7'")]:
        Path("x.ini").write_text(f"[module]\npart = X\nextends = {RB}\n{text}")
        assert re.search(message, oqc("module", "check", "x.ini", status=2).stderr)


@pytest.mark.parametrize("sequences", [
    "wake = send regulator-on, clear, send display-on, wait 200 ms",
    "sleep = clear, send display-off, send regulator-off, wait 100 ms",
    "wake = reset, send init, send display-on, wait 200 ms\n"
    "[step icc-sleep]\nbefore = standby\nafter = normal\n"
    "[test]\nsteps = cosmetic icc-sleep icc-standby all-on",
], ids=["wake-clears", "sleep-clears", "wake-initialises"])
def test_a_wake_that_loses_the_picture_or_its_conditions_fails_no_module(sequences):
    write_profile(f"[power]\n{sequences}", extends=RGS)
    oqc("test", "--module", "MINE", "--fixture", "virtual")


@pytest.mark.parametrize("rest", ["wait 200 ms", "send regulator-on"])
def test_a_wake_that_lights_without_the_regulator_is_refused(rest):
    write_profile(f"[power]\nwake = send display-on, {rest}", extends=AOC)
    path = settings_path("modules/MINE.ini")
    assert "send AB 01" in oqc("module", "check", path, status=2).stderr
    assert "send AB 01" in oqc("test", "--module", "MINE", "--fixture", "virtual", status=2).stderr
    assert oqc_json("plan", "--module", "MINE", "--lot-size", 100)["classes"]


def test_a_users_picture_is_a_step_and_stays_with_the_lot():
    write_profile("[step orientation]\npattern = my logo.png")
    path = settings_path("modules/my logo.png")
    picture = Image.new("LA", (96, 16))
    picture.paste((255, 255), (3, 2, 40, 9))
    picture.save(path)
    assert oqc_json("pattern", path, "--module", TW, "-o", "out.png")["lit"] == 37 * 7
    assert "make it 128x96" in oqc("pattern", path, "--module", RB, "-o", "o.png", status=2).stderr
    oqc("lot", "open", "L", "--module", "MINE", "--size", 2, "--operator", "A")
    path.unlink()
    oqc("inspect", "L", "--fixture", "virtual")
