"""Runs the benchmarks that are named, or all. docs/performance.md gives their methods."""

import importlib
import os
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.insert(1, str(HERE.parent))

import figures  # noqa: E402

PARTS = ["frames", "units", "lines", "database", "window", "plant"]


def set_up_home(folder):
    """As the tests have it: the built programs on PATH, and none of the user's files."""
    build = Path(os.environ["OQC_BUILD_DIR"])
    programs = [str(build / part) for part in ("app/cli", "hw/virtual", "ui")]
    os.environ["PATH"] = os.pathsep.join([*programs, os.environ["PATH"]])
    os.environ["HOME"] = folder
    for name in [name for name in os.environ if name.startswith(("XDG_", "PG"))]:
        del os.environ[name]
    os.environ["XDG_CONFIG_HOME"] = f"{folder}/config"
    for name in ("OQC_DB", "OQC_FIXTURE"):
        os.environ.pop(name, None)
    os.chdir(folder)


def run_part(name):
    """Returns the targets that it has missed."""
    # Beside the build, as /tmp may be memory, where a commit costs nothing.
    with tempfile.TemporaryDirectory(dir=os.environ["OQC_BUILD_DIR"]) as folder:
        set_up_home(folder)
        importlib.import_module(f"bench_{name}").main()
    return figures.missed


def main(names):
    if not set(names) <= set(PARTS):
        print(f"run bench: the benchmarks are {', '.join(PARTS)}; name some, or none for all",
              file=sys.stderr)
        return 2
    missed = []
    for name in names or PARTS:
        # A process for each, so that none finds another's programs in its peak of memory.
        with ProcessPoolExecutor(1) as pool:
            missed += pool.submit(run_part, name).result()
    print(f"\nTargets missed: {'; '.join(missed)}" if missed else "\nNo target was missed.")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
