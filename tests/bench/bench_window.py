"""The real window under Xvfb: how soon it is ready, how large it is, and whether it grows."""

import contextlib
import ctypes
import os
import select
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(1, str(Path(__file__).resolve().parents[1] / "ui"))

from bench_database import BUILD, get_database  # noqa: E402
from desktop import FAIL_KEY, PASS_KEY, PATIENCE_S, Station, private_desktop, xdotool  # noqa: E402
from figures import figure, heading  # noqa: E402
from programs import RB  # noqa: E402

MOST_MB = 200
N_STARTS = 5
TREND = "The trend of all of a part's units"
REST_S = 0.5
N_UNITS = int(os.environ.get("OQC_BENCH_UNITS", 5000))
LOT_SIZE, SAMPLE_SIZE = 2000, 125
# About 260 bytes a unit. Smaller leaks are for LeakSanitizer to find.
MOST_GROWTH_MB = 1
# The probe tells the waits apart by their lengths.
LOOK_MS, LAST_CALL_MS = "300", "450"
SETTINGS = {
    "oqc-station/cycle.ini": f"[cycle]\nlook-time = {LOOK_MS} ms\nsound = no\n",
    # One pattern in place of eight, as drawing without a GPU is most of the time.
    "oqc-station/modules/SHORT.ini": f"[module]\nformat = 1\npart = SHORT\nextends = {RB}\n"
                                     "[test]\nsteps = cosmetic ici icc all-on\n",
    # Or the window would never come to rest.
    "gtk-4.0/settings.ini": "[Settings]\ngtk-cursor-blink=0\n",
}


class Probe:
    """Hears what window-probe.c tells from within a program that is started `under` it."""

    def __init__(self):
        path = Path(tempfile.mkdtemp(dir=".")).resolve() / "probe"
        os.mkfifo(path)
        self.pipe = open(path, "r+b", buffering=0)
        self.under = ["env", f"OQC_PROBE={path}",
                      f"LD_PRELOAD={BUILD / 'tests/bench/liboqc-window-probe.so'}"]

    def wait_for(self, *wanted):
        deadline = time.monotonic() + PATIENCE_S
        while (left := deadline - time.monotonic()) > 0:
            if select.select([self.pipe], [], [], left)[0]:
                if (news := self.pipe.readline().decode().strip()) in wanted:
                    return news
        raise TimeoutError(f"the window told none of {wanted} within {PATIENCE_S} s")


class Keyboard:
    """As xdotool, but without a process for each key."""

    def __init__(self):
        self.x11, self.xtest = ctypes.CDLL("libX11.so.6"), ctypes.CDLL("libXtst.so.6")
        self.x11.XOpenDisplay.restype = ctypes.c_void_p
        self.display = ctypes.c_void_p(self.x11.XOpenDisplay(None))

    def press(self, *keys):
        for key in keys:
            symbol = ctypes.c_ulong(self.x11.XStringToKeysym(key.encode()))
            code = self.x11.XKeysymToKeycode(self.display, symbol) & 0xFF
            for is_down in (True, False):
                self.xtest.XTestFakeKeyEvent(self.display, code, is_down, ctypes.c_ulong(0))
        self.x11.XFlush(self.display)

    def close(self):
        self.x11.XCloseDisplay(self.display)


def read_mb(process, name="VmRSS"):
    status = Path(f"/proc/{process.pid}/status").read_text()
    return int(status.partition(f"{name}:")[2].split()[0]) / 1024


@contextlib.contextmanager
def running(process):
    with process:
        try:
            yield process
        finally:
            process.terminate()
            try:
                process.wait(PATIENCE_S)
            finally:
                process.kill()


def time_start(news, *command):
    """Returns the seconds until the probe has that news, and the MB then."""
    probe = Probe()
    start = time.perf_counter()
    with running(subprocess.Popen([*probe.under, *command])) as process:
        probe.wait_for(news)
        return time.perf_counter() - start, read_mb(process)


def measure_starts(large):
    station = ("ready", "oqc-station", "--fixture", "virtual", "--db")
    starts = {"An empty libadwaita window": ("painted", BUILD / "tests/bench/oqc-empty-window"),
              "Ready for input, with a new database": (*station, "new.db"),
              "Ready for input, with 1,000,000 units": (*station, large)}
    taken = {name: [] for name in starts}
    for _ in range(N_STARTS):
        for path in Path().glob("new.db*"):
            path.unlink()
        for name, start in starts.items():
            taken[name].append(time_start(*start))
    for name, pairs in taken.items():
        seconds, mb = map(statistics.median, zip(*pairs))
        figure(name, f"{seconds:.2f} s, {mb:.0f} MB",
               f"1 s, {MOST_MB} MB" if starts[name][0] == "ready" else None,
               seconds < 1 and mb < MOST_MB)


def read_processor_seconds(process):
    fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def time_work(process, action):
    """Returns the seconds from the action until the process last took processor time."""
    start = last_busy = time.perf_counter()
    taken = read_processor_seconds(process)
    action()
    while time.perf_counter() - last_busy < REST_S:
        assert last_busy - start < PATIENCE_S, f"the window is still busy after {PATIENCE_S} s"
        time.sleep(0.02)
        if (now := read_processor_seconds(process)) != taken:
            taken, last_busy = now, time.perf_counter()
    return last_busy - start


def time_review(large):
    """Returns {screen: (seconds, the most MB so far)}. Each is timed until the window has come to
    rest, and only then read."""
    station = Station(Path.cwd(), "--fixture", "virtual", "--db", large)
    taken = {}

    def time_screen(name, action, text):
        seconds = time_work(station.process, action)
        station.wait_for(text)
        taken[name] = seconds, read_mb(station.process, "VmHWM")

    def find(name):
        """By the mouse: pressed in any other way, a button first shows that for 0.25 s."""
        station.wait_for_state(name, "sensitive")
        box = station.find_box(name)
        xdotool("mousemove", "--window", station.window, str(int(box.x + box.width / 2)),
                str(int(box.y + box.height / 2)))
        return lambda: xdotool("click", "1")

    with running(station.process):
        station.take_focus()
        time_screen("The list of lots", find("Review"), "List more")
        time_screen("A search of all lots", lambda: station.type("lumen L123"), r"\d+ of \d+")
        # All of the database's units are of the day on which it was made.
        time_screen(TREND, find("Trends"), "Capability")
    return taken


def measure_review(large):
    """The first window may have to wait for the disk. The second finds the system's cache full."""
    first, second = time_review(large), time_review(large)
    for name, (seconds, mb) in second.items():
        figure(name, f"{seconds:.2f} s (at first {first[name][0]:.2f} s); at most {mb:.0f} MB",
               f"1 s, {MOST_MB} MB" if name == TREND else f"{MOST_MB} MB",
               mb < MOST_MB and (name != TREND or seconds < 1))


def inspect_unit(probe, keyboard, serial, failing_check=None):
    """Returns how many checks it had."""
    n_checks = 0
    keyboard.press(*serial, "Return")
    while probe.wait_for(LOOK_MS, LAST_CALL_MS) == LOOK_MS:
        n_checks += 1
        keyboard.press(*((FAIL_KEY, "F1", FAIL_KEY) if n_checks == failing_check else [PASS_KEY]))
    probe.wait_for(LOOK_MS)
    return n_checks


def inspect_lot(station, probe, keyboard, number):
    """Each unit is scanned, and the last gets a defect."""
    station.enter("Lot", f"L{number}")
    station.enter("Supplier", "Acme")
    station.type(f"{LOT_SIZE}\n")
    station.confirm_briefing()
    station.wait_for_state("Serial number", "focused")
    for sample in range(1, SAMPLE_SIZE):
        n_checks = inspect_unit(probe, keyboard, f"{number:03}{sample:03}")
    inspect_unit(probe, keyboard, f"{number:03}{SAMPLE_SIZE}", n_checks)
    # At rest, as a frame that is being drawn takes megabytes for a moment.
    time_work(station.process, lambda: station.press("ctrl+l"))


def measure_growth():
    n_lots, sizes = N_UNITS // SAMPLE_SIZE, []
    probe = Probe()
    station = Station(Path.cwd(), "--fixture", "virtual", "--module", "SHORT", under=probe.under)
    with running(station.process), contextlib.closing(Keyboard()) as keyboard:
        station.take_focus()
        station.sign_in()
        for number in range(n_lots):
            inspect_lot(station, probe, keyboard, number)
            sizes.append(read_mb(station.process))
            print(f"  lot {number + 1} of {n_lots}: {sizes[-1]:.1f} MB", file=sys.stderr)
        peak = read_mb(station.process, "VmHWM")
        seconds = read_processor_seconds(station.process)
    assert station.rows("SELECT outcome, count(DISTINCT serial) FROM qa_units GROUP BY 1") == [
        ("fail", n_lots), ("pass", n_lots * (SAMPLE_SIZE - 1))]
    warm = max(n_lots // 5, 1)
    figure(f"After {warm * SAMPLE_SIZE:,} units, and after {n_lots * SAMPLE_SIZE:,}",
           f"{sizes[warm - 1]:.1f} MB, {sizes[-1]:.1f} MB", f"at most {MOST_GROWTH_MB} MB more",
           sizes[-1] - sizes[warm - 1] <= MOST_GROWTH_MB)
    figure("The most meanwhile", f"{peak:.0f} MB", f"{MOST_MB} MB", peak < MOST_MB)
    figure("Processor time for each unit", f"{1000 * seconds / (n_lots * SAMPLE_SIZE):.0f} ms")


def write_settings():
    for name, text in SETTINGS.items():
        path = Path(os.environ["XDG_CONFIG_HOME"], name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)


def main():
    large = get_database("large")
    write_settings()
    heading("The window: resident memory (RSS), drawn by Cairo under Xvfb")
    # The benchmark's own folder may have too long a path for a socket.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        with private_desktop(Path(folder)):
            measure_starts(large)
            measure_review(large)
            measure_growth()
