"""What an earlier release stored opens whole. Each database in released/ was made by that release,
with a decided lot DONE, an open lot OPEN and an engineer, and from schema 2 a lab run PAUSED;
from schema 5, DONE lists its serial numbers. Beside it is its report of DONE."""

import gzip
import json
import os
from pathlib import Path

import pytest

from programs import (NOBODY, TW, assert_safe, bench, oqc, oqc_json, ordinary_user, query, run,
                      settings_path)

RELEASED = Path(__file__).with_name("released")
SCHEMAS = [1, 2, 4, 5]


def unpack(name):
    return gzip.decompress((RELEASED / f"{name}.gz").read_bytes())


def assert_has(now, then):
    if isinstance(then, dict):
        for key in then.keys() - {"generated_at"}:
            assert_has(now[key], then[key])
    elif isinstance(then, list):
        for pair in zip(now, then, strict=True):
            assert_has(*pair)
    else:
        assert now == then


@pytest.mark.parametrize("schema", SCHEMAS)
def test_it_is_backed_up_migrated_and_goes_on(schema):
    Path("t.db").write_bytes(unpack(f"schema-{schema}.db"))
    Path("t.db").chmod(0o600)
    assert_has(oqc_json("report", "DONE"), json.loads(unpack(f"schema-{schema}.json")))
    assert query("SELECT count(*) FROM lot_packs") == [(1,)]
    ((n_units,),) = query("SELECT sum(counts) FROM qa_units")
    assert oqc_json("trend", "--simulated")["units"] == n_units
    assert oqc_json("severity", "show")["standings"]
    assert oqc_json("calibration", "list")["instruments"]
    oqc("inspect", "OPEN", "--fixture", "virtual")
    oqc("lab", "start", "esd", "--module", "RGS15128128WR000", "--fixture", "virtual")
    oqc("lot", "hold", "DONE", "--operator", "operator", "--reason", "test")
    oqc("lot", "lift-hold", "DONE", "--engineer", "engineer", "--reason", "test",
        input="correct horse\n")
    if schema >= 2:
        oqc("lab", "resume", "PAUSED")
    oqc("db", "verify")
    if query("PRAGMA user_version") == [(schema,)]:
        return

    (backup,) = Path().glob(f"t.db.v{schema}-*.bak")
    assert backup.stat().st_mode & 0o777 == 0o600
    sql = "SELECT user_version, count(*) FROM pragma_user_version, lots"
    assert query(sql, backup) == [(schema, 2)]


@pytest.mark.parametrize("schema", SCHEMAS)
def test_a_read_only_one_is_read_and_left_as_it_is(schema):
    with ordinary_user() as options:
        path = Path(options["cwd"], "t.db")
        path.write_bytes(unpack(f"schema-{schema}.db"))
        if os.geteuid() == 0:
            os.chown(path, NOBODY, NOBODY)
        path.chmod(0o444)
        report = json.loads(oqc("report", "DONE", "--json", **options).stdout)
        assert_has(report, json.loads(unpack(f"schema-{schema}.json")))
        assert "readonly" in run("oqc", "demo", "--db", path, status=3, **options).stderr
        assert path.read_bytes() == unpack(f"schema-{schema}.db")


def test_a_profile_and_a_fixture_file_still_serve():
    settings_path("modules/MINE.ini").write_bytes((RELEASED / "profile-1.ini").read_bytes())
    oqc("lab", "start", "warm-day", "--module", "MINE", "--fixture", "virtual")
    run(*bench(TW, "--fault", "icc=13"), "oqc", "test", "--module", "MINE", "--judge", "none",
        "--fixture", RELEASED / "fixture-1.ini", status=1)
    assert_safe()
