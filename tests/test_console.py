import json
from pathlib import Path

import pytest
from PIL import Image
from programs import (AOC, N042, RB, TW, answer, assert_safe, bench, oqc, read_until, run,
                      start_oqc)

VIRTUAL = ("--fixture", "virtual")


def console(lines, *options, module=RB, status=0):
    result = oqc("console", "--module", module, *VIRTUAL, *options, input=lines, status=status)
    return [json.loads(line) for line in result.stdout.splitlines()]


def test_current_follows_what_is_lit_and_sleep():
    replies = console("power up\nshow all-on\nmeasure icc\n\n# half\nshow checkerboard\n"
                      "measure icc\nsleep\nmeasure icc\nwake\nMEASURE  VCC\nwait 10s\n"
                      "measure luminance\npower down")
    assert len(replies) == 12 and all(reply["ok"] for reply in replies)
    full, half, asleep, volts, light = (reply["value"] for reply in replies if "value" in reply)
    assert full == pytest.approx(0.025, rel=0.1) and half == pytest.approx(full / 2, rel=0.1)
    assert asleep == pytest.approx(2e-6, rel=0.2) and volts == pytest.approx(15, abs=0.1)
    assert light == pytest.approx(50, rel=0.15)


def test_every_command_that_help_lists_works():
    [reply] = console("help")
    examples = {"PATTERN": "border", "QUANTITY": "idd", "TIME": "1 ms"}
    for usage in reply["commands"]:
        line = " ".join(examples.get(word, word) for word in usage.split())
        assert console(f"power up\n{line}\n", module=TW)[1]["ok"]


@pytest.mark.parametrize("line, message", [
    ("frobnicate", "'help' lists them"),
    ("show", "show PATTERN"),
    ("show red", "needs a colour module"),
    ("measure vbat", "use one of"),
    ("wait 10", "like 500ms"),
    ("power up now", "write it as 'power up'"),
])
def test_a_bad_line_is_answered_and_the_rest_goes_on(line, message):
    _, refusal, status = console(f"power up\n{line}\nstatus\n", status=2)
    assert not refusal["ok"] and message in refusal["error"] and status["powered"]


def test_nothing_is_driven_without_power():
    replies = console("\ufeffshow all-on\nwake\nmeasure icc\n", status=2)
    assert all("'power up' first" in reply["error"] for reply in replies) and len(replies) == 3


def test_a_short_powers_down():
    failure, status = console("power up\nstatus\n", "--fault", "vcc-short", status=1)
    assert "draws the supply's limit" in failure["error"] and not status["powered"]


def test_a_script_is_checked_before_anything_is_powered():
    Path("s.txt").write_bytes("\ufeffpower up\r\n\r\nshow chequers\r\n".encode())
    result = oqc("console", "--module", TW, *VIRTUAL, "s.txt", status=2)
    assert "s.txt:3: there is no pattern 'chequers'" in result.stderr and result.stdout == ""


@pytest.mark.parametrize("module, bus, pattern", [
    (N042, "i2c", "orientation"), (AOC, "spi3", "mine.png"),
])
def test_the_glass_shows_the_picture_and_the_end_of_input_powers_down(module, bus, pattern):
    oqc("pattern", "colour-bars", "--module", AOC, "-o", "mine.png")
    oqc("pattern", pattern, "--module", module, "-o", "meant.png")
    run(*bench(module, "--bus", bus, "--png", "glass.png"), "oqc", "console", "--module", module,
        input=f"power up\nshow {pattern}\n")
    assert_safe()
    glass, meant = (Image.open(name).convert("RGB").point(lambda level: level > 100)
                    for name in ("glass.png", "meant.png"))
    assert glass.size == meant.size and glass.tobytes() == meant.tobytes()


def test_an_unattended_module_is_powered_down():
    script = ("sed 's/^format.*/&\\nunattended-time = 200 ms/' $OQC_FIXTURE >f.ini; "
              'exec oqc "$@" --fixture f.ini')
    process = start_oqc("console", "--module", TW, prefix=(*bench(TW), "sh", "-c", script))
    answer(process, "power up\nwait 1s\nshow all-on\n")
    read_until(process, "so the module was powered down")
    replies = [json.loads(line) for line in process.communicate("measure icc\n")[0].splitlines()]
    assert [reply["ok"] for reply in replies] == [True, True, True, False]
    assert "unattended" in replies[3]["error"]
    assert_safe()
