"""A unit's machine time on the modelled clock, which is the same on any computer."""

import pytest

from bench_units import MOST_RATIO, find_floor
from datasheets import MODULES, time_cycle

# Of the three kinds of bus: I2C, SPI and parallel.
SOCKETS = [pytest.param(module, bus, supply, id=f"{module.part}-{bus}-{supply}")
           for module in MODULES for supply in module.supplies
           for bus in module.cycle_ns if bus in ("i2c", "spi4", "8080")]


@pytest.mark.parametrize("light_meter", ["none", "while-looking"])
@pytest.mark.parametrize("module, bus, supply", SOCKETS)
def test_a_unit_takes_little_more_than_its_floor(module, bus, supply, light_meter):
    cycle = time_cycle(module.part, bus, supply, light_meter)
    terms = find_floor(module, bus, supply, cycle["steps"])
    assert terms["delays"] + terms["wire"] < cycle["unit"] <= MOST_RATIO * sum(terms.values())
