"""One server: 50 stations each send 2,000 units, a day's work, and a new desk takes them all."""

import json
import os
import resource
import statistics
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from figures import figure, heading
from postgres import running_server
from programs import query, run

STATIONS = [f"line{number}" for number in range(1, 51)]
LOTS = 43
FILL = Path(os.environ["OQC_BUILD_DIR"], "tests/plant/oqc-fill")
QUERIES = {
    "yield by part and supplier": "SELECT part, supplier, avg((outcome = 'pass')::int)"
                                  " FROM oqc.qa_units WHERE counts GROUP BY 1, 2",
    "one serial number's readings": "SELECT * FROM oqc.qa_readings WHERE serial = 'line7-3-001'",
}


def timed(function, *arguments):
    start = time.perf_counter()
    result = function(*arguments)
    return time.perf_counter() - start, result


def sync(name):
    command = ["oqc", "--db", f"{name}.db", "sync", "--service", name, "--json"]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)


def send_all(server):
    """Stations that could read the others' records would each spend the time of a desk on that, on
    this one computer. So for now each sees only its own."""
    server.sql("ALTER TABLE oqc.senders ENABLE ROW LEVEL SECURITY;"
               "CREATE POLICY own ON oqc.senders USING (login = session_user)")
    with ThreadPoolExecutor(len(STATIONS)) as pool:
        seconds, results = timed(lambda: list(pool.map(sync, STATIONS)))
    server.sql("ALTER TABLE oqc.senders DISABLE ROW LEVEL SECURITY; ANALYZE")
    return seconds, sum(result["sent"] for result in results)


def main():
    heading(f"The plant: {len(STATIONS)} stations and their server, all on this computer")
    store_s = sum(timed(run, FILL, f"{name}.db", f"{name}-", LOTS)[0] for name in STATIONS)
    n_units = sum(query("SELECT count(*) FROM results", f"{name}.db")[0][0] for name in STATIONS)
    figure(f"Storing {n_units:,} units (baseline)", f"{store_s:.0f} s")

    with running_server(settings="") as server:
        server.set_up_plant([*STATIONS, "desk"])
        send_s, n_sent = send_all(server)
        figure("Sending, all stations at once",
               f"{send_s:.0f} s, {n_units / send_s:,.0f} units/s, {send_s / store_s:.1f} x storing")
        take_s, result = timed(sync, "desk")
        assert result["received"] == n_sent
        assert server.sql("SELECT count(*) FROM oqc.qa_units") == [[str(n_units)]]
        figure("A new desk takes them all",
               f"{take_s:.0f} s, {n_units / take_s:,.0f} units/s, {take_s / store_s:.1f} x storing")

        idle_s = statistics.median(timed(sync, "desk")[0] for _ in range(9))
        login_s = statistics.median(timed(server.sql, "SELECT 1", "desk")[0] for _ in range(9))
        figure("A sync with nothing new",
               f"{idle_s * 1000:.0f} ms, {idle_s / login_s:.1f} x a bare login with psql")
        for name, sql in QUERIES.items():
            figure(f"BI: {name}", f"{timed(server.sql, sql, 'bi')[0]:.2f} s")
        ((size,),) = server.sql("SELECT pg_database_size('plant')")
        figure("Disk for a unit", f"{int(size) / n_units / 1000:.1f} kB on the server, "
               f"{Path('desk.db').stat().st_size / n_units / 1000:.1f} kB at a station")
        peak_mb = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
        figure("Most memory of a station's program", f"{peak_mb:.0f} MB")
