"""A pattern change: beside luma.oled through libusb, and against its bits on the modelled clock."""

import random
import statistics
import sys
from pathlib import Path

from datasheets import MODULES, find_helper, time_cycle
from figures import figure, heading
from PIL import Image
from programs import AOC, RGS, TW, assert_safe, bench, run

GREYS = [(0, 0, 0), (255, 255, 255)]
COLOURS = [*GREYS, (255, 0, 0), (0, 255, 0), (0, 0, 255)]
# Controller, size, part, bus, supply, luma's frames; the most transfers, and the least speed-up
RACES = [
    ("SSD1327", (128, 128), RGS, "i2c", "external", 1, 60, 25),
    ("SSD1306", (96, 16), TW, "i2c", "pump", 5, 6, None),
    ("SSD1327", (128, 128), RGS, "spi4", "external", 9, 4, 1),
    ("SSD1351", (128, 96), AOC, "spi4", "external", 9, 4, 1),
]
OUR_FRAMES = 9
MOST_RATIO = {"i2c": 1.25, "spi4": 1.1, "spi3": 1.1}


def draw_picture(size, colours):
    picture = Image.new("RGB", size)
    picture.putdata(random.Random(8).choices(colours, k=size[0] * size[1]))
    picture.save("picture.png")
    return picture


def show(picture, part, options, *command):
    """Returns the median transfers and seconds of the frames, once the glass shows the picture."""
    lines = run(*bench(part, "--png", "glass.png", *options), *command).stdout.splitlines()
    glass = Image.open("glass.png").convert("RGB").point(lambda level: 255 * (level > 40))
    assert glass.tobytes() == picture.tobytes(), f"{command} lit another picture"
    transfers, seconds = zip(*(line.split() for line in lines))
    return statistics.median_high(map(int, transfers)), statistics.median(map(float, seconds))


def race(controller, size, part, bus, supply, luma_frames, most_transfers, least_speed_up):
    picture = draw_picture(size, COLOURS if part == AOC else GREYS)
    options = ("--bus", bus, "--supply", supply, "--adapter", "FT232H", "--light-meter", "none")
    hertz = 1e9 / next(module for module in MODULES if module.part == part).cycle_ns[bus]
    ours = show(picture, part, options, find_helper("oqc-time-usb-frame"), part, bus, supply,
                "picture.png", OUR_FRAMES)
    assert_safe()
    luma = show(picture, part, ("--powered", *options), sys.executable, "-B",
                Path(__file__).with_name("luma_frames.py"), controller, bus, hertz, "picture.png",
                luma_frames)
    name = f"{controller} {size[0]}x{size[1]}, {bus}"
    figure(f"{name}: USB transfers", f"{ours[0]}; luma {luma[0]}", f"at most {most_transfers}",
           0 < ours[0] <= most_transfers)
    speed_up = luma[1] / ours[1]
    targets = {None: None, 1: "faster"}
    figure(f"{name}: wall time",
           f"{ours[1] * 1e3:.1f} ms; luma {luma[1] * 1e3:.1f} ms; {speed_up:.1f} times as fast",
           targets.get(least_speed_up, f"{least_speed_up} times as fast"),
           speed_up > (least_speed_up or 0))


def compare_with_bits(module, bus):
    cycle = time_cycle(module.part, bus, module.supplies[0])
    bits, most = module.seconds_on_wire(bus, module.frame_bytes), MOST_RATIO.get(bus)
    for name, seconds in ((f"{module.part}, {bus}: frame at the pins", cycle["frame_on_wire"]),
                          (f"{module.part}, {bus}: frame with USB", cycle["frame"])):
        figure(name, f"{seconds * 1e3:.2f} ms / {bits * 1e3:.2f} ms = {seconds / bits:.2f}",
               most and f"at most {most}", most and seconds <= most * bits)
    figure("  USB transfers", cycle["frame_transfers"])


def main():
    heading("A frame through libusb under oqc-bench, beside luma.oled; both lit the same picture")
    for row in RACES:
        race(*row)

    heading("A frame on the modelled clock, against its pixels' bits at the rated clock")
    for module in MODULES:
        for bus in module.cycle_ns:
            compare_with_bits(module, bus)
