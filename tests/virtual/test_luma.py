"""luma.oled, which knows nothing of this project, draws on the virtual glass over pyftdi."""

import sys

from PIL import Image

import luma_client
from luma_client import COLOURS, draw_picture
from test_bench import bench, read_summary

AOC = ("--module", "AOC12896A0-1.27W", "--adapter", "FT4232H")


def draw(name, *options):
    """Returns the glass with each colour either on or off, and the violations' details."""
    bench("--powered", *options, "--png", "glass.png", "--summary", "summary.json", "--",
          sys.executable, "-B", luma_client.__file__, name)
    glass = Image.open("glass.png").convert("RGB").point(lambda level: 255 * (level > 40))
    return glass, [violation["detail"] for violation in read_summary()["violations"]]


def assert_same(glass, picture):
    assert glass.size == picture.size
    assert sum(a != b for a, b in zip(glass.getdata(), picture.getdata())) == 0


def test_ssd1306():
    glass, violations = draw("ssd1306", "--supply", "pump")
    assert_same(glass, draw_picture((96, 16), COLOURS[-2:]))
    assert violations == []


def test_ssd1327_is_turned_and_gets_a_short_grey_table():
    glass, violations = draw("ssd1327", "--module", "RGS15128128WR000", "--adapter", "FT2232H")
    assert_same(glass, draw_picture((128, 128), COLOURS[-2:]).rotate(180))
    # B8 swallows the seven bytes after its eight, which leaves the 08 of BC 08 as an opcode.
    assert len(violations) == 2
    assert "command B8 01 11" in violations[0] and "command 08:" in violations[1]


def test_ssd1351_scans_128_rows():
    glass, violations = draw("ssd1351", *AOC)
    assert_same(glass.crop((0, 0, 128, 64)),
                draw_picture((128, 96), COLOURS).crop((0, 32, 128, 96)))
    assert violations == []


def test_ssd1351_with_the_start_line_moved():
    glass, violations = draw("ssd1351_from_row_0", *AOC)
    assert_same(glass, draw_picture((128, 96), COLOURS))
    assert violations == []
