"""Asks a program for its --help, and reads its commands and options from that."""

import os
import re
import subprocess
from dataclasses import dataclass

OPTION = re.compile(r"^  (?:(-\w), )?(--[\w-]+)(?:=(\S+))? +(\S.*)$", re.MULTILINE)
COMMAND = re.compile(r"^  ([a-z][a-z-]*(?: [a-z][a-z-]*)*)(?: (\S+))?  +(\S.*)$", re.MULTILINE)


@dataclass(frozen=True)
class Option:
    short: str  # "-o", or empty
    name: str  # "--output"
    value: str  # "FILE", or empty for a flag
    text: str

    def list_choices(self) -> list[str]:
        """From a value such as external|pump, or from a text that begins "a, b (default) or c"."""
        if "|" in self.value:
            return self.value.split("|")
        listed = re.sub(r" \(.*?\)", "", self.text).split(";")[0].split(": ")[-1]
        is_list = re.fullmatch(r"[\w-]+(, [\w-]+)* or [\w-]+", listed)
        return re.split(", | or ", listed) if is_list else [self.value]


@dataclass(frozen=True)
class Command:
    name: str  # "lot open", or empty for a program that has no commands
    arguments: str
    summary: str
    options: list[Option]
    required: list[str]  # names of options


def ask_for_help(program: str, command: str) -> str:
    return subprocess.run([program, *command.split(), "--help"], stdout=subprocess.PIPE, check=True,
                          encoding="utf-8", env=os.environ | {"LC_ALL": "C.UTF-8"}).stdout


def read_command(program: str, name: str = "", arguments: str = "", summary: str = "") -> Command:
    text = ask_for_help(program, name)
    required = re.search(r"^Required: (.*)", text, re.MULTILINE)
    return Command(name, arguments, summary, [Option(*row) for row in OPTION.findall(text)],
                   required[1].split(", ") if required else [])


def read_commands(program: str) -> list[Command]:
    rows = COMMAND.findall(ask_for_help(program, "").partition("\n\n")[2])
    return [read_command(program, *row) for row in rows] or [read_command(program)]
