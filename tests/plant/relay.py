"""A network between a station and its server that fails after so many bytes."""

import select
import socket
import subprocess


def sync_until(server, station, n_bytes, mishap, in_reply=False):
    """After n_bytes, calls mishap(process) in place of passing on more, and hangs up. With in_reply
    it waits for the server's next answer to do so. Returns the sync's exit status."""
    passed = 0
    with socket.create_server(("127.0.0.1", 0)) as door:
        server.write_services([station.name], port=door.getsockname()[1])
        process = subprocess.Popen(
            ["oqc", "--db", station.db, "sync", "--service", station.name, "--simulated"],
            stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        door.settimeout(120)
        with door.accept()[0] as near, socket.create_connection(("127.0.0.1", server.port)) as far:
            while True:
                source = select.select([near, far], [], [], 120)[0][0]
                data = source.recv(1 << 16)
                if not data:
                    break
                if passed + len(data) > n_bytes and (source is far or not in_reply):
                    mishap(process)
                    break
                passed += len(data)
                (far if source is near else near).sendall(data)
    server.write_services(["admin", *"abc"])
    return process.wait(120)
