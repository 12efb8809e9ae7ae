"""Writes lots straight into a database, for histories that no bench could run in a test."""

import sqlite3
import uuid

LIMITS = (0.004, 0.015)


class History:
    def __init__(self, path):
        self.database = sqlite3.connect(path)

    def save(self):
        self.database.commit()
        self.database.close()

    def insert(self, table, **row):
        marks = ", ".join("?" * len(row))
        sql = f"INSERT OR IGNORE INTO {table} ({', '.join(row)}) VALUES ({marks})"
        count = self.database.execute(sql, list(row.values())).rowcount
        assert count == 1 or table in ("stations", "profiles")

    def add_lot(self, name, part="P1", supplier="", supply="external", verdict="accepted",
                resubmits=None, simulated=0, at="2026-03-02T12:00:00.000Z", station="east"):
        self.insert("stations", id=station, name=station, created_at=at)
        self.insert("profiles", id=part, part=part, text="")
        self.common = dict(
            station_id=station, profile_id=part, bus="i2c", supply=supply, operator="op",
            simulated=simulated)
        self.lot, self.at = name, at
        self.insert(
            "lots", id=name, name=name, part=part, supplier=supplier, standard="105e", size=500,
            resubmits=resubmits, in_history=int(resubmits is None), seed=1, opened_at=at,
            **self.common)
        self.insert("verdicts", id=name, station_id=station, lot_id=name, verdict=verdict,
                    decided_at=at)

    def add_try(self, sample, outcome, icc, number=1, defects=(), voided=False, limits=LIMITS,
                steps=("icc",)):
        key = str(uuid.uuid4())
        self.insert("attempts", id=key, lot_id=self.lot, sample=sample, fixture="f", software="s",
                    started_at=self.at, **{"try": number}, **self.common)
        self.insert("results", attempt_id=key, outcome=outcome, reason="", seems_absent=0,
                    finished_at=self.at)
        for position, step in enumerate(steps):
            self.insert("steps", attempt_id=key, position=position, name=step, title="Current",
                        status="pass", unit="A", value=icc, min=limits[0], max=limits[1])
        for position, defect in enumerate(defects):
            self.insert("findings", attempt_id=key, position=position, step="look", defect=defect,
                        title=defect.title(), detail="", **{"class": "major"})
        if voided:
            self.insert("events", id=key, station_id=self.common["station_id"], kind="void",
                        person="eng", signed_in=1, reason="r", lot_id=self.lot, attempt_id=key,
                        happened_at=self.at)
