"""The Python module, its examples, and what becomes of the module when a script dies."""

import csv
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from programs import AOC, N042, RB, TW, assert_safe, bench, query, run

FOLDER = Path(__file__).parent.parent / "app" / "python"
sys.path.insert(0, str(FOLDER))

from oqc_station import EquipmentError, ModuleError, RefusedError, Station  # noqa: E402


@pytest.fixture(autouse=True)
def environment(home, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(FOLDER))
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    monkeypatch.setenv("OQC_FIXTURE", "virtual")
    monkeypatch.setenv("OQC_DB", "t.db")


def example(name, *arguments, **options):
    interpreter = "sh" if name.endswith(".sh") else sys.executable
    return run(interpreter, FOLDER / "examples" / name, *arguments, **options)


def read_columns(text):
    _, *rows = csv.reader(text.splitlines())
    return [[float(cell) for cell in column] for column in zip(*rows)]


def read_recorded(name):
    rows = query(f"SELECT value, unit FROM lab_values WHERE name LIKE '{name}' ORDER BY rowid")
    assert {unit for _, unit in rows} == {"A"}
    return [value for value, _ in rows]


def test_methods_return_numbers():
    with Station(RB) as station:
        station.set_chamber(40, 60)
        assert station.wait_for_chamber(3600) == pytest.approx(40, abs=2)
        station.power_up()
        station.show("all-on")
        assert station.set_voltage("vci", 3.3) == pytest.approx(3.3, abs=0.05)
        result = station.step("icc")
        assert result.passed and result.unit == "A"
        assert result.value == pytest.approx(0.025, rel=0.1)
        assert not station.step("all-on").passed
        station.send(0x81, 0x6F)
        station.wait(1e-1)
        assert station.measure("icc") == pytest.approx(result.value / 2, rel=0.1)
        station.sleep()
        assert station.measure("icc") < 1e-5
        station.wake()
        assert station.stop_chamber()
    with pytest.raises(EquipmentError, match="has ended"):
        station.power_up()


def test_check_lines():
    with Station(TW, faults=["shorted-columns=7"]) as station:
        station.power_up()
        suspects = station.check_lines()
    assert (suspects.rows, suspects.columns, suspects.complete) == ([], [7, 8], True)


def test_exceptions_say_whose_fault_it_is():
    with pytest.raises(RefusedError, match="NO-SUCH"):
        Station("NO-SUCH")
    with pytest.raises(EquipmentError, match="cannot start ./none"):
        Station(TW, program="./none")
    with Station(TW, faults=["vcc-short"]) as station:
        with pytest.raises(RefusedError, match="^the module has no power; send 'power up' first$"):
            station.measure("icc")
        with pytest.raises(ModuleError, match="draws the supply's limit"):
            station.power_up()
        station.set_chamber(70)
        with pytest.raises(EquipmentError, match="did not reach"):
            station.wait_for_chamber(1)


def test_an_argument_is_never_a_second_line():
    with Station(TW) as station:
        station.start_run("R")
        for end in ("\n", "\r", "\0", "\x85", "\u2028", "\udc80"):
            text = f"1{end}power up"
            for call in (station.show, station.measure, station.step, station.start_run,
                         station.set_contrast, station.command,
                         lambda name: station.set_voltage(name, 3),
                         lambda name: station.record(name, 1),
                         lambda unit: station.record("a", 1, unit)):
                with pytest.raises(RefusedError, match="is not one"):
                    call(text)
        for call in (lambda: station.command(""), lambda: station.command("# no answer"),
                     lambda: station.record("a 5", 1), lambda: station.record("a", float("nan"))):
            with pytest.raises(RefusedError):
                call()
        assert station.command("status")["powered"] is False


@pytest.mark.parametrize("module, highest", [(N042, 255), (AOC, 15)])
def test_icc_against_contrast(module, highest):
    levels, currents = read_columns(example("icc_against_contrast.py", module).stdout)
    assert levels[-1] == highest and len(set(levels)) == 16
    assert currents == sorted(currents) and currents[-1] > 4 * currents[0]


def test_icc_against_vcc():
    volts, currents = read_columns(example("icc_against_vcc.py", RB, "VCC-1").stdout)
    assert volts == pytest.approx([14.5, 14.75, 15, 15.25, 15.5], abs=0.05)
    assert currents == pytest.approx([0.025] * 5, rel=0.1)
    assert read_recorded("icc") == currents


def test_power_cycles():
    assert example("power_cycles.py", TW, 20).stdout == "Passed 20 cycles\n"


def test_the_shell_loop():
    currents = list(map(float, example("icc_against_lit_share.sh", TW, "LIT 1").stdout.split()))
    assert read_recorded("icc-%") == currents
    assert len(currents) == 5 and currents == sorted(currents)
    assert currents[-1] == pytest.approx(0.01, rel=0.1)


VICTIM = """
import os, sys, threading, time
from oqc_station import Station
# Started by a thread that then ends, which is not the death of its parent.
stations = []
starter = threading.Thread(target=lambda: stations.append(Station(sys.argv[1])))
starter.start()
starter.join()
station = stations[0]
station.power_up()
station.show("all-on")
holder = 0
if sys.argv[2] == "forked":
    holder = os.fork()
    if holder == 0:
        time.sleep(200)
        os._exit(0)
threading.Timer(0.3, lambda: print(os.getpid(), holder, flush=True)).start()
station.wait(3600) if sys.argv[3] == "waiting" else time.sleep(3600)
"""


@pytest.mark.parametrize("pipes, doing", [("alone", "idle"), ("forked", "waiting")])
def test_a_killed_script_leaves_the_module_safe(pipes, doing):
    with subprocess.Popen([*bench(TW), sys.executable, "-c", VICTIM, TW,
                           pipes, doing], stdout=subprocess.PIPE) as process:
        script, holder = map(int, process.stdout.readline().split())
        os.kill(script, signal.SIGKILL)
        try:
            assert process.wait(120) == 128 + signal.SIGKILL
        finally:
            if holder:
                os.kill(holder, signal.SIGKILL)
    assert_safe()
