"""Whatever a user types stays text on every screen, and the longest name leaves it usable."""

import re

from desktop import FAIL_KEY, xdotool
from names import (BADGE, ENGINEER, INSTRUMENT, LOT, NOTEBOOK, OPERATOR, PART, REASON, RUN, SERIAL,
                   SUPPLIER, TITLE, UNIT, VALUE, make_records, spell)
from programs import TW, oqc
from reviewer import Reviewer

WIDTH, HEIGHT = 1366, 768


def test_names_stay_text(start, home, leaky_dialog):
    def see(*names):
        shown = station.wait_for(*(f".*{re.escape(name)}.*" for name in names))
        assert not re.search("[\x1b\x9b\u202e]", "".join(shown))
        assert f"{WIDTH}x{HEIGHT}" in xdotool("getwindowgeometry", station.window)

    def enter(field, text):
        station.wait_for_state(field, "focused").queryEditableText().setTextContents(text)
        station.press("Return")

    make_records("station.db")
    waiting = spell("waiting")
    oqc("lot", "open", waiting, "--module", PART, "--size", 2, "--operator", OPERATOR, "--supplier",
        SUPPLIER, "--fixture", "virtual", "--db", "station.db")
    station = start(kind=Reviewer)
    station.resize(WIDTH, HEIGHT)
    enter("Operator", BADGE)
    see(ENGINEER, waiting, PART)
    enter("Lot", spell("<u>new"))
    see("New lot " + spell("<u>new"))
    station.press("ctrl+l")
    enter("Lot", waiting)
    see(waiting, "Start inspecting", TITLE)
    station.confirm_briefing()
    enter("Serial number", waiting)
    see(f"{waiting} is the lot's label")
    scanned = spell("serial")
    enter("Serial number", scanned)
    station.pass_checks(1, 1)
    station.wait_for_check(2)
    see(scanned, TITLE)
    station.press(FAIL_KEY, "F2")
    see(f"{TITLE}: what is wrong?")
    station.press(FAIL_KEY)
    see("FAIL", f"{TITLE} (major)")

    station.choose("Review")
    see(LOT, PART, SUPPLIER)
    station.search("Search lots", "-lot\n")
    see(f"Lot {LOT}", SUPPLIER, OPERATOR, ENGINEER, REASON)
    station.choose("Export", "JSON")
    station.choose_file("^Export the report", None, "Save")
    see(f"saved as {home}/_lot _b_&amp;'; DROP _a,b_ %s%n _x _.._王小明 W")
    for tab, names in (("Measurements", [TITLE]), ("Decisions", [ENGINEER, REASON]),
                       ("Units", [SERIAL])):
        station.choose(tab)
        see(*names)
    station.touch("Fail")
    see(f"Unit 2 of lot {LOT}", TITLE)
    station.choose("Open its lot", "Hold…")
    station.focus_dialog("DROP")
    see(f"Put lot {LOT} on hold", "Cancel")
    station.choose("Cancel")
    station.wait_until_gone("Cancel")
    for screen, names in (("Trends", [f"{TITLE}: mean of each lot"]),
                          ("Switching", [f"{PART} · {SUPPLIER}"]),
                          ("Audit trail", [LOT, REASON, INSTRUMENT]),
                          ("Accounts", ["Has a badge", ENGINEER])):
        station.choose(screen)
        see(*names)

    station.press("ctrl+4")
    see(f"Run {RUN}", TITLE, SERIAL, "oqc lab resume -- '-run")
    station.touch(f"{NOTEBOOK}, Script")
    see(f"Run {NOTEBOOK}", VALUE.replace(" ", ""), UNIT)
    station.press("ctrl+3")
    station.touch("Calibration")
    see(INSTRUMENT)


def test_a_name_turns_no_words_round_and_still_finds_its_lot(start):
    def see(*texts):
        assert "\u202e" not in "".join(station.wait_for(*texts))

    for lot, supplier in (("L\u202e1", "Ac\u202eme"), ("L2", "Other")):
        oqc("lot", "open", lot, "--module", TW, "--size", 2, "--operator", "Jun", "--supplier",
            supplier, "--temperature", 23, "--humidity", 50, "--fixture", "virtual", "--db",
            "station.db")
    station = start("--fixture", "virtual", kind=Reviewer)
    station.sign_in()
    station.click("Resume L 1")
    station.confirm_briefing()
    see("Lot L 1", "Ready for unit 1")
    station.scan()
    station.wait_for_check(1)
    station.press("Escape")
    station.wait_for("Power off: safe to remove")

    station.choose("Review")
    see("L 1", "Ac me")
    station.choose("Trends")
    station.wait_for("All suppliers")
    station.touch("Supplier")
    see("Ac me")
    # A key also calls off the menu's tooltip, which GTK 4.8 would try to show on the closed window.
    station.press("Escape")
