"""The same work on databases of 100,000 and of 1,000,000 units."""

import datetime
import os
import statistics
import subprocess
import time
from pathlib import Path

from figures import figure, heading
from programs import TW, query, run

BUILD = Path(os.environ["OQC_BUILD_DIR"])
# They take minutes to make, and are kept for the next run.
KEPT = BUILD / "bench-data"
LOTS = {"small": 2_120, "large": 21_200}
GROWTH = {
    "save": "Saving a unit",
    "open": "Opening a lot, with its switching history",
    "serial": "Finding a serial number",
    "part-of-serial": "Finding a part of one",
    "absent-serial": "Finding that one is not there",
    "start-of-all": "Finding the latest of all that begin alike",
    "first-page": "The first page of 100 lots",
    "page": "A later page",
    "report": "One lot's report, with its chain checked",
}


def get_database(name):
    path = KEPT / f"{name}.db"
    if not path.exists():
        print(f"Making {path} ...", flush=True)
        KEPT.mkdir(exist_ok=True)
        subprocess.run([BUILD / "tests/plant/oqc-fill", "new.db", "L", str(LOTS[name])], check=True)
        Path("new.db").rename(path)
    # Into the system's cache, where the smaller would otherwise be alone.
    subprocess.run(["cat", path], stdout=subprocess.DEVNULL, check=True)
    return path


def measure(*command):
    """Returns the seconds, and the most memory in MB."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    peak = 0
    # The kernel's figure for a child includes what it had before exec, which is Python's.
    while process.poll() is None:
        status = Path(f"/proc/{process.pid}/status").read_text().partition("VmHWM:")[2]
        peak = int(status.split()[0]) if status else peak
        time.sleep(0.005)
    assert process.returncode == 0
    return time.perf_counter() - start, peak / 1024


def compare(name, small_us, large_us, most=None):
    ratio = large_us / small_us
    figure(name, f"{small_us / 1000:.2f} ms, {large_us / 1000:.2f} ms: {ratio:.2f} x",
           most and f"at most {most} x", most and ratio <= most)


def main():
    small, large = paths = [get_database(name) for name in LOTS]
    counts = [query("SELECT count(*) FROM attempts", path)[0][0] for path in paths]
    heading(f"The database: {counts[0]:,} units, and {counts[1]:,}")
    output = subprocess.run([BUILD / "tests/bench/oqc-time-database", small, large], check=True,
                            stdout=subprocess.PIPE, text=True).stdout
    times = {task: list(map(int, pair)) for task, *pair in map(str.split, output.splitlines())}
    for task, name in GROWTH.items():
        compare(name, *times[task], 1.5)
    compare("An ending, which more units of the larger have", *times["end-of-serial"])
    compare("A search before anything is indexed", *times["unindexed"])
    compare("Indexing all serial numbers", *times["index"])
    compare("  one turn of it", *times["index-turn"])

    print("On the larger, bare SQLite and then ours:")
    compare("  A unit's two commits", times["bare"][1], times["save"][1], 2)
    compare("  The commit of its result", times["bare-result"][1], times["save-result"][1], 2)
    compare("  Both, against one bare commit of all rows", times["bare-at-once"][1],
            times["save"][1])

    year_ago = datetime.date.today() - datetime.timedelta(days=365)
    trend = ("oqc", "--db", large, "trend", "--module", TW, "--from", str(year_ago))
    n_units = run(*trend, "--json").stdout.partition('"units" : ')[2].partition(",")[0]
    seconds = statistics.median(measure(*trend)[0] for _ in range(5))
    figure(f"A year's trend of a part, {int(n_units):,} units", f"{seconds:.2f} s", "under 1 s",
           seconds < 1)

    (_, less), (seconds, more) = (
        measure("oqc", "--db", path, "export", "readings", "--module", TW) for path in paths)
    figure("Exporting that part's readings", f"{less:.0f} MB, {more:.0f} MB (in {seconds:.0f} s)",
           "flat memory", more <= 1.1 * less)
