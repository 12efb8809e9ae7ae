"""luma.oled over pyftdi, for test_luma.py to run under oqc-bench --powered."""

import os
import sys
import time

from luma.core.interface.serial import ftdi_i2c, ftdi_spi
from luma.oled import device
from PIL import Image

COLOURS = [(255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 255), (0, 0, 0)]


def draw_picture(size, colours):
    """Returns a picture that is unlike itself under any mirroring or shift."""
    picture = Image.new("RGB", size)
    picture.putdata([colours[(x * x * 7 + y * y * 13 + x * y + x) % 131 % len(colours)]
                     for y in range(size[1]) for x in range(size[0])])
    return picture


def open_spi(chip):
    return ftdi_spi(f"ftdi://ftdi:{chip}/1", bus_speed_hz=4000000, gpio_DC=4, gpio_RST=5)


def ssd1306():
    display = device.ssd1306(ftdi_i2c("ftdi://ftdi:232h/1"), width=96, height=16)
    # Some versions of luma centre the picture in RAM; this glass shows columns 0 to 95.
    display._colstart, display._colend = 0, 96
    display.display(draw_picture(display.size, COLOURS[-2:]).convert("1"))


def ssd1327():
    display = device.ssd1327(open_spi("2232h"))
    display.display(draw_picture(display.size, COLOURS[-2:]))


def ssd1351():
    display = device.ssd1351(open_spi("4232h"), width=128, height=96, bgr=True)
    display.display(draw_picture(display.size, COLOURS))
    return display


def ssd1351_from_row_0():
    ssd1351().command(0xA1, 0x60)


if __name__ == "__main__":
    globals()[sys.argv[1]]()
    time.sleep(0.2)
    # Without luma's clean-up, which would clear the picture.
    os._exit(0)
