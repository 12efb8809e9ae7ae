"""Programs that share no code with the station, for test_bench.py to run under oqc-bench."""

import ctypes
import os
import signal
import sys
import time

import pyvisa
import usb.core

RB132_INIT = bytes.fromhex(
    "FD 12 AE B3 50 A8 5F 15 00 3F 75 00 5F 81 DF A0 51 A1 00 A2 20 A4 AB 01 B1 22 D5 62 B6 0A"
    " B8 02 04 07 0B 0F 13 17 1C 20 25 2A 2F 35 3A 3F BC 10 BE 05"
)
CS, DC, RES, TRANSLATOR = 0x08, 0x10, 0x20, 0x40
LOGIC, DISPLAY, DISPLAY_VOLTS, DISPLAY_AMPS = 0x01, 0x02, 0x08, 0x40


def is_lit(x, y):
    return (x * x * 7 + y * y * 13 + x * y + x) % 131 < 50


def name_usb_resource(serial):
    """Not by list_resources(), which in newer versions also searches the network."""
    device = usb.core.find(custom_match=lambda device: device.serial_number == serial)
    return f"USB0::{device.idVendor}::{device.idProduct}::{serial}::INSTR"


def open_instrument(serial):
    manager = pyvisa.ResourceManager("@py")
    name = name_usb_resource(serial)
    return manager.open_resource(name, timeout=30000, read_termination="\n")


def set_supply(display_volts):
    supply = open_instrument("VIRTUAL-DP832")
    supply.write(f":APPL CH1,2.8,0.02;:APPL CH2,{display_volts},0.1;:OUTP CH1,ON;:OUTP CH2,ON")
    assert supply.query("SYST:ERR?") == '0,"No error"'
    time.sleep(0.1)


class Libftdi:
    def __init__(self):
        self.library = ctypes.CDLL("libftdi1.so.2")
        self.library.ftdi_new.restype = ctypes.c_void_p
        self.context = ctypes.c_void_p(self.library.ftdi_new())

    def call(self, name, *arguments):
        return getattr(self.library, "ftdi_" + name)(self.context, *arguments)

    def open(self):
        return self.call("usb_open_desc", 0x0403, 0x6014, None, b"VIRTUAL-FT232H")

    def exchange(self, commands, length):
        assert self.call("write_data", bytes(commands), len(commands)) == len(commands)
        reply, buffer = b"", ctypes.create_string_buffer(length)
        deadline = time.monotonic() + 30
        while len(reply) < length:
            assert time.monotonic() < deadline, "the adapter does not answer"
            count = self.call("read_data", buffer, length - len(reply))
            assert count >= 0
            reply += buffer.raw[:count]
        return reply

    def run(self, *commands, then_wait=0.0):
        self.exchange([*commands, 0x81, 0x87], 1)
        time.sleep(then_wait)

    def spi(self, data, dc=0):
        idle, count = TRANSLATOR | RES, len(data) - 1
        self.run(0x80, idle | dc, 0x7B, 0x11, count & 0xFF, count >> 8, *data,
                 0x80, idle | CS, 0x7B)


def light_rb132():
    set_supply(15)
    adapter = Libftdi()
    assert adapter.open() == 0
    assert adapter.call("set_bitmode", 0, 2) == 0
    assert adapter.exchange([0xAA, 0x87], 2) == b"\xfa\xaa"
    adapter.run(0x8A, 0x86, 4, 0, 0x80, 0, 0x7B, 0x82, LOGIC, 0x7F, then_wait=0.01)
    adapter.run(0x80, TRANSLATOR | RES | CS, 0x7B, then_wait=0.3)
    adapter.spi(RB132_INIT)
    adapter.spi([0xF0 * is_lit(x, y) + 0x0F * is_lit(x + 1, y)
                 for y in range(96) for x in range(0, 128, 2)], DC)
    adapter.run(0x82, LOGIC | DISPLAY, 0x7F, then_wait=0.11)
    adapter.spi([0xAF])
    time.sleep(0.21)
    return adapter


def power_down(adapter):
    adapter.spi([0xAE])
    adapter.run(0x82, LOGIC | DISPLAY_VOLTS, 0x7F, then_wait=0.35)
    adapter.run(0x80, 0, 0x7B, 0x82, 0, 0x7F)


def rb132():
    adapter = light_rb132()
    meter = open_instrument("VIRTUAL-34461A")
    meter.query("CONF:CURR:DC 0.1;:CURR:NPLC 1;*OPC?")
    adapter.run(0x82, LOGIC | DISPLAY | DISPLAY_AMPS, 0x7F, then_wait=0.01)
    print(float(meter.query("READ?")))
    adapter.run(0x82, LOGIC | DISPLAY, 0x7F, then_wait=0.01)
    power_down(adapter)


def crash():
    light_rb132()
    os.kill(os.getpid(), signal.SIGKILL)


def recover():
    adapter = Libftdi()
    assert adapter.open() == 0
    print(adapter.exchange([0x83, 0x87], 1)[0] & 0x7F)
    power_down(adapter)


def open_twice():
    print(Libftdi().open(), Libftdi().open())


def open_ft2232h(channel):
    adapter = Libftdi()
    adapter.call("set_interface", channel)
    return adapter, adapter.call("usb_open_desc", 0x0403, 0x6010, None, b"VIRTUAL-FT2232H")


def open_channels():
    print(*[open_ft2232h(channel)[1] for channel in (1, 2, 2)])


def write_8080():
    adapter, _ = open_ft2232h(1)
    assert adapter.call("set_bitmode", 0, 2) == 0
    adapter.run(0x80, 0x03, 0x1B, 0x82, 0xA4, 0xFF, 0x80, 0x02, 0x1B, 0x80, 0x03, 0x1B)


def time_out():
    meter = open_instrument("VIRTUAL-34461A")
    meter.timeout = 100
    try:
        meter.query("NONSENSE?")
    except pyvisa.VisaIOError as error:
        print(error.abbreviation)
    meter.timeout = 30000
    print(meter.query("SYST:ERR?"))


def luma():
    from luma.core.interface.serial import ftdi_i2c
    from luma.core.render import canvas
    from luma.oled.device import ssd1306

    set_supply(3.8)
    bus = ftdi_i2c("ftdi://ftdi:232h:VIRTUAL-FT232H/1")
    pins = bus._bus._controller.get_gpio()
    outputs = TRANSLATOR | RES | (LOGIC | DISPLAY) << 8
    pins.set_direction(outputs, outputs)
    for levels in (LOGIC << 8, LOGIC << 8 | TRANSLATOR | RES, outputs):
        pins.write(levels)
        pins.read()
        time.sleep(0.11)
    display = ssd1306(bus, width=96, height=16)
    # Some versions of luma centre the picture in RAM; this glass shows columns 0 to 95.
    display._colstart, display._colend = 0, 96
    with canvas(display) as draw:
        draw.point([(x, y) for x in range(96) for y in range(16) if is_lit(x, y)], fill="white")
    # Without luma's clean-up, which would clear the picture.
    os._exit(0)


if __name__ == "__main__":
    globals()[sys.argv[1]]()
