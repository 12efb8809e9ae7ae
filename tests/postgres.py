"""A real PostgreSQL server of the tests' own, on loopback, with TLS and passwords."""

import os
import shutil
import socket
import tempfile
from contextlib import contextmanager
from pathlib import Path

from programs import NOBODY, find_faketime, run

PASSWORD = "s3cret-of-the-plant"


def find_free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def shift_clock(offset):
    """A prefix for a command."""
    return ("env", f"LD_PRELOAD={find_faketime()}", f"FAKETIME={offset}", "DONT_FAKE_MONOTONIC=1")


class Server:
    def __init__(self, folder, settings):
        self.folder = Path(folder)
        self.data = self.folder / "data"
        self.port = find_free_port()
        self.programs = max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
        self.programs = (self.programs or Path(shutil.which("initdb"))).parent
        # It refuses to run as root.
        self.user = {"cwd": folder}
        if os.geteuid() == 0:
            os.chown(folder, NOBODY, NOBODY)
            self.user.update(user=NOBODY, group=NOBODY, extra_groups=[])
        (self.folder / "password").write_text(PASSWORD)
        self.call("initdb", "--no-sync", "-U", "admin", "--pwfile", "password", "-E", "UTF8",
                  "--locale", "C", self.data)
        # Valid also for stations whose clocks are far out.
        run(*shift_clock("-999d"), "openssl", "req", "-x509", "-days", 1999, "-nodes", "-newkey",
            "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-subj", "/CN=127.0.0.1",
            "-keyout", self.data / "server.key", "-out", self.data / "server.crt", **self.user)
        (self.data / "pg_hba.conf").write_text("hostssl all all 127.0.0.1/32 scram-sha-256\n")
        (self.data / "postgresql.auto.conf").write_text(
            f"listen_addresses = '127.0.0.1'\nport = {self.port}\nunix_socket_directories = ''\n"
            f"ssl = on\n{settings}")

    def call(self, program, *arguments):
        return run(self.programs / program, *arguments, **self.user)

    def start(self):
        self.call("pg_ctl", "-D", self.data, "-l", self.folder / "log", "-w", "start")

    def stop(self):
        """As a power cut would."""
        self.call("pg_ctl", "-D", self.data, "-m", "immediate", "-w", "stop")

    def psql(self, user="admin", database="plant"):
        return [self.programs / "psql", "-XAtq", "-v", "ON_ERROR_STOP=1",
                f"host=127.0.0.1 port={self.port} user={user} dbname={database}"]

    def sql(self, text, user="admin", database="plant", status=0):
        """Returns the rows as lists of texts, or with a status the error."""
        result = run(*self.psql(user, database), input=text, status=status)
        return result.stderr if status else [row.split("|") for row in result.stdout.splitlines()]

    def write_services(self, users, port=None, host="127.0.0.1"):
        """In the home folder: a service named after each user."""
        Path.home().joinpath(".pg_service.conf").write_text("".join(
            f"[{user}]\nhost={host}\nport={port or self.port}\ndbname=plant\nuser={user}\n"
            f"sslmode=verify-full\nsslrootcert={self.data}/server.crt\n" for user in users))
        Path.home().joinpath(".pgpass").write_text(f"127.0.0.1:*:*:*:{PASSWORD}\n")
        Path.home().joinpath(".pgpass").chmod(0o600)

    def set_up_plant(self, stations):
        """An empty plant, in place of any before, and a login for each station and for `bi`."""
        self.write_services(["admin", *stations])
        self.sql("DROP DATABASE IF EXISTS plant WITH (FORCE); CREATE DATABASE plant",
                 database="postgres")
        run("oqc", "sync", "init", "--service", "admin")
        logins = {**dict.fromkeys(stations, "oqc_station"), "bi": "oqc_reader"}
        self.sql("".join(f"DROP ROLE IF EXISTS {name};"
                         f"CREATE ROLE {name} LOGIN PASSWORD '{PASSWORD}' IN ROLE {role};"
                         for name, role in logins.items()))


@contextmanager
def running_server(settings="fsync = off\n"):
    with tempfile.TemporaryDirectory() as folder:
        server = Server(folder, settings)
        server.start()
        try:
            yield server
        finally:
            if (server.data / "postmaster.pid").exists():
                server.stop()
