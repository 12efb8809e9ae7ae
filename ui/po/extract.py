"""Collects every text that the window can show, and merges them into the catalogues here.

    python3 ui/po/extract.py            update zh_CN.po and zh_TW.po
    python3 ui/po/extract.py FILE.pot   only write the template"""

import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent

MARKS = ["_", "N_", "C_:1c,2", "NC_:1c,2", "oqc_plural:1,2"]
REFUSALS = ["oqc_app_refuse:2", "oqc_label_clean:2"]
FORMATS = ["_:1:pass-c-format", "N_:1:pass-c-format", "oqc_plural:1:pass-c-format",
           "oqc_plural:2:pass-c-format", "g_strdup_printf:1:c-format", "oqc_app_refuse:2:c-format",
           "g_string_append_printf:2:c-format", "oqc_label_printf:2:c-format"]
# The refusals that an operator can meet. Those of the command line's own folders stay out.
REFUSING = ["app/station/*.c", "app/model/**/*.c", "app/bench/*.c", "app/files/oqc-se*.c"]

PROFILE_KEYS = "description|notice|title|look-for|criteria|other|class"
# Tables of the words that are stored, and that the window passes through oqc_translate().
WORD_TABLES = ["app/quality/oqc-sampling.c", "app/quality/oqc-switching.c",
               "app/quality/oqc-tally.c", "app/station/oqc-event.c", "app/station/oqc-lot.c",
               "hw/fixture/oqc-module-spec.c", "sequences/oqc-run.c"]
WORD_TABLE = re.compile(r"const char \*const \w+\[\w*\] = \{(.*?)\};", re.DOTALL)
# Sentences that are stored in English, and translated only when they are shown.
STORED_SENTENCES = {
    "app/quality/oqc-sampling.c": r'"(100 % inspection|MIL[^"]*, single sampling)"',
    "app/station/oqc-history.c": r'"((?:Normal, as|Every unit) [^"%]*\.)"',
    "sequences/oqc-line-*.c": r'\[\] =\s+"(the [^"%]*)"',
    "sequences/oqc-runner-*.c": r'return g_strdup \("(the [^"%]*)"\)',
}


def find(*patterns: str) -> list[str]:
    return sorted(str(path.relative_to(ROOT)) for pattern in patterns
                  for path in ROOT.glob(pattern))


def list_data_texts() -> Iterator[tuple[str, str]]:
    """Yields each text that is data and not code, with a hint for the translator."""
    for name in find("sequences/modules/*.ini"):
        for key, text in re.findall(rf"^({PROFILE_KEYS}) *= *(.*\S)",
                                    (ROOT / name).read_text("utf-8"), re.MULTILINE):
            yield text, f"a module profile's {key}"
    for name in WORD_TABLES:
        for table in WORD_TABLE.findall((ROOT / name).read_text("utf-8")):
            for word in re.findall(r'"([a-z][a-z -]+)"', table):
                yield word, "a stored word"
    for names, pattern in STORED_SENTENCES.items():
        for name in find(names):
            for text in re.findall(pattern, (ROOT / name).read_text("utf-8")):
                yield text, "a stored reason"


def write_data_template(path: Path) -> None:
    entries = ['msgid ""\nmsgstr "Content-Type: text/plain; charset=UTF-8\\n"\n']
    for text, hint in dict(list_data_texts()).items():
        entries.append(f'#. {hint}\nmsgid {json.dumps(text, ensure_ascii=False)}\nmsgstr ""\n')
    path.write_text("\n".join(entries), "utf-8")


def xgettext(output: Path, keywords: list[str], files: Sequence[str | Path]) -> None:
    subprocess.run(["xgettext", "--from-code=UTF-8", "--add-comments=Translators", "--force-po",
                    "--add-location=file", "--package-name=oqc-station", "--output", output,
                    *(f"--keyword={keyword}" for keyword in keywords),
                    *(f"--flag={flag}" for flag in FORMATS), *files], cwd=ROOT, check=True)


def write_template(path: Path, scratch: Path) -> None:
    write_data_template(scratch / "data.pot")
    xgettext(scratch / "refusals.pot", MARKS + REFUSALS, find(*REFUSING))
    xgettext(path, MARKS, [*find("app/**/*.c", "ui/**/*.c", "ui/**/*.ui"),
                           scratch / "refusals.pot", scratch / "data.pot"])


def main(output: str | None = None) -> None:
    with tempfile.TemporaryDirectory() as folder:
        template = Path(output).resolve() if output else Path(folder) / "oqc-station.pot"
        write_template(template, Path(folder))
        for language in [] if output else (HERE / "LINGUAS").read_text().split():
            subprocess.run(["msgmerge", "--quiet", "--update", "--backup=none",
                            "--no-fuzzy-matching", HERE / f"{language}.po", template], check=True)


if __name__ == "__main__":
    if len(sys.argv) > 2 or sys.argv[-1].startswith("-"):
        sys.exit(__doc__)
    main(*sys.argv[1:])
