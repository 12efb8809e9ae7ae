"""What the modules' datasheets and the controllers' manuals ask for, apart from the profiles."""

import functools
import json
import os
from dataclasses import dataclass
from pathlib import Path

from programs import AOC, N042, RB, RGS, TW, run

LOOK_S = 1.0
CLOCKS_A_BYTE = {"i2c": 9, "spi4": 8, "spi3": 9, "8080": 1, "6800": 1}


@dataclass(frozen=True)
class Module:
    part: str
    frame_bytes: int
    cycle_ns: dict  # the shortest that is allowed, on each bus
    supplies: tuple
    # In ms: logic rail to first command, display rail to AF, AF to light, display to logic rail off
    delays: tuple
    n_rails: int = 2

    def seconds_on_wire(self, bus, n_bytes):
        return n_bytes * CLOCKS_A_BYTE[bus] * self.cycle_ns[bus] * 1e-9


SSD1327_CYCLES = {"spi4": 160, "i2c": 2500, "8080": 300, "6800": 300}
MODULES = [
    Module(TW, 96 * 16 // 8, {"i2c": 2500}, ("external", "pump"), (0, 100, 100, 100)),
    Module(N042, 72 * 40 // 8, {"i2c": 2500, "spi4": 300}, ("external", "pump"),
           (20, 100, 100, 100)),
    Module(RB, 128 * 96 // 2, SSD1327_CYCLES, ("external",), (300, 100, 200, 100)),
    Module(RGS, 128 * 128 // 2, SSD1327_CYCLES, ("external",), (300, 0, 200, 80)),
    Module(AOC, 128 * 96 * 2, {"spi4": 220, "spi3": 220, "8080": 300, "6800": 300}, ("external",),
           (300, 200, 200, 100), n_rails=3),
]


def find_helper(name):
    return Path(os.environ["OQC_BUILD_DIR"], "tests", "bench", name)


@functools.cache
def time_cycle(part, bus, supply, light_meter="none", pin_command_ns=0):
    return json.loads(run(find_helper("oqc-time-cycle"), part, bus, supply, light_meter,
                          round(LOOK_S * 1000), pin_command_ns).stdout)
