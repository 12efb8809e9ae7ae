"""The Chinese catalogues: whole, well formed, and in use during a unit."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from desktop import FAIL_KEY
from translated import TranslatedStation

CATALOGUES = Path(__file__).parents[2] / "ui/po"
LANGUAGES = (CATALOGUES / "LINGUAS").read_text().split()
ENGLISH_PHRASE = re.compile(r"\b[A-Za-z][a-z]+ [a-z]{2,}\b")


def run(*command):
    return subprocess.run(command, capture_output=True, encoding="utf-8")


@pytest.fixture(scope="module")
def template(tmp_path_factory):
    path = tmp_path_factory.mktemp("template") / "oqc-station.pot"
    subprocess.run([sys.executable, "-B", CATALOGUES / "extract.py", path], check=True)
    return path


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_text_is_translated_and_none_is_fuzzy(template, language):
    result = run("msgcmp", "--no-fuzzy-matching", CATALOGUES / f"{language}.po", template)
    assert result.returncode == 0, (
        f"{result.stderr}Run ui/po/extract.py, and fill in the empty entries of {language}.po.")


@pytest.mark.parametrize("language", LANGUAGES)
def test_no_translated_text_escapes_the_extraction(template, language):
    result = run("msgcmp", "--no-fuzzy-matching", "--use-untranslated", template,
                 CATALOGUES / f"{language}.po")
    assert result.returncode == 0, (
        f"{result.stderr}If these are still shown, make extract.py find them; else drop them.")
    assert "\n#~ " not in (CATALOGUES / f"{language}.po").read_text("utf-8"), (
        "If the entries with #~ are still shown, make extract.py find them; else drop them.")


@pytest.mark.parametrize("language", LANGUAGES)
def test_placeholders_match(template, language, tmp_path):
    # The template says which texts are formats: the catalogue's own flags may be stale.
    merged = tmp_path / "merged.po"
    subprocess.run(["msgmerge", "--quiet", "--no-fuzzy-matching", "--output-file", merged,
                    CATALOGUES / f"{language}.po", template], check=True)
    result = run("msgfmt", "--check", "--output-file", tmp_path / "merged.mo", merged)
    assert result.returncode == 0, result.stderr


def test_a_unit_is_inspected_in_chinese(start):
    def expect(*texts):
        station.wait_for(*texts)
        shown = super(TranslatedStation, station).read_widgets()
        assert shown and not list(filter(ENGLISH_PHRASE.search, shown))

    station = start("--demo", kind=TranslatedStation, language="zh_CN",
                    build=Path(os.environ["OQC_BUILD_DIR"]))
    station.scan()
    station.wait_for_check(1)
    expect("外观检查", "不点亮、不撕保护膜.*")
    station.pass_checks(1, 1)
    station.wait_for_check(2)
    expect("全亮", "通电中：禁止取出")
    station.press(FAIL_KEY, "F2")
    expect(".*缺线.*", "记录缺陷")
    station.press(FAIL_KEY)
    expect("已保存。请将模组隔离放置。", "已断电：可以取出")
    assert station.rows("SELECT outcome FROM results") == [("fail",)]
