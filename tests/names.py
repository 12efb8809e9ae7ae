"""Records in which all that a user can type would be code to something: a spreadsheet, a browser,
Pango, SQL, printf, a shell or an option parser."""

from programs import TW, run, settings_path

PASSWORD = "correct horse"
MOST_CHARS = 80


def spell(start):
    return f"{start} <b>&amp;'; DROP \"a,b\" %s%n _x /../王小明 ".ljust(MOST_CHARS, "W")


LOT, RUN, NOTEBOOK = spell("-lot"), spell("-run"), spell("../notebook")
SERIAL, SUPPLIER, OPERATOR = spell("=1+1"), spell("@supplier"), spell("+operator")
ENGINEER, BADGE, INSTRUMENT = spell("=engineer"), spell("badge"), spell("=meter")
REASON, VALUE, UNIT, TITLE = spell("=reason"), spell("=value"), spell("=unit"), spell("=title")
PART = "<i>it's_&amp;%s"
# What a file can hold, but no name: it would clear a terminal, and turn the rest of a line round.
ESCAPES = "\x1b[2J\x9b\u202e"
PROFILE = f"""
[module]
part = {PART}
extends = {TW}
description = {TITLE}
notice = {ESCAPES}{TITLE}
[test @external]
steps = cosmetic icc all-on
[step icc]
title = {TITLE}
[step all-on]
title = {TITLE}
look-for = {ESCAPES}{TITLE}
[defect missing-line]
title = {TITLE}
[lab-test knock]
title = {TITLE}
kind = manual
instructions = {ESCAPES}{TITLE}
"""


def make_records(db):
    """A rejected lot that was conceded, a halted lab run and a script's notes.
    Returns all that the commands said."""
    def oqc(*arguments, **options):
        result = run("oqc", "--db", db, *arguments, **options)
        said.append(result.stdout + result.stderr)

    said = []
    settings_path(f"modules/{PART}.ini").write_text(PROFILE)
    bench = ("--module", PART, "--fixture", "virtual")
    signed = ("--engineer", ENGINEER, "--reason", REASON)
    oqc("user", "add", ENGINEER, "--role", "engineer", "--badge", BADGE, input=PASSWORD)
    oqc("calibration", "set", INSTRUMENT, "--due", "2099-01-01", *signed, input=PASSWORD)
    oqc("lot", "open", *bench, "--size", 2, "--supplier", SUPPLIER, "--operator", OPERATOR,
        "--", LOT)
    oqc("inspect", "--fixture", "virtual", "--judge", "prompt", "--", LOT,
        input=f"{SERIAL}\np\np\n\np\nmissing-line\n", status=1)
    oqc("lot", "concede", *signed, "--", LOT, input=PASSWORD)
    oqc("lab", "start", "knock", *bench, "--name", RUN, "--samples", 1, "--serial", SERIAL,
        "--operator", OPERATOR, "--judge", "prompt", "--partial", status=4)
    oqc("console", *bench, input=f"run {NOTEBOOK}\nrecord {VALUE.replace(' ', '')} 1.5 {UNIT}\n")
    return "".join(said)
