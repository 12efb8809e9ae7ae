"""The installed drivers through the real libftdi1 and libusb, with sigrok-cli as a witness."""

import json
import os
import re
import signal
from pathlib import Path

import pytest
from programs import (AOC, N042, RB, RGS, TW, answer, assert_safe, bench, oqc, ordinary_user,
                      outcomes, read_until, run, start_oqc)

# From section 4.4 of each datasheet, less the last AF.
RB_INIT = (
    "FD 12 AE B3 50 A8 5F 15 00 3F 75 00 5F 81 DF A0 51 A1 00 A2 20 A4 AB 01 B1 22 D5 62 B6 0A "
    "B8 02 04 07 0B 0F 13 17 1C 20 25 2A 2F 35 3A 3F BC 10 BE 05"
)
TW_INIT = "AE 00 10 40 B0 81 AF A1 A6 A8 0F C8 D3 00 D5 80 D9 22 DA 02 DB 40 8D"
TEST = ("oqc", "test", "--db", "t.db", "--judge", "none", "--module")
REAL_FIXTURE = """
[fixture]
format = 1
name = Line 1
[socket]
bus = i2c
supply = external
[adapter]
serial = NOSUCHFT
[signals]
res = D5
[supply]
serial = NOSUCHDP
[rail logic]
channel = 1
[rail display]
channel = 2
"""


def decode(decoder, annotations):
    output = run("sigrok-cli", "-I", "vcd:compress=1000", "-i", "t.vcd", "-P", decoder,
                 "-A", annotations).stdout
    return [line.split(": ", 1)[1] for line in output.splitlines()]


def test_spi_module_and_its_init_bytes():
    result = run(*bench(RB, "--vcd", "t.vcd"), *TEST, RB, "--json", status=4)
    assert_safe()
    unit = json.loads(result.stdout)
    assert unit["simulated"] and unit["outcome"] == "incomplete"
    assert {step["status"] for step in unit["steps"] if "value" in step} == {"pass"}
    sent = " ".join(decode("spi:clk=sclk:mosi=mosi:cs=cs", "spi=mosi-data"))
    cleared = "15 00 3F 75 00 5F" + " 00" * 6144
    # The line check comes first, and writes single rows.
    assert sent.startswith(f"AE {RB_INIT} {cleared} AF 15 00 3F 75 00 00{' FF' * 64} 15")
    assert "15 00 3F 75 00 5F" + " FF" * 6144 in sent
    assert sent.endswith("AE")


@pytest.mark.parametrize("supply, pump", [("external", "10"), ("pump", "14")])
def test_i2c_module_and_its_init_bytes(supply, pump):
    run(*bench(TW, "--supply", supply, "--vcd", "t.vcd"), *TEST, TW, status=4)
    assert_safe()
    events = " ".join(decode("i2c:scl=scl:sda=sda", "i2c=address-write:data-write:nack:stop"))
    transfers = [re.findall(r"write: (\w\w)", transfer) for transfer in events.split("Stop")]
    assert "NACK" not in events
    assert " ".join(transfers[1]) == f"3C 00 {TW_INIT} {pump}"


@pytest.mark.parametrize("module, options", [
    (RGS, ("--bus", "8080", "--supply-model", "E36312A", "--supply-transport", "tcp",
           "--meter-model", "DMM6500")),
    (AOC, ("--bus", "6800", "--adapter", "FT232H", "--supply-model", "HMC8043",
           "--meter-model", "DM3058", "--meter-transport", "serial", "--light-meter", "PR-655")),
    (N042, ("--bus", "i2c", "--supply", "pump", "--adapter", "FT4232H", "--supply-model", "2230",
            "--meter-model", "SDM3055", "--meter-transport", "tcp")),
])
def test_other_benches_through_the_real_libraries(module, options):
    unit = json.loads(run(*bench(module, *options), *TEST, module, "--json", status=4).stdout)
    assert_safe()
    assert {step["status"] for step in unit["steps"] if "value" in step} == {"pass"}


def test_two_programs_cannot_hold_one_fixture():
    script = ('exec 3<&0; oqc "$@" <&3 & '
              "until [ -e lit ]; do kill -0 $! || exit; sleep 0.05; done; "
              f"oqc test --db t.db --module {TW} --judge none; echo status $? >&2; wait")
    process = start_oqc("test", "--module", TW, prefix=(*bench(TW), "sh", "-c", script))
    answer(process, "p\n")
    read_until(process, "All on.")
    Path("lit").touch()
    read_until(process, "another program is using it")
    read_until(process, "status 3")
    process.communicate("p\n" * 7)
    assert outcomes() == ["pass"]
    assert_safe()


def test_a_fault_is_found_over_usb():
    run(*bench(TW, "--fault", "vcc-short"), *TEST, TW, status=1)
    assert_safe()
    assert outcomes() == ["fail"]


def test_a_signal_powers_a_lit_module_down_in_order():
    process = start_oqc("test", "--module", RB, prefix=bench(RB))
    answer(process, "p\n")
    read_until(process, "All on.")
    process.send_signal(signal.SIGTERM)
    read_until(process, "safe to remove")
    process.communicate()
    assert (process.returncode, outcomes()) == (4, ["aborted"])
    assert_safe()


def test_the_next_start_makes_safe_what_a_kill_left_on():
    script = (f'exec 3<&0; oqc "$@" <&3 & echo $! >pid; wait; '
              f"oqc test --db t.db --module {RB} --judge prompt </dev/null")
    process = start_oqc("test", "--module", RB, prefix=(*bench(RB), "sh", "-c", script))
    answer(process, "p\n")
    read_until(process, "All on.")
    os.kill(int(Path("pid").read_text()), signal.SIGKILL)
    process.communicate()
    assert outcomes() == ["aborted", "aborted"]
    assert_safe()


def test_the_wrong_socket_is_never_powered():
    result = run(*bench(TW, "--supply", "pump"), *TEST, TW, "--supply", "external", status=2)
    assert "is wired for bus i2c and supply pump" in result.stderr
    assert json.loads(Path("s.json").read_text())["usb_transfers"] == 0


def test_no_adapter_names_cause_and_remedy():
    result = run(*bench(TW, "--trouble", "adapter-unplugged"), *TEST, TW, status=3)
    assert re.search(r"FTDI adapter VIRTUAL\S*: not found on USB; plug it in", result.stderr)
    assert result.stdout == "" and outcomes() == []


def test_each_missing_device_is_named():
    Path("f.ini").write_text(REAL_FIXTURE)
    message = run(*bench(TW), *TEST, TW, "--fixture", "f.ini", status=3).stderr
    assert re.search(r"adapter NOSUCHFT: not found on USB \(of its kind there is VIRTUAL", message)
    assert "supply NOSUCHDP: not found" in message


def test_a_missing_permission_names_cause_and_remedy():
    with ordinary_user() as options:
        result = run(*bench(TW, "--trouble", "adapter-denied"), *TEST, TW, status=3, **options)
        assert re.search(r"FTDI adapter \S+: permission denied; install the udev", result.stderr)
        assert outcomes(Path(options["cwd"], "t.db")) == []


def test_real_and_simulated_never_share_a_lot():
    Path("f.ini").write_text(REAL_FIXTURE)
    opening = ("--module", TW, "--size", 2, "--operator", "A")
    oqc("lot", "open", "REAL", *opening, "--fixture", "f.ini")
    assert "is real" in oqc("inspect", "REAL", "--fixture", "virtual", status=2).stderr
    assert "is real" in run(*bench(TW), "oqc", "inspect", "REAL", "--db=t.db", status=2).stderr
    oqc("lot", "open", "EITHER", *opening)
    oqc("inspect", "EITHER", "--fixture", "virtual")
    assert "is simulated" in oqc("inspect", "EITHER", "--fixture", "f.ini", status=2).stderr


def test_a_bench_that_cannot_measure_says_so_before_the_lot_starts():
    oqc("lot", "open", "L", "--module", TW, "--size", 2, "--operator", "A")
    script = "grep -v current-relay $OQC_FIXTURE >f.ini; oqc inspect L --db t.db --fixture f.ini"
    message = run(*bench(TW), "sh", "-c", script, status=3).stderr
    assert "ICC, asleep is not measurable: the supply's read-back may be off by 5 mA" in message
    assert outcomes() == []
