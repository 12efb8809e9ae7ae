"""Prints the closing line of a CI run: count.py FAILED_CHECKS JUNIT_FILE..."""

import sys
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree


def classify(case: ElementTree.Element) -> str:
    tags = {child.tag for child in case}
    if tags & {"failure", "error"}:
        return "failed"
    return "skipped" if "skipped" in tags else "passed"


def main() -> int:
    counts: Counter[str] = Counter()
    for path in map(Path, sys.argv[2:]):
        if path.exists():
            counts.update(map(classify, ElementTree.parse(path).iter("testcase")))
    # A check that failed without a failing case, such as a lint or a crash, still counts.
    failed = max(counts["failed"], int(sys.argv[1]))
    skipped = f", {counts['skipped']} skipped" if counts["skipped"] else ""
    print(f"{counts['passed']} passed, {failed} failed{skipped}")
    return 1 if failed or not counts["passed"] else 0


if __name__ == "__main__":
    sys.exit(main())
