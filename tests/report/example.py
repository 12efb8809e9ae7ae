"""A lot with a history, for the tests and for the manual's picture. To regenerate that:

    PYTHONPATH=tests /usr/bin/python3 -B tests/report/example.py build docs/images/report.png"""

import os
import sys
import tempfile
from pathlib import Path

from PIL import Image

from programs import TW, oqc, run

VIRTUAL = ("--fixture", "virtual", "--judge", "virtual")


def decide(*arguments, engineer, reason):
    oqc(*arguments, "--engineer", engineer, "--reason", reason, input="long enough\n")


def make_conceded_lot(lot, engineer="QA engineer", operator="Line 2", supplier="Panel plant 1"):
    """Rejected, reopened by a void, rejected again, and then released by concession."""
    oqc("user", "add", engineer, "--role", "engineer", input="long enough\n" * 2)
    oqc("lot", "open", lot, "--module", TW, "--size", 60, "--operator", operator, "--seed", 1,
        "--supplier", supplier, "--temperature", 23, "--humidity", 55, "--fixture", "virtual")
    decide("calibration", "set", "VIRTUAL-34461A", "--due", "2020-06-30", engineer=engineer,
           reason="From its certificate")
    decide("waive", lot, "--instrument", "VIRTUAL-34461A", engineer=engineer,
           reason="Checked against the reference meter")
    decide("waive", lot, "--step", "white-y", engineer=engineer, reason="Agreed with the customer")
    oqc("inspect", lot, *VIRTUAL, "--fault", "3:no-display", status=1)
    decide("void", lot, "--unit", 3, engineer=engineer, reason="The flex was not latched")
    oqc("inspect", lot, *VIRTUAL, "--fault", "18:icc=15.4", status=1)
    decide("lot", "concede", lot, engineer=engineer, reason="The customer accepts up to 16 mA")


def main(build, picture):
    os.environ["PATH"] = f"{build}/app/cli:{os.environ['PATH']}"
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_CONFIG_HOME"] = folder
        os.chdir(folder)
        make_conceded_lot("2612-A")
        oqc("report", "2612-A", "-o", "r.pdf")
        run("pdftoppm", "-png", "-r", 80, "-singlefile", "r.pdf", picture.with_suffix(""))
        with Image.open(picture) as page:
            page.quantize(48, Image.Quantize.FASTOCTREE).save(picture, optimize=True)


if __name__ == "__main__":
    main(*(Path(argument).resolve() for argument in sys.argv[1:]))
