"""Three stations and their server."""

import json
import os
import re
from pathlib import Path

import pytest

from postgres import PASSWORD, running_server, shift_clock
from programs import VIRTUAL, query, run, write_profile

ENGINEER_PASSWORD = "correct horse"


class Station:
    def __init__(self, name):
        self.name = name
        self.db = f"{name}.db"
        self.prefix = ()

    def oqc(self, *arguments, **options):
        result = run(*self.prefix, "oqc", "--db", self.db, *arguments, **options)
        assert PASSWORD not in result.stdout + result.stderr
        return result

    def json(self, *arguments, **options):
        return json.loads(self.oqc(*arguments, "--json", **options).stdout)

    def sync(self, *options, status=0):
        return self.json("sync", "--service", self.name, "--simulated", *options, status=status)

    def set_clock(self, offset):
        self.prefix = shift_clock(offset)

    def fill(self, prefix, n_lots):
        run(*self.prefix, Path(os.environ["OQC_BUILD_DIR"], "tests/plant/oqc-fill"), self.db,
            prefix, n_lots)

    def add_engineer(self):
        self.oqc("user", "add", "Mei", "--role", "engineer", input=ENGINEER_PASSWORD + "\n")

    def engineer(self, *arguments, **options):
        return self.oqc(*arguments, "--engineer", "Mei", "--reason", "agreed",
                        input=ENGINEER_PASSWORD, **options)

    def open_lot(self, name, supplier="Acme"):
        return self.json("lot", "open", name, "--module", "MINE", "--size", 3, "--operator", "Ann",
                         "--supplier", supplier, *VIRTUAL)

    def run_lot(self, name, rejected=False, supplier="Acme"):
        self.open_lot(name, supplier)
        return self.json("inspect", name, *VIRTUAL, status=int(rejected),
                         *(("--fault", "1:missing-row=5") if rejected else ()))

    def hold(self, lot, reason="doubt"):
        self.oqc("lot", "hold", lot, "--operator", "Ann", "--reason", reason)

    def query(self, sql):
        return query(sql, self.db)

    def links(self):
        return self.query("SELECT digest, moment FROM chain WHERE kind <> 'person' ORDER BY 1")

    def severity(self):
        (major,) = [each for each in self.json("severity", "show")["standings"]
                    if each["class"] == "major"]
        return major["severity"]

    def reports(self, formats=("json",)):
        """Of every lot and run, and all that is said across them."""
        found = {}
        for lot in self.json("lot", "list")["lots"]:
            for form in formats:
                found[lot["lot"], form] = self.oqc("report", lot["lot"], "--format", form).stdout
        for command in ("lot list", "severity show", "audit", "calibration list", "lab list"):
            found[command] = self.oqc(*command.split(), "--json").stdout
        return {key: re.sub(r'"generated_at".*|(?<=[Mm]ade|nted) [^<\n]*UTC', "", text)
                for key, text in found.items()}


def sync_all(stations):
    for station in (*stations, *stations[:-1]):
        station.sync()


def assert_in_step(stations, formats=("json",)):
    first = stations[0].reports(formats)
    for station in stations:
        assert station.links() == stations[0].links()
        assert station.json("db", "verify")["ok"]
    for station in stations[1:]:
        assert station.reports(formats) == first


@pytest.fixture(scope="module", name="server")
def server_fixture():
    with running_server() as server:
        yield server


@pytest.fixture(name="stations")
def stations_fixture(server, monkeypatch):
    for name in [name for name in os.environ if name.startswith("PG")]:
        monkeypatch.delenv(name)
    write_profile("[test @external]\nsteps = cosmetic icc all-on")
    server.set_up_plant("abc")
    return [Station(name) for name in "abc"]
