"""What 'meson install' installs works by itself, and debian/ keeps up with it."""

import json
import os
import re
import shlex
import shutil
from pathlib import Path

import pytest

from programs import TW, run

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ["OQC_BUILD_DIR"])
COMPLETE = r"""
source /usr/share/bash-completion/bash_completion
for script in "$0"/*; do source "$script"; done
while IFS= read -r COMP_LINE; do
  read -ra COMP_WORDS <<<"${COMP_LINE//=/ = }"
  [[ $COMP_LINE == *' ' ]] && COMP_WORDS+=('')
  COMP_CWORD=$((${#COMP_WORDS[@]} - 1)) COMP_POINT=${#COMP_LINE} COMPREPLY=()
  "_${COMP_WORDS[0]}" "${COMP_WORDS[0]}"
  echo "${COMPREPLY[*]}"
done
"""


def read_meson_info(kind):
    return json.loads((BUILD / "meson-info" / f"intro-{kind}.json").read_text())


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    # Through links, so as to keep the log of a real install, which 'ninja uninstall' needs.
    build, staged = tmp_path_factory.mktemp("build"), tmp_path_factory.mktemp("staged files")
    (build / "meson-logs").mkdir()
    for entry in BUILD.iterdir():
        if entry.name != "meson-logs":
            (build / entry.name).symlink_to(entry)
    run("meson", "install", "-C", build, "--no-rebuild", "--strip", "--destdir", staged)
    options = {option["name"]: option["value"] for option in read_meson_info("buildoptions")}
    return staged / options["prefix"].lstrip("/")


@pytest.fixture
def installed(prefix, home, monkeypatch):
    monkeypatch.setenv("PATH", f"{prefix}/bin:/usr/bin:/bin")
    assert shutil.which("oqc") == f"{prefix}/bin/oqc"


def list_commands():
    """From the tables in the source, since the page and the completion are made from --help."""
    tables = [table for path in (ROOT / "app/cli").glob("*.c") for table in
              re.findall(r"^const OqcCommand \w+\[\] = {$(.*?)^};", path.read_text(), re.M | re.S)]
    commands = re.findall(r'{ "([^"]+)",', "".join(tables))
    assert {"demo", "lot lift-hold", "stats xbar-r"} <= set(commands)
    return commands


def complete(prefix, *lines):
    output = run("bash", "-c", COMPLETE, prefix / "share/bash-completion/completions",
                 input="".join(f"{line}\n" for line in lines)).stdout
    return [sorted(shlex.split(line)) for line in output.splitlines()]


def read_page(prefix, program):
    result = run("groff", "-man", "-ww", "-Tutf8", "-P-cbou", "-rLL=300n",
                 prefix / f"share/man/man1/{program}.1")
    assert result.stderr == ""
    return result.stdout


def test_the_programs_work_from_another_folder(installed):
    run("oqc", "demo", "--lot", "A", "--lot-size", 2)
    run("oqc", "report", "A", "-o", "a.pdf")
    assert "TW-OL069S1" in run("pdftotext", "a.pdf", "-").stdout
    scan = run("oqc-bench", "--", "oqc", "fixture", "scan")
    assert "VIRTUAL" in scan.stdout and "cannot be preloaded" not in scan.stderr


def test_no_installed_file_names_the_checkout_or_the_build(prefix):
    folders = "|".join(re.escape(str(folder)) for folder in (ROOT, BUILD))
    names_one = re.compile(rf"(?<![\w.])({folders})[/\0]".encode())
    files = [path for path in prefix.rglob("*") if path.is_file()]
    assert prefix / "bin/oqc" in files
    assert [path for path in files if names_one.search(path.read_bytes())] == []
    assert "PATH)" not in run("readelf", "--dynamic", *(prefix / "bin").iterdir()).stdout
    libraries = run("ldd", prefix / "bin/oqc", prefix / "bin/oqc-bench").stdout
    assert "libftdi1" in libraries and "libgtk" not in libraries


def test_the_installed_manual_has_all_that_it_links_to(prefix):
    links = [page.parent / link for page in (prefix / "share/doc/oqc").rglob("*.md")
             for link in re.findall(r"\]\((?!http)([^)#]+)", page.read_text())]
    assert len(links) > 50 and [link for link in links if not link.exists()] == []


def test_the_man_pages_have_every_command_and_option(prefix, installed):
    page = read_page(prefix, "oqc")
    for name in list_commands():
        assert re.search(f"^ +oqc {name}( |$)", page, re.M), name
    assert "oqc lot hold LOT --operator NAME --reason TEXT\n" in page
    assert "-o, --output FILE\n" in page
    for program in {path.name for path in (prefix / "bin").iterdir()} - {"oqc"}:
        options = re.findall(r"^  (--[a-z-]+)", run(program, "--help").stdout, re.M)
        page = read_page(prefix, program)
        assert options and [name for name in options if f" {name}" not in page] == []


def test_every_command_is_completed(prefix):
    commands = list_commands()
    lines = [f"oqc {name[:-1]}" for name in commands] + [f"oqc {name} --js" for name in commands]
    expected = [name.split()[-1] for name in commands] + ["--json"] * len(commands)
    for line, word, offers in zip(lines, expected, complete(prefix, *lines), strict=True):
        assert word in offers, line


def test_values_are_completed_and_no_database_is_opened(prefix, installed, home):
    Path("lots.csv").touch()
    cases = {
        "oqc lot li": ["lift-hold", "list"],
        "oqc --db x.db lot sh": ["show"],
        "oqc lot show ": [],
        "oqc lot show A --f": [],
        "oqc lot import lot": ["lots.csv"],
        "oqc test --module TW": [TW],
        "oqc test --bus=sp": ["spi3", "spi4"],
        "oqc test --judge ": ["none", "prompt", "virtual"],
        "oqc test --fixture v": ["virtual"],
        "oqc test --serial ": [],
        "oqc report A -o lot": ["lots.csv"],
        "oqc-bench --adapter FT2": ["FT2232H", "FT232H"],
        "oqc-bench --powered -- oqc lot op": ["open"],
    }
    assert dict(zip(cases, complete(prefix, *cases))) == cases
    assert list(home.rglob("*.db")) == []


def test_debian_control_and_the_package_lists_agree():
    control = (ROOT / "debian/control").read_text()

    def named(field):
        values = ",".join(re.findall(rf"^{field}:(.*(?:\n .*)*)", control, re.M))
        return set(re.findall(r"(?:^|,)\s*([a-z][^\s,]+)", values))

    listed = {line for name in ("build", "package") for line in
              (ROOT / f"debian/packages-{name}").read_text().splitlines() if line[:1].isalnum()}
    implied = {"build-essential", "gcc", "libc6-dev", "debhelper"}
    assert named("Build-Depends") - listed == {"debhelper-compat"}
    assert listed - named("Build-Depends") - named("Depends") == implied, "add it to debian/control"


def test_the_packages_have_the_version_of_the_programs():
    version = read_meson_info("projectinfo")["version"]
    assert (ROOT / "debian/changelog").read_text().startswith(f"oqc-station ({version}) ")
    assert f'version = "{version}"' in (ROOT / "app/python/pyproject.toml").read_text()
