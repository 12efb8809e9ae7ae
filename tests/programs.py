"""Running the built programs, for the tests in Python."""

import json
import os
import shutil
import sqlite3
import subprocess
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path

TW = "TW-OL069S1"
RB = "RB132-2896GSWHG01"
RGS = "RGS15128128WR000"
AOC = "AOC12896A0-1.27W"
N042 = "N042-7240TSWPG01-H16"
VIRTUAL = ("--fixture", "virtual")
NOBODY = 65534
# CI has no time for every round of the sweeps.
THIN = "OQC_TEST_THIN" in os.environ


def run(*command, status=0, **options):
    options.setdefault("input", "")
    result = subprocess.run(
        list(map(str, command)), capture_output=True, encoding="utf-8", timeout=240, **options
    )
    assert result.returncode == status, result.stdout + result.stderr
    return result


def oqc(*arguments, **options):
    return run("oqc", "--db", "t.db", *arguments, **options)


def oqc_json(*arguments, **options):
    return json.loads(oqc(*arguments, "--json", **options).stdout)


def make_empty_database():
    """A command that only reads makes no file, but sets up one that is there."""
    Path("t.db").touch()
    oqc("lot", "list")


def start_oqc(*arguments, prefix=()):
    return subprocess.Popen(
        [*prefix, "oqc", "--db", "t.db", *arguments],
        stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8",
    )


def read_until(process, text):
    seen = ""
    while not seen.endswith(text):
        character = process.stderr.read(1)
        assert character, seen
        seen += character


def answer(process, text):
    process.stdin.write(text)
    process.stdin.flush()


def bench(module, *options):
    return ("oqc-bench", "--module", module, "--summary", "s.json", *options, "--")


def assert_safe():
    summary = json.loads(Path("s.json").read_text())
    assert (summary["violations"], summary["rails_on"]) == ([], [])
    assert summary["usb_transfers"] > 0


def query(sql, path="t.db"):
    with closing(sqlite3.connect(path)) as database, database:
        return database.execute(sql).fetchall()


def outcomes(path="t.db"):
    sql = "SELECT outcome FROM attempts a LEFT JOIN results ON attempt_id = id ORDER BY a.rowid"
    return [row[0] for row in query(sql, path)]


def drop_triggers():
    """Lets a test alter the records, as someone with an SQL shell could."""
    for name, in query("SELECT name FROM sqlite_schema WHERE type = 'trigger'"):
        query(f"DROP TRIGGER {name}")


def settings_path(name):
    """Where the user keeps that file of settings. Its folder is made."""
    path = Path(os.environ["XDG_CONFIG_HOME"], "oqc-station", name)
    path.parent.mkdir(parents=True, exist_ok=True)
    return path


def write_profile(text, part="MINE", extends=TW):
    settings_path(f"modules/{part}.ini").write_text(
        f"[module]\npart = {part}\nextends = {extends}\n{text}\n")


def find_faketime():
    return next(Path("/usr/lib").glob("*/faketime/libfaketimeMT.so.1"))


@contextmanager
def ordinary_user():
    """Yields options for run(): a folder and a user for whom permissions count, even under root."""
    with tempfile.TemporaryDirectory() as folder:
        for program in ("oqc", "oqc-bench"):
            shutil.copy(shutil.which(program), folder)
        shutil.copy(Path(shutil.which("oqc-bench")).with_name("liboqc-bench-preload.so"), folder)
        environment = {name: value for name, value in os.environ.items() if "XDG" not in name}
        environment.update(HOME=folder, PATH=f"{folder}:/usr/bin:/bin")
        options = {"cwd": folder, "env": environment}
        if os.geteuid() == 0:
            os.chown(folder, NOBODY, NOBODY)
            options.update(user=NOBODY, group=NOBODY, extra_groups=[])
        yield options
