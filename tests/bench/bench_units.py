"""A unit's machine time against its floor, on the modelled clock; and the wall time of oqc demo."""

import json
import statistics
import time

from datasheets import LOOK_S, MODULES, time_cycle
from figures import figure, heading
from programs import AOC, RGS, run

MOST_RATIO = 1.15
MOST_DEMO_S = 3
DEFAULT_PIN_COMMAND_NS = 50
# The lot size that gives a sample of 80.
LOT_SIZES = {RGS: 9000}

SLEEP_S = 0.1
# The 34461A: one line cycle, and as long again for its autozero. Then the fixture's relay.
INTEGRATION_S = 0.04
RELAY_S = 0.005
FARADS = 5e-6
SETTLING_CONSTANTS = 10
COARSE_OHMS, FINE_OHMS, FINE_AMPERES = 5, 110, 1e-3
# The PR-670 exposes for the light, and as long again for its dark frame.
DOSE_CD_S, LONGEST_EXPOSURE_S = 3.0, 1.5


def time_reading(ohms=0):
    return INTEGRATION_S + RELAY_S + SETTLING_CONSTANTS * ohms * FARADS


def sum_delays(module, steps):
    """Sleep currents need the time to settle, and the glass then takes its time to light again."""
    sleeps = any(step["asleep"] for step in steps)
    return sum(module.delays) / 1000 + sleeps * (SLEEP_S + module.delays[2] / 1000)


def sum_wire(module, bus, steps):
    """The pixels alone: a dark frame before the display rail, and each picture once."""
    pictures = {(step["pattern"], step["own_conditions"]) for step in steps
                if step["kind"] != "ram"}
    # The colour module's own conditions are three bytes a pixel, in place of two.
    frames = 1 + sum(1.5 if own and module.part == AOC else 1 for _, own in pictures)
    # A pattern and its inverse, each written and read.
    frames += 4 * sum(step["kind"] == "ram" for step in steps)
    return module.seconds_on_wire(bus, frames * module.frame_bytes)


def sum_step_readings(steps):
    """One for each quantity; a power is a voltage and a current that another step may have too."""
    readings = {}
    for step in steps:
        for kind in {"V": "V", "A": "A", "W": "VA"}.get(step["kind"], ""):
            is_fine = step["kind"] == "A" and step["max"] <= FINE_AMPERES
            ohms = 0 if kind == "V" else FINE_OHMS if is_fine else COARSE_OHMS
            readings[kind, step["rail"], step["pattern"], step["asleep"]] = time_reading(ohms)
    return sum(readings.values())


def sum_safety_readings(module, supply, steps):
    """One for each thing that the interlock has to prove; see docs/architecture.md."""
    pumps = supply == "pump"
    up, down = module.n_rails, module.n_rails + pumps
    no_bridge, logic_again = 1 + pumps, module.n_rails - 1
    meter_conducts = 1
    coarse_first = sum(step["kind"] == "A" and step["max"] <= FINE_AMPERES for step in steps)
    return ((up + down + no_bridge + logic_again) * time_reading()
            + (meter_conducts + coarse_first) * time_reading(COARSE_OHMS))


def sum_exposures(steps):
    lit = {step["pattern"]: step["luminance"] for step in steps if step["kind"] == "light"}
    exposures = [min(DOSE_CD_S / luminance, LONGEST_EXPOSURE_S) for luminance in lit.values()]
    exposures += [LONGEST_EXPOSURE_S for step in steps if step["kind"] == "contrast"]
    return 2 * sum(exposures)


def find_floor(module, bus, supply, steps):
    return {
        "delays": sum_delays(module, steps),
        "wire": sum_wire(module, bus, steps),
        "meter for steps": sum_step_readings(steps),
        "meter for safety": sum_safety_readings(module, supply, steps),
        "light meter": sum_exposures(steps),
    }


def describe_ratio(seconds, floor):
    return f"{seconds:.2f} s / {floor:.2f} s = {seconds / floor:.2f}"


def compare_with_floor(module, bus, supply):
    name = f"{module.part}, {bus}, {supply}"
    cycle = time_cycle(module.part, bus, supply)
    terms = find_floor(module, bus, supply, cycle["steps"])
    floor = sum(terms.values())
    figure(f"{name}: unit", describe_ratio(cycle["unit"], floor), f"at most {MOST_RATIO}",
           cycle["unit"] <= MOST_RATIO * floor)
    figure("  floor", " + ".join(f"{term} {seconds:.2f}"
                                 for term, seconds in terms.items() if seconds > 0))
    figure("  if the operator answers at once", describe_ratio(cycle["unit_alone"], floor))
    if bus in ("8080", "6800"):
        cycle = time_cycle(module.part, bus, supply, pin_command_ns=DEFAULT_PIN_COMMAND_NS)
        figure("  if the file has no pin-command-time", describe_ratio(cycle["unit"], floor))
    for light_meter, most in (("while-looking", MOST_RATIO), ("apart", None)):
        cycle = time_cycle(module.part, bus, supply, light_meter)
        floor = sum(find_floor(module, bus, supply, cycle["steps"]).values())
        figure(f"  with a PR-670, {light_meter}", describe_ratio(cycle["unit"], floor),
               most and f"at most {most}", most and cycle["unit"] <= most * floor)


def run_demo(part, bus, database):
    """Returns its seconds."""
    start = time.monotonic()
    lot = json.loads(run("oqc", "demo", "--db", database, "--module", part, "--bus", bus,
                         "--lot-size", LOT_SIZES.get(part, 1000), "--json").stdout)
    assert max(each["inspected"] for each in lot["classes"].values()) == 80, lot["classes"]
    return time.monotonic() - start


def time_demo(part, bus):
    times = [run_demo(part, bus, f"{part}-{bus}-{turn}.db") for turn in range(3)]
    seconds = statistics.median(times)
    figure(f"{part}, {bus}: demo", f"{seconds:.2f} s ({min(times):.2f} to {max(times):.2f})",
           f"under {MOST_DEMO_S} s", seconds < MOST_DEMO_S)


def main():
    heading(f"A unit's machine time on the modelled clock, with {LOOK_S:g} s for each look")
    for module in MODULES:
        for bus in module.cycle_ns:
            for supply in module.supplies:
                compare_with_floor(module, bus, supply)

    heading("oqc demo with a sample of 80, in wall time")
    for module in MODULES:
        for bus in module.cycle_ns:
            time_demo(module.part, bus)
