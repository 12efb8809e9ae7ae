"""Fixtures for the tests that run the programs, and TAP output so that Meson counts each case."""

import os
from pathlib import Path

import pytest

cases = 0


def pytest_collection_modifyitems(items):
    lines = Path(__file__).with_name("full-run-only.txt").read_text().splitlines()
    beginnings = tuple(line for line in lines if "::" in line and "OQC_TEST_THIN" in os.environ)
    for item in items:
        if f"{item.path.name}::{item.name}".startswith(beginnings):
            item.add_marker(pytest.mark.skip(reason="see tests/full-run-only.txt"))


def pytest_report_teststatus():
    """Keeps pytest's own progress out of the TAP stream."""
    return "", "", ""


def pytest_runtest_logreport(report):
    global cases
    if report.when != "call" and report.passed:
        return
    cases += 1
    name = report.nodeid.replace("#", "")
    if report.skipped:
        print(f"ok {cases} {name} # SKIP {report.longrepr[2]}", flush=True)
    elif report.passed:
        print(f"ok {cases} {name}", flush=True)
    else:
        print_comment(report.longreprtext + "\n" + report.capstdout + report.capstderr)
        print(f"not ok {cases} {name}", flush=True)


def pytest_collectreport(report):
    if report.failed:
        print_comment(report.longreprtext)


def pytest_unconfigure():
    print(f"1..{cases}", flush=True)


def print_comment(text):
    for line in text.splitlines():
        print("#", line)


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Puts the built programs on PATH, and keeps each test out of the user's files."""
    build = Path(os.environ["OQC_BUILD_DIR"])
    folders = [str(build / folder) for folder in ("app/cli", "hw/virtual", "ui")]
    monkeypatch.setenv("PATH", os.pathsep.join([*folders, os.environ["PATH"]]))
    monkeypatch.setenv("HOME", str(tmp_path))
    for name in ("CONFIG", "DATA", "CACHE", "STATE"):
        monkeypatch.setenv(f"XDG_{name}_HOME", str(tmp_path / name.lower()))
    for name in ("OQC_DB", "OQC_FIXTURE"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.chdir(tmp_path)
    return tmp_path
