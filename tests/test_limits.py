"""The figures of docs/limits.md, from both sides. Every run has a cap on memory and on work."""

import functools
import io
import os
import resource
import shutil
import struct
import subprocess
import zlib
from pathlib import Path

import pytest
from PIL import Image

from programs import (THIN, TW, drop_triggers, oqc, outcomes, query, run, settings_path,
                      write_profile)

MIB = 1 << 20
CAP_MIB = 1024
CAP_CPU_S = 60
BENCH = ("--module", TW, "--fixture", "virtual")
OPEN = ("lot", "open", "L", "--module", TW, "--operator", "Ann")
CHECK = ("module", "check")
STATS = ("stats", "imr")
costly = pytest.mark.skipif(THIN, reason="input this large takes too long under the sanitizers")


@functools.cache
def is_sanitized():
    return "libasan" in run("ldd", shutil.which("oqc")).stdout


def capped(*arguments, **options):
    def cap():
        resource.setrlimit(resource.RLIMIT_CPU, (CAP_CPU_S, CAP_CPU_S))
        # ASan reserves terabytes of addresses, so it keeps the cap itself.
        if not is_sanitized():
            resource.setrlimit(resource.RLIMIT_AS, (CAP_MIB * MIB, CAP_MIB * MIB))

    asan = (f"{os.environ.get('ASAN_OPTIONS', '')}:quarantine_size_mb=16"
            f":hard_rss_limit_mb={2 * CAP_MIB}:max_allocation_size_mb={CAP_MIB}")
    return oqc(*arguments, preexec_fn=cap, env={**os.environ, "ASAN_OPTIONS": asan}, **options)


def refuses(words, *arguments, status=2, **options):
    message = capped(*arguments, status=status, **options).stderr
    assert words in message and len(message) < 20000


def write(text, name="f"):
    Path(name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return name


def profile(text):
    return write(f"[module]\npart = MINE\nextends = {TW}\n{text}")


def repeat(form, count):
    return "".join(form.format(i) for i in range(count))


def sparse(size):
    with open("f", "wb") as file:
        file.truncate(size)
    return "f"


READERS = {
    "profile": (1, CHECK),
    "fixture": (1, ("test", "--module", TW, "--fixture")),
    "lab tests": (1, ("lab", "start", "soak", *BENCH, "--file")),
    "script": (1, ("console", *BENCH)),
    "serials": (128, (*OPEN, "--serials")),
    "lots": (128, ("lot", "import")),
    "statistics": (128, STATS),
}


@pytest.mark.parametrize("reader", READERS)
def test_huge_and_endless_files(reader):
    mib, command = READERS[reader]
    refuses(f"larger than {mib} MiB", *command, sparse(1 << 30))
    if reader == "profile" or not THIN:
        refuses(f"larger than {mib} MiB", *command, "/dev/zero")


def test_file_size():
    room = MIB - Path(profile("")).stat().st_size
    capped(*CHECK, profile(("#" * 999 + "\n") * (room // 1000) + "\n" * (room % 1000)))
    refuses("larger than 1 MiB", *CHECK, profile("\n" * (room + 1)))
    refuses("larger than 128 MiB", *STATS, sparse(128 * MIB + 1))


@costly
def test_a_million_blank_lines():
    capped(*CHECK, profile("\n" * 1000000 + "notice = N"))


@costly
def test_a_table_of_full_size():
    row = "1," + "a" * 1021 + "\n"
    capped(*STATS, write("value," + "n" * 1017 + "\n" + row * (128 * 1024 - 1)))


def test_a_pipe_needs_a_writer_which_may_be_slow():
    os.mkfifo("unused")
    os.mkfifo("slow")
    with subprocess.Popen(["sh", "-c", "{ sleep 3; seq 5; } >slow"]):
        capped(*STATS, "slow")
    refuses("a pipe that no program opened within 2 s", *STATS, "unused")
    refuses("is empty", *STATS, "/dev/stdin")


@pytest.mark.parametrize("filler", ["\u00a0".encode() * 500, b"notice = " + b"1\xb0C" * 330])
def test_decoding_a_full_file_is_linear(filler):
    refuses("cannot read this line", *CHECK, write(b"?\n" + (filler + b"\n") * 1000))


def test_line_of_settings():
    capped(*CHECK, profile("notice = ".ljust(8192, "x")))
    refuses("f:4: the line is over 8192 bytes", *CHECK, profile("notice = ".ljust(8193, "x")))


def test_number_of_settings():
    keys = "[commands]\n# comment\n\n" + repeat("c{} = E3\n", 4996)
    refuses("c0 has no effect", *CHECK, profile(keys))
    refuses("over 5000 sections and keys", *CHECK, profile(keys + "more = E3"))


def test_a_dialect_has_the_same_limits():
    write("x" * 8193, settings_path("instruments/mine.ini"))
    refuses("mine.ini:1: the line is over 8192 bytes", "console", *BENCH)


@pytest.mark.parametrize("kind, most, keys", [
    ("step", 500, ""),
    ("defect", 1000, "title = T\nclass = minor\nstage = cosmetic\n"),
    ("class", 20, "aql = 1.0\n"),
], ids=["steps", "defects", "classes"])
def test_parts_of_a_profile(kind, most, keys):
    shipped = Path(__file__).parent.parent / f"sequences/modules/{TW}.ini"
    room = most - len({line.split()[1].rstrip("]") for line in shipped.read_text().splitlines()
                       if line.startswith(f"[{kind} ")})
    capped(*CHECK, profile(repeat(f"[{kind} x{{}}]\n{keys}", room)))
    refuses(f"past the {most} ", *CHECK, profile(repeat(f"[{kind} x{{}}]\n{keys}", room + 1)))


def test_repeats_in_a_list_do_not_multiply_the_work():
    capped(*CHECK, profile(f"buses = {'i2c ' * 2000}\nsupplies = {'external pump ' * 500}"))


def test_depth_of_extends():
    write_profile("", "P1")
    for i in range(2, 9):
        write_profile("", f"P{i}", extends=f"P{i - 1}")
    capped("plan", "--lot-size", 100, "--module", "P7")
    refuses("over 8 files", "plan", "--lot-size", 100, "--module", "P8")


def test_a_stored_profile_is_past_the_limits_of_files():
    oqc(*OPEN, "--size", 100)
    drop_triggers()
    more = f"\n[module]\nnotice = {'x' * 9000}\n" + repeat("[step x{}]\n", 6000)
    query(f"UPDATE profiles SET text = text || '{more}'")
    assert "x" * 9000 in capped("report", "L", "--format", "json").stdout


def png(size=0, claimed=(96, 16)):
    file = io.BytesIO()
    Image.new("L", (96, 16)).save(file, "PNG")
    data = file.getvalue()
    header = b"IHDR" + struct.pack(">II", *claimed) + data[24:29]
    return (data[:12] + header + struct.pack(">I", zlib.crc32(header)) + data[33:]).ljust(size)


def test_pictures():
    def show(data):
        return "console", *BENCH, write(f"power up\nshow {write(data, 'a.png')}")

    capped(*show(png(MIB)))
    refuses("larger than 1 MiB", *show(png(MIB + 1)))
    refuses("is 60000x60000; make it 96x16", *show(png(claimed=(60000, 60000))))
    refuses("is 60000x60000; make it 96x16", *CHECK, profile("[step all-on]\npattern = a.png"))


@costly
def test_pictures_of_a_profile_in_all():
    def steps(count):
        names = [write(png(MIB), f"{i}.png") for i in range(count)]
        return profile(f"[test @external]\nsteps = {' '.join(names)}\n" + "".join(
            f"[step {name}]\nkind = pattern\ntitle = T\nlook-for = L\npattern = {name}\n"
            for name in names))

    capped(*CHECK, steps(16))
    refuses("over 16 MiB in all", *CHECK, steps(17))


def wide_row(length):
    return ("2" + ("," + "a" * 131071) * 8)[:length]


@pytest.mark.parametrize("most, words, make", [
    (131072, "f:3: there are over 131072 bytes in a cell", lambda n: f"value,b\n1\n2,{'a' * n}"),
    (MIB, "f:3: the line is over 1048576", lambda n: f"value{',b' * 8}\n1\n{wide_row(n)}"),
    (1024, "f:1: there are over 1024 columns",
     lambda n: ",".join(f"x{i + 1}" for i in range(n)) + "," * 16000 + ("\n" + "1," * n) * 2),
    (400, "is over 400 bytes long", lambda n: f"lot,value\n{'a' * n},1\nb,2"),
    (128, "is not a number", lambda n: f"value\n1\n2\n{'3.'.ljust(n, '0')}"),
], ids=["cell", "line", "columns", "name", "number"])
def test_table(most, words, make):
    capped(*STATS, write(make(most)))
    refuses(words, *STATS, write(make(most + 1)))


def test_an_open_quote_in_a_large_table_is_named():
    refuses("f:2: a quote", *STATS, write('value\n"1\n' + "2" * 2 * MIB))


def test_a_heap_of_accents_is_not_composed():
    heap = "a" + "\u0301\u0316" * 32000
    refuses("over 80 characters", *OPEN, "--size", 9, "--supplier", heap)
    refuses("no column is headed", "lot", "import", write((heap + ",") * 8 + f"\n{heap}" * 49))


@costly
@pytest.mark.parametrize("most, words, command, head, row", [
    (1999999, "over 2000000 rows", ("stats", "xbar-r", "--subgroup-size", 5), "value", "1"),
    (19999, "over 20000000 cells", STATS, "value" + ",b" * 999, "1" + "," * 999 + "a"),
    (2000, "over 2000000 values", ("stats", "xbar-r"),
     ",".join(f"x{i + 1}" for i in range(1000)), "1," * 1000),
    (100000, "over 100000 points", (*STATS, "--json"), "value", "1"),
], ids=["rows", "cells", "values", "json"])
def test_long_table(most, words, command, head, row):
    capped(*command, write(head + f"\n{row}" * most))
    refuses(words, *command, write(head + f"\n{row}" * (most + 1)))


def test_lots_in_a_list():
    command = ("lot", "import", "--operator", "Ann")
    refuses("f:2: there is no profile", *command, write("lot,part,size\n" + "L,?,9\n" * 5000))
    refuses("over 5000 lots", *command, write("lot,part,size\n" + "L,?,9\n" * 5001))


def test_names_reasons_and_counts():
    refuses("over 80 characters", *OPEN, "--size", 9, "--supplier", "王" * 81)
    refuses("to 2147483647", *OPEN, "--size", 2 ** 31)
    capped(*OPEN, "--size", 2 ** 31 - 1, "--supplier", "e\u0301" * 80)
    hold = ("lot", "hold", "L", "--operator", "Ann", "--reason")
    refuses("over 500 characters", *hold, "王" * 501)
    capped(*hold, "王" * 500)


def test_console_line():
    lines = "".join("status".ljust(length) + "\n" for length in (4096, 4097, 6))
    answers = capped("console", *BENCH, input=lines, status=2).stdout.splitlines()
    assert ['"ok":true' in answer for answer in answers] == [True, False, True]
    assert "over 4096 bytes" in answers[1]


def test_no_piece_of_a_cut_line_is_run():
    answers = capped("console", *BENCH, input="status\r" * 3000, status=2).stdout
    assert "over 4096 bytes" in answers and '"ok":true' not in answers


def test_a_script_of_nothing_but_mistakes():
    refuses("f:51: there are more mistakes", "console", *BENCH, write("x\n" * 20000))


def test_endless_input():
    with open("/dev/zero") as zero:
        endless = {"input": None, "stdin": zero}
        refuses("not ended after 16 MiB", "console", *BENCH, **endless)
        refuses("over 1024 bytes", "user", "add", "Eve", "--role", "engineer", **endless)
        refuses("over 4096 bytes", "test", *BENCH, "--judge", "prompt", status=4, **endless)
    assert outcomes() == ["aborted"]


def test_answer_at_a_prompt():
    test = ("test", *BENCH, "--judge", "prompt")
    capped(*test, input="p".ljust(4096) + "\np" * 20)
    refuses("over 4096 bytes", *test, input="p".ljust(4097) + "\np" * 20, status=4)
