"""Includes point one way, and each layer keeps to its own libraries."""

import re
import shutil
from pathlib import Path

from programs import run

ROOT = Path(__file__).parent.parent

# The first prefix that a file's path has decides what it may include.
MAY_INCLUDE = {
    "pattern-library/": ["pattern-library/"],
    "hw/virtual/": ["hw/virtual/", "hw/host/oqc-host.h", "hw/oqc-hw-error.h",
                    "pattern-library/oqc-frame.h"],
    "hw/": ["hw/(?!virtual/)", "pattern-library/"],
    "sequences/": ["sequences/", "hw/(?!virtual/)", "pattern-library/"],
    "db/": ["db/"],
    "app/": ["app/", "db/", "sequences/", "hw/", "pattern-library/"],
    "ui/": ["ui/", "app/(?!cli/)", "sequences/", "pattern-library/"],
}
# A header that only some folders may include.
ONLY_IN = {
    r"sqlite3\.h": "db/",
    r"libpq": "db/sync/",
    r"^(libusb|ftdi|libserialport)\.h": "hw/host/",
    r"^modbus\.h": "hw/chamber/",
    r"umockdev": "hw/virtual/",
    r"gtk/|adwaita": "ui/",
    r"oqc-(rig|rail|supply|meter)\.h": "hw/(fixture|instrument)/",
}


def includes():
    for layer in ("app", "db", "hw", "pattern-library", "sequences", "ui"):
        for path in (ROOT / layer).rglob("*.[ch]"):
            for bracket, header in re.findall(r'^#include ([<"])(.+)[>"]', path.read_text(), re.M):
                yield str(path.relative_to(ROOT)), bracket == '"', header


def test_includes_point_one_way():
    own = [(path, header) for path, is_own, header in includes() if is_own]
    assert len(own) > 100
    for path, header in own:
        allowed = next(rules for prefix, rules in MAY_INCLUDE.items() if path.startswith(prefix))
        assert any(re.match(rule, header) for rule in allowed), f"{path} includes {header}"


def test_libraries_stay_in_their_layer():
    for pattern, folder in ONLY_IN.items():
        users = [path for path, _, header in includes() if re.search(pattern, header)]
        assert users and [path for path in users if not re.match(folder, path)] == []


def test_the_command_line_links_no_gtk_and_no_umockdev():
    libraries = run("ldd", shutil.which("oqc")).stdout
    assert "libftdi1" in libraries and "libusb-1.0" in libraries
    assert "libgtk" not in libraries and "umockdev" not in libraries
