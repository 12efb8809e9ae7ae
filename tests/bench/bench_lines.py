"""The line check: what it names, how often it cries wolf, and how long it takes."""

import os
import random
import subprocess
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

from figures import figure, heading

TRIALS = f"{os.environ['OQC_BUILD_DIR']}/tests/bench/oqc-try-lines"
# The tests, and the choice of the thresholds, used seeds under 1,000.
FIRST_SEED = 1_000_000
N_FAULTY = 2004
N_GOOD = 3000  # the fewest of which none shows a share under 0.1 %
N_SHARING = 20
N_ON_OTHER_BUSES = 12
CLEAN = "no suspect line"

# The first bus is the one that the bench models fastest. Only the time depends on the bus.
MODULES = [
    ("TW-OL069S1", 96, 16, ["external", "pump"], ["i2c"]),
    ("N042-7240TSWPG01-H16", 72, 40, ["external", "pump"], ["spi4", "i2c"]),
    ("RB132-2896GSWHG01", 128, 96, ["external"], ["spi4", "i2c", "8080", "6800"]),
    ("RGS15128128WR000", 128, 128, ["external"], ["spi4", "i2c", "8080", "6800"]),
    ("AOC12896A0-1.27W", 128, 96, ["external"], ["spi4", "spi3", "8080", "6800"]),
]
VISIBLE = ["missing-row", "missing-column", "bright-row", "bright-column", "shorted-rows",
           "shorted-columns"]
SHARING = ["sharing-rows", "sharing-columns"]
OTHER_METERS = ["34465A", "DM3058", "DM3068", "SDM3055", "DMM6500"]


def draw_fault(kind, width, height, dice):
    """Returns the FAULT, and what the check has to say of it."""
    axis, count = ("row", height) if "row" in kind else ("column", width)
    if kind.endswith("s"):
        line = dice.randrange(count - 1)
        return f"{kind}={line}", f"{axis} {line} seems shorted; {axis} {line + 1} seems shorted"
    line = dice.randrange(count)
    return f"{kind}={line}", f"{axis} {line} is dark or stuck on"


def try_units(bench, faults, dice):
    """Returns the seconds that each took, and what the check said. "" is a good unit."""
    first = FIRST_SEED + dice.randrange(1 << 30)
    lines = "".join(f"{first + i} {fault}\n" for i, fault in enumerate(faults))
    answers = subprocess.run([TRIALS, *bench], input=lines, stdout=subprocess.PIPE, text=True,
                             check=True).stdout.splitlines()
    assert len(answers) == len(faults)
    return [(int(ns) / 1e9, said) for ns, said in (answer.split(" ", 1) for answer in answers)]


def count_named(bench, kinds, count, size, dice):
    """Returns, for each kind, how many were named exactly, with no other line and no doubt."""
    cases = [(kind, *draw_fault(kind, *size, dice)) for kind in kinds
             for _ in range(count // len(kinds))]
    answers = try_units(bench, [fault for _, fault, _ in cases], dice)
    return Counter(kind for (kind, _, right), (_, said) in zip(cases, answers) if said == right)


def upper_bound(events, trials):
    """Clopper and Pearson's, one-sided at 95 %."""
    low, high = 0.0, 1.0
    for _ in range(50):
        share = (low + high) / 2
        term = total = (1 - share) ** trials
        for k in range(min(events, trials - 1)):
            term *= (trials - k) / (k + 1) * share / (1 - share)
            total += term
        low, high = (share, high) if total > 0.05 else (low, share)
    return max(high, events / trials)


def measure(case):
    """Returns the arguments of each figure for one module and supply mode."""
    part, size, supply, buses = case
    dice = random.Random(f"{part} {supply}")
    bench = [part, buses[0], supply, "34461A"]

    named = count_named(bench, VISIBLE, N_FAULTY, size, dice)
    shared = count_named(bench, SHARING, N_SHARING, size, dice).total()
    good = try_units(bench, [""] * N_GOOD, dice)
    alarms = sum(not said.startswith(CLEAN) for _, said in good)
    bound = upper_bound(alarms, N_GOOD)
    times = {buses[0]: max(seconds for seconds, _ in good)}
    for bus in buses[1:]:
        units = try_units([part, bus, supply, "34461A"], [""] * N_ON_OTHER_BUSES, dice)
        times[bus] = max(seconds for seconds, _ in units)
    each = N_FAULTY // len(VISIBLE)
    return [
        (f"{part}, {supply}", ""),
        ("  single faults named exactly",
         f"{named.total()} of {N_FAULTY}, {named.total() / N_FAULTY:.2%}", "99 %",
         named.total() >= 0.99 * N_FAULTY),
        *((f"    {kind}", f"{named[kind]} of {each}") for kind in VISIBLE),
        ("  shorts that draw no extra current", f"{shared} of {N_SHARING}: invisible to current"),
        ("  good units suspected, or left in doubt",
         f"{alarms} of {N_GOOD}, at most {bound:.4%} with 95 % confidence", "under 0.1 %",
         bound < 0.001),
        ("  longest on a good unit, modelled",
         ", ".join(f"{bus} {seconds:.2f} s" for bus, seconds in times.items()), "under 3 s",
         max(times.values()) < 3),
    ]


def try_meters():
    """On the glass whose lines draw least."""
    part, width, height, supplies, buses = MODULES[1]
    for meter in OTHER_METERS:
        dice = random.Random(meter)
        bench = [part, buses[0], supplies[0], meter]
        seconds, said = try_units(bench, [""], dice)[0]
        named = count_named(bench, VISIBLE, 60, (width, height), dice).total()
        figure(f"{part} on a {meter}",
               f"{named} of 60 named; {seconds:.2f} s" if said.startswith(CLEAN) else said)


def main():
    heading("The line check, on the virtual bench with a 34461A")
    cases = [(part, (width, height), supply, buses)
             for part, width, height, supplies, buses in MODULES for supply in supplies]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for figures in pool.map(measure, cases):
            for arguments in figures:
                figure(*arguments)
    try_meters()
