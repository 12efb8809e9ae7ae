import csv
import json
import random
import re
import subprocess
from pathlib import Path

import pytest
from PIL import Image
from programs import (AOC, N042, RB, TW, VIRTUAL, answer, assert_safe, bench, oqc, query,
                      read_until, run, start_oqc)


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


def test_check_lines_names_lines_and_puts_the_picture_back():
    script = "power up\nshow all-on\ncheck lines\nmeasure icc"
    good = console(script, module=TW)[2]
    assert (good["ok"], good["rows"], good["columns"], good["complete"]) == (True, [], [], True)
    *_, bad, after = console(script, "--fault", "missing-row=5", "--fault", "missing-column=70",
                             module=TW)
    assert (bad["rows"], bad["columns"]) == ([5], [70])
    assert after["value"] == pytest.approx(0.0093, rel=0.1)
    dead = console(script, "--fault", "no-display", module=TW, status=2)[2]
    assert "rows" not in dead and "cannot tell" in dead["error"]


def test_every_command_that_help_lists_works_and_is_in_the_manual():
    [reply] = console("help")
    examples = {"PATTERN": "border", "QUANTITY": "idd", "TIME": "1 h", "LEVEL": "0xAF",
                "RAIL": "vdd", "VOLTS": "3.3 V", "BYTES": "A4 A6", "STEP": "icc", "CELSIUS": "30",
                "[HUMIDITY]": "60", "NAME": "x", "VALUE": "1e-3", "[UNIT]": "A"}
    manual = (Path(__file__).parent.parent / "docs" / "console.md").read_text()
    assert [usage for usage in reply["commands"] if f"`{usage}`" not in manual] == []
    lines = [" ".join(examples.get(word, word) for word in usage.split())
             for usage in reply["commands"]]
    replies = console("".join(f"power up\nwake\n{line}\n" for line in lines), module=TW)
    assert len(replies) == 3 * len(lines)


@pytest.mark.parametrize("line, message", [
    ("frobnicate", "'help' lists them"),
    ("show", "show PATTERN"),
    ("show red", "needs a colour module"),
    ("measure vbat", "use one of"),
    ("wait 10", "like 500ms"),
    ("power up now", "write it as 'power up'"),
    ("power down\0 later", "write it as 'power up' or 'power down'"),
    pytest.param("power down" + " " * 99999 + "later", "bytes long", id="endless"),
    ("record icc 1", "'run NAME' first"),
])
def test_a_bad_line_is_answered_and_the_rest_goes_on(line, message):
    _, refusal, status = console(f"power up\n{line}\nstatus\n", status=2)
    assert not refusal["ok"] and message in refusal["error"] and status["powered"]
    assert refusal["kind"] == "refused"


def test_any_bytes_get_one_line_of_json():
    noise = random.Random(6).randbytes(50000).replace(b"\n", b"\nx")
    result = subprocess.run(["oqc", "console", "--module", TW, *VIRTUAL], input=b"x" + noise,
                            capture_output=True, timeout=240)
    kinds = [json.loads(line)["kind"] for line in result.stdout.decode().splitlines()]
    assert kinds == ["refused"] * (noise.count(b"\n") + 1) and result.returncode == 2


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


def test_every_bad_line_of_a_script_is_reported():
    lines = {"measure icc": "'power up' first", "power up": "", "set vcc 16": "operating limits",
             "show lost.png": "lost.png", "contrast 256": "0 to 255", "send 81": "cut short",
             "step none": "'steps' lists", "measure ram": "parallel", "chamber set 80": "operating",
             "run A": "", "record a last": "measure something", "sleep": "",
             "show all-on": "'wake' first", "power down": "", "wake": "'power up' first"}
    Path("s.txt").write_text("\n".join(lines))
    result = oqc("console", "--module", RB, *VIRTUAL, "s.txt", status=2)
    reports = dict(re.findall(r"^s.txt:(\d+): (.*)", result.stderr, re.M))
    for number, message in enumerate(lines.values(), 1):
        assert message in reports[str(number)] if message else str(number) not in reports
    assert result.stdout == "" and not Path("t.db").exists()


def test_a_failed_step_is_an_answer_and_the_exit_status():
    _, step, status = console("power up\nstep icc\nstatus\n", "--fault", "icc=40", status=1)
    assert (step["ok"], step["status"], step["max"]) == (True, "fail", 0.03) and status["powered"]


def test_a_script_that_is_piped_in_whole_waits_to_its_end():
    result = run(*bench(TW), "oqc", "console", "--module", TW, input="power up\nwait 0.5s\n")
    assert result.stdout == '{"ok":true}\n' * 2
    assert_safe()


def test_closing_the_input_ends_a_wait():
    process = start_oqc("console", "--module", TW, prefix=bench(TW))
    answer(process, "power up\nset vdd 3.3\n")
    assert all(json.loads(process.stdout.readline())["ok"] for _ in range(2))
    assert json.loads(process.communicate("wait 1h\n", timeout=120)[0])["kind"] == "stopped"
    assert process.returncode == 4
    assert_safe()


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


def test_recorded_values_come_back_whole_in_valid_json():
    values = [1e-8, -3e-9, 1e20, 1766297320.123, 123456789012, 0.1]
    console('run "1e-08.0\\\n' + "".join(f"record v {value}\n" for value in values))
    report = ("lab", "report", '"1e-08.0\\', "--format")
    stored = json.loads(oqc(*report, "json").stdout)
    assert stored["run"] == report[2] and [row["value"] for row in stored["values"]] == values
    rows = csv.DictReader(oqc(*report, "csv").stdout.splitlines())
    assert [float(row["value"]) for row in rows if row["name"] == "v"] == values


@pytest.mark.parametrize("slip", [
    "measure lumnance\nrecord a last", "run \nrecord a 1", "record a 1 234", "record a 1 # note",
])
def test_a_slip_in_a_pipe_records_nothing(slip):
    assert not console(f"run A\npower up\nmeasure icc\n{slip}\n", status=2)[-1]["ok"]
    assert query("SELECT * FROM lab_values") == []


def test_a_run_of_another_bus_or_with_a_verdict_is_refused_before_any_power():
    console("run OTHER\n", "--bus", "i2c")
    oqc("lab", "start", "damp-heat", "--module", RB, "--name", "DONE", *VIRTUAL, "--baseline-only",
        status=4)
    oqc("lab", "stop", "DONE", "--abandon", "--reason", "test")
    Path("script").write_text("power up\nrun OTHER\nrun DONE\n")
    result = oqc("console", "--module", RB, *VIRTUAL, "script", status=2)
    assert result.stdout == "" and "on i2c" in result.stderr and "its verdict" in result.stderr


@pytest.mark.parametrize("end", ["\r", "\r\n"])
def test_piped_lines_may_end_as_on_any_system(end):
    assert len(console(end.join(["# comment", "power up", "measure icc", ""]))) == 2
