"""A private X server and session bus, and the station's window as an operator meets it: keys go in
through X, and what the window says comes back through the accessibility bus."""

import contextlib
import os
import re
import sqlite3
import subprocess
import tempfile
import time
from pathlib import Path

from places import ask_box, get_box

PATIENCE_S = int(os.environ.get("OQC_TEST_PATIENCE_S", 60))

PASS_KEY, FAIL_KEY = "Right", "Left"
# GTK 4.18 rounds the box of a widget outwards, where its padding is no whole number of pixels.
ROUNDING_PX = 1


def wait_until(condition, describe):
    """Returns the first true value of condition(). describe() says what never came."""
    deadline = time.monotonic() + PATIENCE_S
    while True:
        asked = time.monotonic()
        if value := condition():
            return value
        assert asked < deadline, f"gave up waiting for {describe()}"
        # Reading the whole window is work for it too, so leave it as long for its own.
        time.sleep(max(0.02, min(time.monotonic() - asked, 0.3)))


def xdotool(*words):
    return subprocess.run(["xdotool", *words], check=True, capture_output=True, text=True).stdout


@contextlib.contextmanager
def server(command, **options):
    """Runs a server that prints its address when it is ready, and yields it and that address."""
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options) as process:
        try:
            address = process.stdout.readline().strip()
            assert address, f"{command[0]} did not start"
            yield process, address
        finally:
            process.terminate()


@contextlib.contextmanager
def x_server(size="1366x768", **options):
    """Yields a new X server's process, and the value of DISPLAY that leads to it."""
    with server(["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0",
                 f"{size}x24"], **options) as (process, number):
        yield process, f":{number}"


@contextlib.contextmanager
def private_desktop(folder, size="1366x768"):
    """Points this process and its children at a new desktop, which keeps its files in folder."""
    for name in ("WAYLAND_DISPLAY", "AT_SPI_BUS_ADDRESS", "XAUTHORITY", "NO_AT_BRIDGE", "GTK_A11Y",
                 "GTK_THEME", "GDK_SCALE"):
        os.environ.pop(name, None)
    os.environ.update(XDG_RUNTIME_DIR=str(folder), GDK_BACKEND="x11", GSK_RENDERER="cairo",
                      GSETTINGS_BACKEND="memory", GIO_USE_VFS="local", ADW_DISABLE_PORTAL="1",
                      GTK_IM_MODULE="simple", LC_ALL="C.UTF-8",
                      LSAN_OPTIONS=f"suppressions='{Path(__file__).with_name('leaks.supp')}'")
    # The desktop's services are not under test: a warning of theirs must not end them.
    services = {"HOME": str(folder), "G_DEBUG": ""}
    with contextlib.ExitStack() as stack:
        log = stack.enter_context(open(folder / "desktop.log", "w"))
        _, os.environ["DISPLAY"] = stack.enter_context(x_server(size, stderr=log))
        _, os.environ["DBUS_SESSION_BUS_ADDRESS"] = stack.enter_context(server(
            ["dbus-daemon", "--session", "--nofork", "--print-address=1"],
            stderr=log, env=os.environ | services))
        yield


class Station:
    """A running oqc-station, started through the command `under` if there is one.

    With --demo or --lot it is taken past its first briefing, unless it `stops_at_briefing`."""

    def __init__(self, folder, *arguments, under=(), stops_at_briefing=False):
        self.skips_briefing = not stops_at_briefing and bool({"--demo", "--lot"} & set(arguments))
        self.db = folder / "station.db"
        with tempfile.NamedTemporaryFile(dir=folder, suffix=".log", delete=False) as log:
            self.log = Path(log.name)
            self.process = subprocess.Popen([*under, "oqc-station", "--db", self.db, *arguments],
                                            stdout=log, stderr=log)

    def take_focus(self):
        """Does what a window manager would."""
        def find():
            self.check_alive()
            with contextlib.suppress(subprocess.CalledProcessError):
                return xdotool("search", "--onlyvisible", "--name", "^OQC Station$").split()

        self.window = wait_until(find, lambda: "the window")[0]
        self.pid = int(xdotool("getwindowpid", self.window))
        xdotool("windowfocus", "--sync", self.window)

    def resize(self, width, height):
        xdotool("windowsize", "--sync", self.window, str(width), str(height), "mousemove", "0", "0")

    def check_alive(self):
        assert self.process.poll() is None, f"the station ended: {self.log.read_text()}"

    def widgets(self):
        """Returns {name: [accessible]} for everything on the screen."""
        found = self.read_widgets()
        if self.skips_briefing and "Start inspecting" in found:
            self.skips_briefing = False
            self.confirm_briefing()
            return {}
        return found

    def read_widgets(self):
        # It joins the bus on import, so not before the desktop is there.
        import pyatspi
        from gi.repository import GLib

        def walk(node):
            if node is None:
                return
            found.setdefault(node.name, []).append(node)
            # Iterating over the node would ask for the count again with each child.
            for index in range(node.childCount):
                walk(node.getChildAtIndex(index))

        # This side of the bus warns when it finds a station that is still starting.
        GLib.log_set_always_fatal(GLib.LogLevelFlags.LEVEL_ERROR)
        self.check_alive()
        found = {}
        # A widget may go while it is being read; the caller looks again.
        with contextlib.suppress(GLib.Error, IndexError):
            for application in pyatspi.Registry.getDesktop(0):
                if application and application.get_process_id() == self.pid:
                    walk(application)
            return found
        return {}

    def wait_for(self, *patterns):
        """Waits until each regular expression matches a whole name. Returns all the names."""
        names = []

        def look():
            names[:] = self.widgets()
            return all(any(re.fullmatch(pattern, name, re.DOTALL) for name in names)
                       for pattern in patterns)

        wait_until(look, lambda: f"{patterns}; the window says {names}")
        return names

    def wait_for_state(self, name, state):
        """Waits until the widget has a state such as "focused", and returns it."""
        import pyatspi

        def look():
            wanted = getattr(pyatspi, f"STATE_{state.upper()}")
            return [widget for widget in self.widgets().get(name, [])
                    if widget.getRoleName() != "label" and widget.getState().contains(wanted)]

        return wait_until(look, lambda: f"{name} to be {state}; the window says "
                          f"{list(self.widgets())}")[0]

    def wait_until_in_view(self, *names):
        """Waits until a widget of each name lies within the window and all that scrolls in it."""
        def is_in_view(widget):
            box = ask_box(widget)
            while (widget := widget.parent).getRoleName() != "application":
                frame = ask_box(widget)
                if max(frame.y - box.y, box.y + box.height - frame.y - frame.height) > ROUNDING_PX:
                    return False
            return box.height > 0

        def find_hidden():
            widgets = self.widgets()
            return [name for name in names if not any(map(is_in_view, widgets.get(name, [])))]

        wait_until(lambda: not find_hidden(), lambda: f"{find_hidden()} to come into view")

    def find_box(self, name):
        """Returns where the first widget of that name is, once it has a place."""
        from gi.repository import GLib

        def look():
            # A widget may go while it is being measured.
            with contextlib.suppress(GLib.Error, AttributeError, IndexError):
                boxes = map(get_box, self.widgets().get(name, []))
                return next((box for box in boxes if box.width > 0), None)

        return wait_until(look, lambda: f"{name} among {list(self.widgets())}")

    def touch(self, name, window=None, button=1, across=0.5, down=0.5):
        """Clicks the first widget of that name, at these fractions of its width and height."""
        box = self.find_box(name)
        xdotool("mousemove", "--window", window or self.window,
                str(int(box.x + box.width * across)), str(int(box.y + box.height * down)),
                "click", str(button))

    def enter(self, field, text):
        """Waits for the focus to reach the field, and types the text and Enter."""
        self.wait_for_state(field, "focused")
        self.type(text + "\n")

    def click(self, name):
        self.wait_for_state(name, "sensitive").queryAction().doAction(0)

    def focus_dialog(self, title):
        """Does what a window manager would, for a window whose title matches."""
        def find():
            self.check_alive()
            with contextlib.suppress(subprocess.CalledProcessError):
                return xdotool("search", "--onlyvisible", "--name", title).split()

        window = wait_until(find, lambda: f"the dialog {title}")[0]
        xdotool("windowfocus", "--sync", window)
        return window

    def choose_file(self, title, path, button):
        """Gives a file dialog the path, or with None takes the one that it offers. Typed, a path
        would race with the dialog's own completion."""
        import pyatspi
        from gi.repository import GLib

        def is_in_dialog(widget):
            while widget.parent.getRoleName() != "application":
                widget = widget.parent
            return re.search(title, widget.name)

        def find_field():
            # The dialog takes no key until it has read a folder.
            self.press("ctrl+l")
            return [widget for widgets in self.widgets().values() for widget in widgets
                    if widget.getState().contains(pyatspi.STATE_FOCUSED)
                    and widget.getState().contains(pyatspi.STATE_EDITABLE) and is_in_dialog(widget)]

        def accept():
            # It takes the file only once it has looked it up. Enter, pressed once too often, would
            # go to the window behind.
            widgets = self.widgets()
            with contextlib.suppress(GLib.Error, NotImplementedError):
                for widget in widgets.get(button, []) + widgets.get(f"_{button} {button}", []):
                    if widget.getRole() == pyatspi.ROLE_PUSH_BUTTON:
                        widget.queryAction().doAction(0)
            return widgets and not any(re.search(title, name) for name in widgets)

        self.focus_dialog(title)
        field = wait_until(find_field, lambda: f"the field of the dialog {title}")[0]
        if path is not None:
            field.queryEditableText().setTextContents(str(path))
        wait_until(accept, lambda: f"the dialog {title} to go")
        xdotool("windowfocus", "--sync", self.window)

    def wait_until_gone(self, name):
        """Also takes the focus back from a dialog."""
        wait_until(lambda: (names := self.widgets()) and name not in names,
                   lambda: f"{name} to go; the window says {list(self.widgets())}")
        xdotool("windowfocus", "--sync", self.window)

    def sign(self, title, *answers):
        """Fills in the engineer's dialog from its first field on, and waits for it to close."""
        self.focus_dialog(title)
        self.wait_for("Cancel")
        self.type("\n".join(answers) + "\n")
        self.wait_until_gone("Cancel")

    def sign_in(self, operator="QA"):
        self.enter("Operator", operator)

    def draft_lot(self, name="L1", size=400, operator="QA", supplier=""):
        """From the sign-in to the form for a new lot, with the focus still on its size."""
        self.sign_in(operator)
        self.enter("Lot", name)
        self.enter("Supplier", supplier)
        self.type(str(size))

    def confirm_briefing(self):
        """Gives the room's conditions if they are asked for, and starts inspecting."""
        names = self.wait_for("Start inspecting", "The datasheet .*")
        if any(name.startswith(("Recorded: ", "The datasheet sets no")) for name in names):
            self.enter("Start inspecting", "")
        else:
            self.enter("Temperature", "23\n50")

    def open_lot(self, name="L1", size=400, operator="QA"):
        """From the sign-in to a new lot that is ready for unit 1."""
        self.draft_lot(name, size, operator)
        self.press("Return")
        self.confirm_briefing()
        self.wait_for_state("Serial number", "focused")

    def wait_for_check(self, number):
        import pyatspi

        def look():
            widgets = self.widgets()
            return any(name.startswith(f"Check {number} of ") for name in widgets) and any(
                widget.getRoleName() != "label"
                and widget.getState().contains(pyatspi.STATE_SENSITIVE)
                for widget in widgets.get("Pass", []))

        wait_until(look, lambda: f"check {number}; the window says {list(self.widgets())}")

    def pass_checks(self, first, last):
        for number in range(first, last + 1):
            self.wait_for_check(number)
            self.press(PASS_KEY)

    def scan(self, serial=""):
        self.wait_for_state("Serial number", "focused")
        self.type(serial + "\n")

    def press(self, *keys):
        xdotool("key", *keys)

    def type(self, text):
        # To xdotool only a carriage return is the Enter key.
        xdotool("type", "--delay", "2", "--", text.replace("\n", "\r"))

    def press_again(self, key):
        """Late enough not to be taken for a bounce."""
        xdotool("sleep", "0.16", "key", key)

    def fill(self, field, text):
        """Enters each line, with the pause before Enter that tells a person from a scanner."""
        self.wait_for_state(field, "focused")
        for line in text.split("\n"):
            self.type(line)
            xdotool("sleep", "0.06", "key", "Return")

    def type_slowly(self, text):
        """For characters that the keyboard lacks: xdotool lends each a key for a moment."""
        xdotool("type", "--delay", "200", "--", text.replace("\n", "\r"))

    def rows(self, query):
        with contextlib.closing(sqlite3.connect(self.db)) as db:
            return db.execute(query).fetchall()
