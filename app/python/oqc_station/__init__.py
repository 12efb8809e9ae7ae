"""Drives an OLED module through `oqc console`, which keeps it safe whatever this program does.

    with Station("TW-OL069S1", fixture="virtual") as station:
        station.power_up()
        station.show("all-on")
        print(station.measure("icc"))

Numbers are in SI units, temperatures in °C and humidity in %.
"""

from __future__ import annotations

import contextlib
import json
import os
import re
import subprocess
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

__all__ = ["EquipmentError", "ModuleError", "RefusedError", "Station", "StationError", "StepResult",
           "SuspectLines"]


class StationError(Exception):
    """Its text is the station's message: the cause, and what to do."""


class RefusedError(StationError):
    """The request is wrong or unsafe. Nothing was done, and the module is as it was."""


class ModuleError(StationError):
    """The module has shorted or does not answer. It has been powered down."""


class EquipmentError(StationError):
    """The bench, the chamber, the database or the console failed. Unless the message says
    otherwise, the module has been powered down."""


@dataclass(frozen=True)
class StepResult:
    """`status` is "pass", "fail", or "not-run" for a pattern, which nobody has judged."""

    status: str
    value: float | None
    unit: str
    note: str

    @property
    def passed(self) -> bool:
        return self.status == "pass"


@dataclass(frozen=True)
class SuspectLines:
    """Counted from 0 at the top left. Unless `complete`, there may be more; `note` says why."""

    rows: list[int]
    columns: list[int]
    complete: bool
    note: str


_ERRORS_BY_KIND = {"refused": RefusedError, "module": ModuleError}
_EXIT_BAD_USAGE = 2
# Whatever some reader takes for the end of a line, and what is not text.
_NOT_IN_A_LINE = re.compile(r"[\x00-\x08\x0a-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")


def _word(text: str) -> str:
    if text.split() != [text]:
        raise RefusedError(f"{text!r} is not one word; write it without spaces")
    return text


class Station:
    """One module on one bench, for one thread. The options are those of `oqc console`."""

    def __init__(
        self,
        module: str,
        *,
        bus: str | None = None,
        supply: str | None = None,
        fixture: str | os.PathLike[str] | None = None,
        db: str | os.PathLike[str] | None = None,
        operator: str | None = None,
        faults: Iterable[str] = (),
        program: str | os.PathLike[str] = "oqc",
    ) -> None:
        options = [("module", module), ("bus", bus), ("supply", supply), ("fixture", fixture),
                   ("db", db), ("operator", operator), *(("fault", fault) for fault in faults)]
        arguments = [f"--{name}={os.fspath(value)}" for name, value in options if value is not None]
        # A file, since a pipe that nobody reads would fill, and stall the console.
        self._messages = tempfile.TemporaryFile()
        try:
            # In a session of its own, it outlives a kill of our process group, and powers down.
            self._process = subprocess.Popen(
                [os.fspath(program), "console", *arguments], stdin=subprocess.PIPE,
                stdout=subprocess.PIPE, stderr=self._messages, start_new_session=True)
        except OSError as error:
            self._messages.close()
            raise EquipmentError(f"cannot start {program}: {error.strerror}; install OQC Station, "
                                 "or give its path as program=") from error
        self._status = self.command("status")

    def __enter__(self) -> Station:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Powers down in order, and lets go of the bench. A chamber keeps running."""
        if self._messages.closed:
            return
        try:
            self.command("quit")
        finally:
            self._end()

    def command(self, line: str) -> dict[str, Any]:
        """Runs any one line of the console, and returns its whole answer."""
        if _NOT_IN_A_LINE.search(line) or not re.match("[A-Za-z]", line):
            raise RefusedError(f"{line!r} is not one command; leave out line breaks, control "
                               "characters and comments")
        if self._messages.closed:
            raise EquipmentError("the console has ended; open a new Station")
        try:
            reply = self._exchange(line)
        except BaseException:
            # After Ctrl+C, say, this answer would be taken for the next command's.
            self._process.terminate()
            self._end()
            raise
        if not reply:
            message = self._end() or "the console ended without a word; see that the supply is off"
            refused = self._process.returncode == _EXIT_BAD_USAGE and not hasattr(self, "_status")
            raise (RefusedError if refused else EquipmentError)(message)

        answer: dict[str, Any] = json.loads(reply)
        if answer.get("quit") or answer.get("kind") == "stopped":
            self._end()
        if not answer["ok"]:
            raise _ERRORS_BY_KIND.get(answer["kind"], EquipmentError)(answer["error"])
        return answer

    def _exchange(self, line: str) -> bytes:
        assert self._process.stdin and self._process.stdout
        with contextlib.suppress(BrokenPipeError):
            self._process.stdin.write(line.encode() + b"\n")
            self._process.stdin.flush()
        return self._process.stdout.readline()

    def _end(self) -> str:
        """Waits for the console to end, and returns its last message."""
        if self._messages.closed:
            return ""
        self._process.communicate()
        with self._messages:
            self._messages.seek(0)
            text = "\n" + self._messages.read().decode(errors="replace")
        return text.rpartition("\noqc: ")[2].strip()

    def power_up(self) -> None:
        """Leaves the glass dark, with the profile's voltages and contrast."""
        self.command("power up")

    def power_down(self) -> None:
        self.command("power down")

    def sleep(self) -> None:
        """Puts the module to sleep; for a pause, see wait()."""
        self.command("sleep")

    def wake(self) -> None:
        self.command("wake")

    def show(self, picture: str | os.PathLike[str]) -> None:
        """Shows a pattern such as "all-on" or "lit=30", or a PNG file."""
        name = os.fspath(picture)
        self.command(f"show {os.path.abspath(name) if name.lower().endswith('.png') else name}")

    def contrast_limits(self) -> tuple[int, int]:
        """The lowest and the highest level."""
        return self._status["contrast"]["min"], self._status["contrast"]["max"]

    def set_contrast(self, level: int) -> None:
        self.command(f"contrast {level}")

    def voltage_limits(self, rail: str) -> tuple[float, float]:
        """The operating limits of a rail that can be set, such as "vcc"."""
        rails = self._status["rails"]
        if rail.lower() not in rails:
            raise RefusedError(f"the rail {rail!r} cannot be set here; use {', '.join(rails)}")
        return float(rails[rail.lower()]["min"]), float(rails[rail.lower()]["max"])

    def set_voltage(self, rail: str, volts: float) -> float:
        """Returns the voltage that is then measured."""
        return float(self.command(f"set {_word(rail)} {float(volts):.10g}")["value"])

    def send(self, *command_bytes: int) -> None:
        """Sends whole controller commands: send(0x81, 0x7F)."""
        self.command("send " + " ".join(f"{byte:02X}" for byte in command_bytes))

    def measure(self, quantity: str) -> float:
        """Measures "icc", "vcc", "luminance" and so on, as the module is now."""
        return float(self.command(f"measure {quantity}")["value"])

    def check_lines(self) -> SuspectLines:
        """Finds missing and shorted lines by their current. RefusedError if it cannot tell."""
        answer = self.command("check lines")
        return SuspectLines(answer["rows"], answer["columns"], answer["complete"], answer["note"])

    def steps(self) -> list[str]:
        return [step["name"] for step in self.command("steps")["steps"]]

    def step(self, name: str) -> StepResult:
        """Does a step of the profile. A reading out of its limits is a result, not an exception."""
        answer = self.command(f"step {name}")
        return StepResult(answer["status"], float(answer["value"]) if "value" in answer else None,
                          answer.get("unit", ""), answer.get("note", ""))

    def wait(self, seconds: float) -> None:
        """Unlike time.sleep(), this does not count as leaving the module unattended."""
        self.command(f"wait {float(seconds)!r}s")

    def set_chamber(self, temperature: float, humidity: float | None = None) -> None:
        damp = "" if humidity is None else f" {float(humidity)!r}"
        self.command(f"chamber set {float(temperature)!r}{damp}")

    def wait_for_chamber(self, at_most_seconds: float) -> float:
        """Waits until the air is at the set point, and returns its temperature."""
        return float(self.command(f"chamber wait {float(at_most_seconds)!r}s")["temperature"])

    def stop_chamber(self) -> bool:
        """False if the station cannot stop it, and has only set it to room temperature."""
        return bool(self.command("chamber off")["stopped"])

    def start_run(self, name: str) -> None:
        """Starts the run that record() stores under, or goes on with it."""
        self.command(f"run {name}")

    def record(self, name: str, value: float, unit: str = "") -> None:
        """The value is on the disk when this returns."""
        self.command(f"record {_word(name)} {float(value)!r} {unit}")
