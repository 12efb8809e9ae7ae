"""Under oqc-bench --powered: what time-usb-frame.c does, by luma.oled on pyftdi.

Takes CONTROLLER BUS HERTZ PNG N, and prints each frame's USB transfers and seconds.
"""

import functools
import os
import sys
import time
from unittest import mock

import usb.core
from luma.core.interface.serial import ftdi_i2c, ftdi_spi
from luma.oled import device
from PIL import Image, ImageOps
from pyftdi.i2c import I2cController

URL = "ftdi://ftdi:232h/1"
transfers = []


def count_calls(name):
    real = getattr(usb.core.Device, name)

    def counted(*arguments, **options):
        transfers.append(name)
        return real(*arguments, **options)

    setattr(usb.core.Device, name, counted)


def open_bus(bus, hertz):
    if bus != "i2c":
        return ftdi_spi(URL, bus_speed_hz=hertz, gpio_DC=4, gpio_RST=5)
    # luma leaves I2C at 100 kHz, which would be no fair race.
    I2cController.configure = functools.partialmethod(I2cController.configure, frequency=hertz)
    return ftdi_i2c(URL)


def open_display(controller, bus, size):
    """With what docs/virtual-bench.md says that luma needs for these glasses."""
    if controller == "SSD1306":
        display = device.ssd1306(bus, *size)
        display._colstart, display._colend = 0, size[0]
    elif controller == "SSD1327":
        # Clearing would take as long as the frame, which overwrites it.
        with mock.patch.object(bus, "data"):
            display = device.ssd1327(bus, *size, rotate=2)
    else:
        display = device.ssd1351(bus, *size, bgr=True)
        display.command(0xA1, 0x60)
    return display


def main(controller, bus, hertz, png, n_frames):
    picture = Image.open(png).convert("RGB")
    display = open_display(controller, open_bus(bus, float(hertz)), picture.size)
    frames = [each.convert(display.mode) for each in (ImageOps.invert(picture), picture)]
    for name in ("read", "write", "ctrl_transfer"):
        count_calls(name)
    for left in range(int(n_frames), 0, -1):
        transfers.clear()
        start = time.monotonic()
        display.display(frames[left % 2])
        print(len(transfers), time.monotonic() - start, flush=True)
    time.sleep(0.2)
    # Without luma's clean-up, which would clear the picture.
    os._exit(0)


if __name__ == "__main__":
    main(*sys.argv[1:])
