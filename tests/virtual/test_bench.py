"""oqc-bench, through the real libusb and libftdi1, with other people's clients and decoders."""

import configparser
import json
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

import client
from programs import run

RB132 = ("--module", "RB132-2896GSWHG01")
AOC = ("--module", "AOC12896A0-1.27W")
OUTPUTS = ("--summary", "summary.json", "--png", "glass.png", "--vcd", "pins.vcd")


def bench(*arguments, **options):
    return run("oqc-bench", *arguments, **options)


def outsider(name):
    return [sys.executable, "-B", client.__file__, name]


def read_summary():
    return json.loads(Path("summary.json").read_text())


def find_wrong_pixels(size):
    glass = Image.open("glass.png").convert("L")
    assert glass.size == size
    return {(x, y) for x in range(size[0]) for y in range(size[1])
            if (glass.getpixel((x, y)) > 128) != client.is_lit(x, y)}


def decode(decoder, output):
    command = ["sigrok-cli", "-I", "vcd:compress=1000", "-i", "pins.vcd", "-P", decoder]
    return subprocess.run([*command, "-B", output], capture_output=True, check=True).stdout


def read_rises():
    """Returns the time in seconds at which each signal of the trace first rises."""
    names, rises, tick, now = {}, {}, None, 0
    for words in map(str.split, Path("pins.vcd").read_text().splitlines()):
        if words[0] == "$timescale":
            tick = int(words[1]) * {"ns": 1e-9}[words[2]]
        elif words[0] == "$var":
            names[words[3]] = words[4]
        elif words[0].startswith("#"):
            now = int(words[0][1:]) * tick
        elif words[0].startswith("1"):
            rises.setdefault(names[words[0][1:]], now)
    return rises


def test_libftdi_and_pyvisa_run_a_unit():
    result = bench(*RB132, *OUTPUTS, "--", *outsider("rb132"))
    summary = read_summary()
    assert (summary["violations"], summary["rails_on"], result.stderr) == ([], [], "")
    assert summary["usb_transfers"] > 30
    assert find_wrong_pixels((128, 96)) == set()
    assert 0.009 < float(result.stdout) < 0.012

    written = decode("spi:clk=sclk:mosi=mosi:cs=cs", "spi=mosi")
    assert written.startswith(client.RB132_INIT)
    assert written[len(client.RB132_INIT) + 6144:] == b"\xaf\xae"
    rises = read_rises()
    assert set(rises) == {"logic", "vcc", "res", "sclk", "mosi", "cs", "dc"}
    assert rises["logic"] < rises["res"] < rises["sclk"] - 0.3 < rises["vcc"] - 0.3


def test_luma_draws_over_pyftdi():
    bench("--supply", "pump", "--fault", "missing-row=5", *OUTPUTS, "--", *outsider("luma"))
    assert find_wrong_pixels((96, 16)) == {(x, 5) for x in range(96) if client.is_lit(x, 5)}
    assert read_summary()["rails_on"] == ["logic", "vcc"]
    assert b"\xa8\x0f" in decode("i2c:scl=scl:sda=sda", "i2c=data-write")


def test_next_program_finds_what_a_crash_left():
    script = f"{shlex.join(outsider('crash'))}; {shlex.join(outsider('recover'))}"
    result = bench(*RB132, *OUTPUTS, "--", "sh", "-c", script)
    assert int(result.stdout) == client.LOGIC | client.DISPLAY
    assert (read_summary()["violations"], read_summary()["rails_on"]) == ([], [])


def test_violations_are_reported():
    result = bench(*RB132, *OUTPUTS, "--trouble", "supply-ignores-limit", "--", *outsider("crash"),
                   status=128 + signal.SIGKILL)
    summary = read_summary()
    assert [violation["kind"] for violation in summary["violations"]] == ["current-limit"] * 2
    assert summary["violations"][0]["detail"] in result.stderr
    assert summary["rails_on"] == ["logic", "vcc"]


def test_pyvisa_recovers_from_a_timeout():
    assert bench("--", *outsider("time_out")).stdout == 'VI_ERROR_TMO\n-113,"Undefined header"\n'


@pytest.mark.parametrize("options, libftdi_codes", [
    ((), "0 -5"),
    (("--trouble", "adapter-unplugged"), "-3 -3"),
    (("--trouble", "adapter-denied"), "-4 -4"),
])
def test_opening_the_adapter(options, libftdi_codes):
    assert bench(*options, "--", *outsider("open_twice")).stdout.strip() == libftdi_codes


def test_channels_are_claimed_apart():
    assert bench("--adapter", "FT2232H", "--", *outsider("open_channels")).stdout == "0 0 -5\n"


def test_trace_of_a_parallel_bus():
    bench(*AOC, "--bus", "8080", "--powered", *OUTPUTS, "--", *outsider("write_8080"))
    rises = read_rises()
    assert set(rises) == {"logic", "vddio", "vcc", "res", "cs", "dc", "wr", "rd",
                          *(f"d{bit}" for bit in range(8))}
    assert rises["logic"] < rises["vddio"] < rises["res"] < rises["vcc"]
    assert read_summary()["rails_on"] == ["logic", "vddio", "vcc"]
    assert read_summary()["violations"] == []


def test_trace_of_three_wires_has_no_dc():
    bench(*AOC, "--bus", "spi3", "--powered", *OUTPUTS, "--", "true")
    assert set(read_rises()) == {"logic", "vddio", "vcc", "res", "cs", "sclk", "mosi"}


def test_fixture_file():
    fixture = configparser.ConfigParser()
    fixture.read_string(bench("--supply", "pump", "--", "sh", "-c", 'cat "$OQC_FIXTURE"').stdout)
    assert dict(fixture["socket"]) == {"modules": "TW-OL069S1", "bus": "i2c", "supply": "pump"}
    assert dict(fixture["signals"]) == {"res": "D5", "translator": "D6", "test-loads": "D7"}
    assert fixture["rail display"]["current-relay"] == "C6"
    assert fixture["rail pump"]["voltage-relay"] == "C4"
    for device in ("adapter", "supply", "meter"):
        assert fixture[device]["serial"].startswith("VIRTUAL")


def test_command_keeps_its_input_arguments_and_status():
    script = 'cat; echo "$@"; exit 7'
    result = bench("--", "sh", "-c", script, "sh", "--help", "--", "-x", input="in\n", status=7)
    assert result.stdout == "in\n--help -- -x\n"


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_signals_reach_the_command(number):
    command = ["oqc-bench", *OUTPUTS, "--", "sh", "-c", "echo ready; exec sleep 60"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        process.send_signal(number)
        assert process.wait() == 128 + number
    assert read_summary() == {"violations": [], "rails_on": [], "usb_transfers": 0}


@pytest.mark.parametrize("arguments, status, words", [
    ([], 2, "no command"),
    (["--colour", "--", "true"], 2, "--colour"),
    (["--module", "X", "--", "true"], 2, "RB132-2896GSWHG01"),
    (["--bus", "spi4", "--", "true"], 2, "choose from: i2c"),
    (["--adapter", "X", "--", "true"], 2, "FT2232H"),
    ([*RB132, "--bus", "8080", "--adapter", "FT4232H", "--", "true"], 2, "13 pins"),
    (["--fault", "missing-row=16", "--", "true"], 2, "from 0 to 15"),
    (["--trouble", "X", "--", "true"], 2, "meter-silent"),
    (["--vcd", "none/pins.vcd", "--", "true"], 3, "none/pins.vcd"),
    (["--png", "none/glass.png", "--", "true"], 3, "none/glass.png"),
    (["--summary", "none/summary.json", "--", "true"], 3, "none/summary.json"),
    (["--", "./no-such-program"], 127, "no-such-program"),
])
def test_mistakes_are_named(arguments, status, words):
    assert words in bench(*arguments, status=status).stderr


def test_a_program_may_look_for_many_devices_that_are_not_there():
    """As ALSA does for the window's first sound, on a computer with no card."""
    script = ("import ctypes, os\n"
              "libc = ctypes.CDLL(None)\n"
              "for name in ('open', 'open64', '__open_2', '__open64_2'):\n"
              "    for number in range(64):\n"
              "        assert libc[name](b'/dev/absent%d' % number, 0) == -1\n"
              "    assert libc[name](b'/dev/null', 0) >= 0\n"
              "os.close(os.open('new', os.O_CREAT | os.O_WRONLY, 0o600))\n")
    bench(*RB132, "--", sys.executable, "-c", script)
    assert Path("new").stat().st_mode & 0o777 == 0o600
