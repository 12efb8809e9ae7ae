"""Regenerates the pictures of the review, from lots that it inspects on the virtual bench.

    /usr/bin/python3 -B tests/ui/screenshots_review.py build docs/images [--all] [--size WxH]
        [--dark]

Without --all it keeps only those that the manual shows."""

import argparse
import os
import random
import tempfile
import time
from pathlib import Path

from desktop import private_desktop, wait_until, xdotool
from PIL import Image, ImageGrab
from reviewer import ENGINEER, PASSWORD, Reviewer, add_lot, oqc

IN_MANUAL = ("lot", "trends")


def add_lots(db):
    chance = random.Random(5)
    oqc(db, "user", "add", ENGINEER, "--role", "engineer", password=PASSWORD)
    oqc(db, "user", "add", "Jun", "--badge", "B-0417", "--engineer", ENGINEER, password=PASSWORD)
    for number in range(1, 11):
        add_lot(db, f"A-26{number:02}", 400, "--supplier", "Plant A", "--seed", number)
    for number in range(1, 9):
        faults = [f"{chance.randint(1, 80)}:dark-pixel={chance.randint(98, 118)},"
                  f"{chance.randint(8, 28)}", f"{chance.randint(1, 50)}:flaw=scratch:w=0.2,l=3"]
        add_lot(db, f"B-26{number:02}", 400, "--supplier", "Plant B", "--seed", 20 + number,
                faults=faults[:chance.randint(1, 2)])
    serials = db.with_name("serials.csv")
    serials.write_text("".join(f"RB132-{number:05}\n" for number in range(1, 401)))
    add_lot(db, "B-2609", 400, "--supplier", "Plant B", "--seed", 9, "--serials", serials,
            faults=["2:dark-pixel=104,17", "5:flaw=scratch:w=0.2,l=3", "9:missing-row=40",
                    "14:icc=70"])
    add_lot(db, "B-2610", 1200, "--supplier", "Plant B", faults=None)
    oqc(db, "lot", "hold", "B-2604", "--operator", "Jun", "--reason", "The trays came unsealed")


def tour(station):
    """Yields a name whenever a screen is up."""
    def scroll():
        xdotool("mousemove", "700", "500", "click", "--repeat", "30", "--delay", "5", "5")

    station.choose("Review")
    station.wait_for("B-2609")
    yield "lots"
    station.search("Search lots", "B-2609\n")
    station.wait_for("Lot B-2609")
    yield "lot"
    scroll()
    yield "lot-end"
    for tab in ("Measurements", "Decisions", "Units"):
        station.choose(tab)
        yield f"lot-{tab.lower()}"
    station.touch("Fail")
    station.wait_for("Unit 2 of lot B-2609")
    yield "unit"
    station.choose("Void try 1…")
    dialog = station.focus_dialog("^Void")
    station.type(f"{ENGINEER}\nwrong\nDust on the lens\n")
    station.wait_for("That is not the password.*")
    xdotool("windowmove", dialog, "400", "140")
    yield "dialog"
    station.choose("Cancel")
    station.wait_until_gone("Cancel")
    station.choose("All lots")
    station.search("Search lots", "B-2610\n")
    station.choose("Waive steps")
    station.wait_for("Waive these…")
    yield "waive"
    station.press("Escape")
    station.choose("Find a unit")
    station.search("Search serial numbers", "0001")
    station.wait_for("RB132-00019")
    yield "serials"
    station.choose("Trends")
    station.wait_for("First-pass yield")
    yield "trends"
    xdotool("mousemove", "700", "500", "click", "--repeat", "7", "--delay", "5", "5")
    yield "trends-middle"
    scroll()
    yield "trends-end"
    for section, sign in (("Switching", "Consent to reduced…"), ("Audit trail", "Put the lot.*"),
                          ("Tables", "Unverified"), ("Accounts", "Has a badge")):
        station.choose(section)
        station.wait_for(sign)
        yield section.lower().replace(" ", "-")


def capture(path):
    pictures = [None]

    def is_still():
        time.sleep(0.3)
        pictures.append(ImageGrab.grab(xdisplay=os.environ["DISPLAY"]))
        return pictures[-1] == pictures[-2]

    wait_until(is_still, lambda: "the window to stop changing")
    pictures[-1].quantize(256, dither=Image.Dither.NONE).save(path, optimize=True)


def main(options):
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder, build = Path(name), options.build.resolve()
        os.environ.update(PATH=f"{build}/ui:{build}/app/cli:{os.environ['PATH']}",
                          XDG_CONFIG_HOME=name, XDG_STATE_HOME=name, XDG_DATA_HOME=name,
                          ADW_DEBUG_COLOR_SCHEME="prefer-dark" if options.dark else "prefer-light")
        add_lots(folder / "station.db")
        with private_desktop(folder, options.size):
            station = Reviewer(folder)
            try:
                station.take_focus()
                station.resize(*options.size.split("x"))
                for screen in tour(station):
                    if options.all or screen in IN_MANUAL:
                        xdotool("mousemove", "0", "0")
                        capture(options.output / f"review-{screen}.png")
            finally:
                station.process.terminate()
                station.process.wait()
                print(station.log.read_text(), end="")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("output", type=Path)
    parser.add_argument("--all", action="store_true")
    parser.add_argument("--size", default="1366x768")
    parser.add_argument("--dark", action="store_true")
    main(parser.parse_args())
