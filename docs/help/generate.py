"""Fills in the templates of a program's man page and its Bash completion."""

import argparse
import os
import re
import shlex
import time
from pathlib import Path

from program_help import Command, Option, read_commands


def roff(text: str) -> str:
    """A minus is escaped, so that an option can be searched for and pasted."""
    text = text.replace("\\", r"\e").replace("-", r"\-").replace("'", r"\(aq")
    return "".join(c if c.isascii() else rf"\[u{ord(c):04X}]" for c in text)


def spell(option: Option) -> str:
    return rf"\fB{roff(option.name)}\fR" + (rf" \fI{roff(option.value)}\fR" if option.value else "")


def describe_options(options: list[Option]) -> list[str]:
    lines = []
    for option in options:
        short = rf"\fB{roff(option.short)}\fR, " if option.short else ""
        lines += [".TP", short + spell(option), rf"\&{roff(option.text)}."]
    return lines


def describe_command(program: str, command: Command, common: list[Option]) -> list[str]:
    own = [option for option in command.options if option not in common]
    usage = [rf"\fB{roff(program)} {roff(command.name)}\fR"]
    usage += [rf"\fI{roff(command.arguments)}\fR"] if command.arguments else []
    usage += [spell(option) for option in own if option.name in command.required]
    lines = [".TP 4", " ".join(usage), rf"\&{roff(command.summary)}."]
    return lines + ([".RS", *describe_options(own), ".RE"] if own else [])


def list_words(command: Command) -> str:
    """Such as: =FILE --json --supply=external|pump"""
    words = ["=FILE"] if re.search("FILE|SCRIPT", command.arguments) else []
    for option in command.options:
        value = "=" + "|".join(option.list_choices()) if option.value else ""
        words += [name + value for name in (option.short, option.name) if name]
    return " ".join(words)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("program", "page_template", "completion_template", "page", "completion"):
        parser.add_argument(name, type=Path)
    for name in ("--version", "--datadir"):
        parser.add_argument(name, required=True)
    given = parser.parse_args()

    program = given.program.name
    commands = read_commands(str(given.program.absolute()))
    common = [option for option in commands[0].options
              if all(option in command.options for command in commands)]
    made = time.gmtime(float(os.environ.get("SOURCE_DATE_EPOCH", time.time())))
    table = {command.name: list_words(command) for command in commands}
    table.setdefault("", list_words(Command("", "", "", common, [])))
    fields: dict[str, str] = {
        "PROGRAM": program,
        "VERSION": given.version,
        "DATE": time.strftime("%Y-%m-%d", made),
        "DATADIR": roff(given.datadir),
        "OPTIONS": "\n".join(describe_options(common)),
        "COMMANDS": "\n".join(line for command in commands
                              for line in describe_command(program, command, common)),
        "TABLE": "\n".join(f"    [{shlex.quote(f'{program} {name}'.strip())}]={shlex.quote(words)}"
                           for name, words in table.items()),
    }
    for template, output in ((given.page_template, given.page),
                             (given.completion_template, given.completion)):
        output.write_text(re.sub("@([A-Z]+)@", lambda field: fields[field[1]],
                                 template.read_text("utf-8")), "utf-8")


if __name__ == "__main__":
    main()
