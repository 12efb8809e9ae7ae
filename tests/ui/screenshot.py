"""Regenerates the README's picture: a pattern check on the demo's module with a missing row.

    /usr/bin/python3 -B tests/ui/screenshot.py build docs/images/station.png
"""

import os
import sys
import tempfile
from pathlib import Path

from desktop import Station, private_desktop, wait_until
from PIL import ImageGrab

WIDTH, HEIGHT = 1366, 768
N_CHECKS = 9


def capture():
    return ImageGrab.grab(xdisplay=os.environ["DISPLAY"])


def capture_when_still():
    pictures = [capture()]

    def is_still():
        pictures.append(capture())
        return pictures[-1] == pictures[-2]

    wait_until(is_still, lambda: "the window to stop changing")
    return pictures[-1]


def reach_faulty_unit(station):
    station.take_focus()
    station.resize(WIDTH, HEIGHT)
    for serial in ("RB132-00417", "RB132-00262"):
        station.scan(serial)
        station.pass_checks(1, N_CHECKS)
        station.wait_for("PASS")
    station.scan("RB132-00538")
    station.pass_checks(1, 1)
    station.wait_for_check(2)


def main(build, output):
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.environ["PATH"] = f"{Path(build).resolve() / 'ui'}{os.pathsep}{os.environ['PATH']}"
        os.environ["XDG_CONFIG_HOME"] = folder
        with private_desktop(Path(folder), f"{WIDTH}x{HEIGHT}"):
            station = Station(Path(folder), "--demo")
            try:
                reach_faulty_unit(station)
                capture_when_still().save(output, optimize=True)
            finally:
                station.process.terminate()
                station.process.wait()


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
