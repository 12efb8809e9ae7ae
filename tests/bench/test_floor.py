"""A unit's machine time on the modelled clock, which is the same on any computer."""

import pytest

from bench_units import MOST_RATIO, find_floor
from datasheets import MODULES, time_cycle

SOCKETS = [(module, next(iter(module.cycle_ns)), supply)
           for module in MODULES for supply in module.supplies]


@pytest.mark.parametrize("module, bus, supply", SOCKETS,
                         ids=[f"{module.part}-{supply}" for module, _, supply in SOCKETS])
def test_a_unit_takes_little_more_than_its_floor(module, bus, supply):
    cycle = time_cycle(module.part, bus, supply)
    terms = find_floor(module, bus, supply, cycle["steps"])
    assert terms["delays"] + terms["wire"] < cycle["unit"] <= MOST_RATIO * sum(terms.values())
