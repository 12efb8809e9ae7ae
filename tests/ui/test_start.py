"""The way to a first unit, the window's sections, and its languages."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

from desktop import PATIENCE_S, wait_until, xdotool

PART = "RB132-2896GSWHG01"
PASSWORD = "correct horse"
ROOT = Path(__file__).parents[2]


def oqc(*arguments, status=0):
    run = subprocess.run(["oqc", "--db", "station.db", *arguments], input=PASSWORD + "\n",
                         capture_output=True, encoding="utf-8")
    assert run.returncode == status, run.stderr
    return run.stdout + run.stderr


def find_pockets(names):
    """Returns {unit: (box, tray, pocket)} from the trays' accessible names."""
    return {int(unit): (*map(int, tray.groups()), int(pocket))
            for name in names if (tray := re.match(r"Box (\d+), tray (\d+)\n", name))
            for pocket, unit in re.findall(r"Pocket (\d+): unit (\d+)", name)}


def test_from_a_badge_to_the_first_unit_by_keyboard(start):
    oqc("user", "add", "Mei", "--role", "engineer")
    oqc("user", "add", "Fang <b>", "--badge", "00417", "--engineer", "Mei")
    station = start("--fixture", "virtual", "--module", PART)
    station.sign_in("")
    station.wait_for("The operator's name is empty.*")
    station.draft_lot("L&1", 100, operator="00417", supplier="Acme")
    station.wait_for("New lot L&1", "Fang <b>", "Draw 20 of the 100 units.*", "Normal, as .*")

    station.press("Return")
    pockets = find_pockets(station.wait_for("Start inspecting", "Box 1, tray 3\n.*",
                                            "The datasheet asks for 18–28 °C and 40–70 % RH."))
    listed = json.loads(oqc("lot", "picks", "L&1", "--json"))["picks"]
    assert len(listed) == 20
    assert pockets == {pick["sample"]: (pick["box"], pick["tray"], pick["pocket"])
                       for pick in listed}

    station.enter("Temperature", "")
    station.wait_for("Type the room's temperature and humidity first.")
    station.enter("Temperature", "31,5\n50")
    station.wait_for("This lot cannot be inspected yet", "The room was at 31.5 °C.*", "Check again")
    station.press("alt+e")
    station.sign("L&1", "Mei", PASSWORD, "The thermometer reads high")
    station.confirm_briefing()

    station.scan("A")
    station.wait_for_check(1)
    station.press("ctrl+2", "ctrl+3", "ctrl+m", "ctrl+l", "ctrl+o", "Escape")
    station.wait_for("Stopped", "Unit 1 of 20")
    station.press("ctrl+m")
    station.wait_for("Next is unit 1: Box %d, tray %d, pocket %d" % pockets[1])
    station.confirm_briefing()
    station.wait_for("Stopped")

    # What is decided while the operator is away stands in the way on coming back.
    station.press("ctrl+2")
    station.wait_until_gone("Stopped")
    oqc("lot", "hold", "L&1", "--operator", "Jun", "--reason", "Wet box")
    station.press("ctrl+1")
    station.wait_for(r"Jun put this lot on hold \(Wet box\).*", "Lift the hold.*")
    station.press("ctrl+question")
    station.wait_for("Change operator", "Power down and quit")
    assert station.rows("SELECT name, supplier, operator FROM lots") == [
        ("L&1", "Acme", "Fang <b>")]


def test_languages_need_no_locale_and_are_remembered(start, home, monkeypatch):
    monkeypatch.setenv("LC_ALL", "C")
    station = start("--fixture", "virtual", "--kiosk", "--language", "zh-Hant")
    assert "Close" not in station.wait_for("誰在檢驗？", "虛擬測試台", "模擬測試台：.*")

    old = station.window
    station.press("F10")
    station.wait_for("简体中文")
    station.press("Down", "Down", "Return")
    station.wait_for("谁在检验？")
    wait_until(lambda: old not in xdotool("search", "--name", "").split(),
               lambda: "the old window to go")
    station.take_focus()
    station.wait_for("谁在检验？", "虚拟测试台")
    station.press("ctrl+q")
    assert station.process.wait(PATIENCE_S) == 0, station.log.read_text()

    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    station = start()
    assert not any("模拟测试台：" in name for name in station.wait_for("检验", "审核", "测试台"))
    # Review needs no fixture.
    oqc("lot", "open", "L9", "--module", PART, "--size", "9", "--operator", "QA")
    station.press("ctrl+2")
    station.wait_for("L9")


def test_the_command_line_stays_in_english(monkeypatch):
    monkeypatch.setenv("LANGUAGE", "zh_CN")
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    assert "is empty; give one" in oqc("lot", "open", " ", "--module", PART, "--size", "9",
                                       "--operator", "QA", status=2)


def test_extraction_covers_code_templates_profiles_and_stored_words(home):
    subprocess.run([sys.executable, "-B", ROOT / "ui/po/extract.py", "all.pot"], check=True)
    template = re.sub(r'"\n"', "", (home / "all.pot").read_text("utf-8"))
    for text in ["New lot %s", "Who is inspecting?", "Scratch, fibre or line", "major", "tightened",
                 "Completely dark. No lit line or dot.", "on-hold", "%s is empty; give one",
                 "the lot's name", "the fixture has no light meter"]:
        assert f'msgid "{text}"\n' in template
    assert "The datasheet's initialisation is lost" in template


def test_installed_window_finds_its_catalogues(start, home, monkeypatch):
    subprocess.run(["meson", "install", "-C", os.environ["OQC_BUILD_DIR"], "--no-rebuild",
                    "--quiet", "--destdir", home / "root"], check=True)
    program = next((home / "root").rglob("bin/oqc-station"))
    share = program.parents[1] / "share"
    assert "Icon=oqc-station\n" in (share / "applications/oqc-station.desktop").read_text("utf-8")
    assert (share / "icons/hicolor/scalable/apps/oqc-station.svg").is_file()
    monkeypatch.setenv("PATH", f"{program.parent}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("LC_ALL", "zh_HK.UTF-8")
    start("--fixture", "virtual").wait_for("誰在檢驗？")
