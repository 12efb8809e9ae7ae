"""Talks to the instruments of $OQC_FIXTURE with other people's libraries, and prints JSON."""

import configparser
import contextlib
import ctypes
import json
import os
import sys
import time

import pyvisa
import serial
from serial.tools import list_ports
from client import name_usb_resource

PATIENCE_S = 30
fixture = configparser.ConfigParser()
fixture.read(os.environ["OQC_FIXTURE"])


def open_instrument(section):
    manager = pyvisa.ResourceManager("@py")
    if "address" in fixture[section]:
        name = "TCPIP::{}::{}::SOCKET".format(*fixture[section]["address"].split(":"))
    elif "port" in fixture[section]:
        name = f"ASRL{fixture[section]['port']}::INSTR"
    else:
        name = name_usb_resource(fixture[section]["serial"])
    return manager.open_resource(name, timeout=PATIENCE_S * 1000, read_termination="\n",
                                 write_termination="\n")


def converse(section, messages):
    """The pauses are for the SPD3303X."""
    replies = []
    with open_instrument(section) as instrument:
        for message in messages:
            instrument.write(message)
            time.sleep(0.1)
            if "?" in message:
                replies.append(instrument.read())
    return replies


def scpi(script):
    return {section: converse(section, messages)
            for section, messages in json.loads(script).items()}


def late():
    with open_instrument("meter") as meter:
        meter.write("*OPC?")
        meter.timeout = 100
        with contextlib.suppress(pyvisa.VisaIOError):
            return meter.read()
        meter.timeout = PATIENCE_S * 1000
        meter.write("FUNC?")
        return [meter.read(), meter.read()]


def light():
    (port,) = list_ports.grep("PR-6")
    with serial.Serial(port.device, timeout=PATIENCE_S) as meter:
        for letter in "PHOTO":
            meter.write(letter.encode())
        replies = [meter.readline()]
        for command in ("D110", "SE10", "M1"):
            meter.write(command.encode() + b"\r")
            replies.append(meter.readline())
    return [port.device == fixture["light-meter"]["port"], *(line.decode() for line in replies)]


def libserialport():
    library = ctypes.CDLL("libserialport.so.0")
    for name in ("name", "usb_serial"):
        getattr(library, "sp_get_port_" + name).restype = ctypes.c_char_p
    ports = ctypes.POINTER(ctypes.c_void_p)()
    assert library.sp_list_ports(ctypes.byref(ports)) == 0
    found = {}
    while ports[len(found)]:
        port = ctypes.c_void_p(ports[len(found)])
        found[library.sp_get_port_name(port).decode()] = port

    port, reply = found[fixture["meter"]["port"]], ctypes.create_string_buffer(2)
    assert library.sp_open(port, 3) == 0
    for baud, query in ((115200, b"FUNC?\n"), (9600, b"*OPC?\n")):
        assert library.sp_set_baudrate(port, baud) == 0
        assert library.sp_blocking_write(port, query, len(query), PATIENCE_S * 1000) == len(query)
    assert library.sp_blocking_read(port, reply, 2, PATIENCE_S * 1000) == 2
    return [reply.raw.decode(),
            *sorted(library.sp_get_port_usb_serial(each).decode() for each in found.values())]


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]](*sys.argv[2:])))
