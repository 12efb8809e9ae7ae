"""Every instrument and transport under oqc-bench, through pyvisa-py, pyserial and libserialport."""

import json
import sys
from pathlib import Path

import pytest

from programs import run

CLIENT = Path(__file__).with_name("instrument_client.py")

# For each: its maker and model, how to set channel 2 to 7 V and switch it on, and how to read it.
SUPPLIES = {
    "DP832": ("RIGOL TECHNOLOGIES,DP832,", [":APPL CH2,7,0.1;:OUTP CH2,ON", ":MEAS? CH2"]),
    "E36312A": ("Keysight Technologies,E36312A,", ["VOLT 7,(@2);OUTP 1,(@2)", "MEAS:VOLT? (@2)"]),
    "HMC8043": ("Rohde&Schwarz,HMC8043,", ["INST OUT2;VOLT 7;OUTP ON", "MEAS:VOLT?"]),
    "SPD3303X": ("Siglent Technologies,SPD3303X,", ["CH2:VOLT 7", "OUTP CH2,ON", "MEAS:VOLT? CH2"]),
    "2230": ("Keithley instruments, 2230G-30-1, ",
             ["SYST:REM;:APPL CH2,7,0.1;:CHAN:OUTP ON", "*OPC?", "*OPC?", "MEAS:VOLT?"]),
}
METERS = {
    "34461A": ("Keysight Technologies,34461A,", ["CONF:CURR 0.1;:CURR:NPLC 1;:READ?"]),
    "34465A": ("Keysight Technologies,34465A,", ["CONF:CURR 1e-6;:CURR:NPLC 0.06;:READ?"]),
    "DM3058": ("Rigol Technologies,DM3058E,",
               [":FUNC:CURR:DC;:RATE:CURR:DC F;:MEAS:CURR:DC 3;DC?"]),
    "DM3068": ("Rigol Technologies,DM3068,", ["CMDSET AGILENT", "MEAS:CURR:DC? 0.2"]),
    "SDM3055": ("Siglent Technologies,SDM3055,", ["MEAS:CURR:DC? 0.2"]),
    "DMM6500": ("KEITHLEY INSTRUMENTS,MODEL DMM6500,", [':FUNC "CURR";:CURR:RANG 0.1;:READ?']),
}


def run_client(options, *arguments):
    result = run("oqc-bench", *options, "--", sys.executable, "-B", CLIENT, *arguments)
    assert result.stderr == ""
    return json.loads(result.stdout)


@pytest.mark.parametrize("supply, meter, supply_transport, meter_transport", [
    ("DP832", "34461A", "tcp", "serial"),
    ("DP832", "34465A", "serial", "usb"),
    ("E36312A", "DM3058", "usb", "usb"),
    ("HMC8043", "DM3068", "usb", "usb"),
    ("SPD3303X", "SDM3055", "usb", "usb"),
    ("2230", "DMM6500", "usb", "usb"),
    ("SPD3303X", "DMM6500", "tcp", "tcp"),
])
def test_pyvisa_talks_to_each(supply, meter, supply_transport, meter_transport):
    script = {"supply": ["*IDN?", *SUPPLIES[supply][1], "SYST:ERR?"],
              "meter": ["*IDN?", *METERS[meter][1], "SYST:ERR?"]}
    replies = run_client(["--supply-model", supply, "--supply-transport", supply_transport,
                          "--meter-model", meter, "--meter-transport", meter_transport],
                         "scpi", json.dumps(script))
    assert replies["supply"][0].startswith(f"{SUPPLIES[supply][0]}VIRTUAL-{supply},")
    assert replies["meter"][0].startswith(f"{METERS[meter][0]}VIRTUAL-{meter},")
    assert float(replies["supply"][-2]) == pytest.approx(7, abs=0.1)
    assert float(replies["meter"][-2]) == pytest.approx(0, abs=1e-4)
    assert all("no error" in each[-1].lower() for each in replies.values())


@pytest.mark.parametrize("transport", ["tcp", "serial"])
def test_late_reply_answers_the_next_query(transport):
    options = ["--meter-transport", transport, "--trouble", "meter-late"]
    assert run_client(options, "late") == ["1", '"VOLT"']


def test_pyserial_finds_the_light_meter():
    assert run_client(["--light-meter", "PR-655"], "light") == [
        True, " REMOTE MODE\r\n", "00000,VIRTUAL-PR-655\r\n", "0000\r\n", "-0008\r\n"]


def test_a_port_resolves_to_its_own_name():
    script = ("import ctypes; libc = ctypes.CDLL(None); name = ctypes.create_string_buffer(4096); "
              "libc.__realpath_chk(b'/dev/ttyACM90', name, 4096); print(name.value.decode())")
    assert run("oqc-bench", "--", sys.executable, "-c", script).stdout == "/dev/ttyACM90\n"


def test_libserialport_lists_and_opens_the_ports():
    assert run_client(["--meter-transport", "serial"], "libserialport") == [
        "1\n", "VIRTUAL-CABLE-2", "VIRTUAL-PR-670"]


def test_no_light_meter():
    command = ["oqc-bench", "--light-meter", "none", "--", "sh", "-c", 'cat "$OQC_FIXTURE"']
    assert "light-meter" not in run(*command).stdout


@pytest.mark.parametrize("option, choice", [
    ("--supply-model", "SPD3303X"),
    ("--meter-model", "DMM6500"),
    ("--supply-transport", "tcp"),
    ("--meter-transport", "serial"),
    ("--light-meter", "none"),
])
def test_unknown_choices_are_refused(option, choice):
    assert choice in run("oqc-bench", option, "X", "--", "true", status=2).stderr
