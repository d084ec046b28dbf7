"""Time and memory of `layout import`: on Cologne beside release 1, and on files over the limits.

Needs the folder of real stations in STATION_ABM_YARDS, and a system with `os.wait4` and `resource`.
"""

import gzip
import json
import os
import resource
import sqlite3
import struct
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from release_1 import ROOT, release_1

RAIL_M = 1_543_361
TRIES = 3
MEMORY_CAP_BYTES = 4 * 2**30
REFUSAL_S = 10
BAD_INPUT = 2  # the exit status


class Import(NamedTuple):
    """What one run of the command cost and gave."""

    cpu_s: float
    memory_mb: float
    status: int
    output: str


def cap_memory() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP_BYTES, MEMORY_CAP_BYTES))


def imported(checkout: Path, source: Path) -> Import:
    """Import a file in a process of its own."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as output:
        arguments = ["layout", "import", str(source), "-o", f"{folder}/layout.yaml", "--json"]
        child = subprocess.Popen(
            [sys.executable, "-m", "station_abm", *arguments],
            cwd=checkout,
            env=os.environ | {"PYTHONPATH": str(checkout)},
            stdout=output,
            stderr=subprocess.DEVNULL,
            preexec_fn=cap_memory,
        )
        _, status, used = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        memory_mb = used.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return Import(used.ru_utime + used.ru_stime, memory_mb, child.returncode, output.read().decode())


def geopackage(geometry: bytes, rows: int) -> bytes:
    with closing(sqlite3.connect(":memory:")) as database:
        database.executescript(
            "CREATE TABLE gpkg_spatial_ref_sys (srs_id, organization, organization_coordsys_id, definition);"
            "CREATE TABLE gpkg_geometry_columns (table_name, column_name, srs_id);"
            "INSERT INTO gpkg_geometry_columns VALUES ('track', 'geom', -1); CREATE TABLE track (geom);"
        )
        database.executemany("INSERT INTO track VALUES (?)", [[b"GP\0\1\0\0\0\0" + geometry]] * rows)
        return database.serialize()


def oversized() -> Iterator[tuple[str, bytes]]:
    """Files that are each within 50 MB, and over another limit."""
    yield "10 GB of gzip", gzip.compress(bytes(2**20)) * 10_000
    yield "GeoPackage, 600,000 lines", geopackage(struct.pack("<BII4d", 1, 2, 2, 0, 0, 9, 9), 600_000)
    yield (
        "GeoPackage, 3 million points",
        geopackage(struct.pack("<BII", 1, 2, 3 * 10**6) + bytes(48 * 10**6), 1),
    )
    circles = (
        struct.pack("<BII", 1, 8, 2_000_001)
        + struct.pack("<8d", 0, 0, 9, 9, 1, 0, 9, 9) * 500_000
        + bytes(16)
    )
    yield "GeoPackage, a million arcs", geopackage(circles, 1)
    elements = b"".join(b'<netElement id="e%d" length="9"/>' % number for number in range(10**6))
    yield "railML 3, a million elements", b"<railML><netElements>" + elements + b"</netElements></railML>"


def main() -> None:
    source = Path(os.environ["STATION_ABM_YARDS"]) / "cologne.osm.pbf"
    with release_1() as old_checkout:
        pairs = [(imported(old_checkout, source), imported(ROOT, source)) for _ in range(TRIES)]
    old = min(old for old, _ in pairs)
    new = min(new for _, new in pairs)
    facts = json.loads(new.output)
    print(f"Cologne: {facts['track_length_m']:.0f} m of rail and {facts['turnouts']} turnouts")
    print(f"{new.cpu_s:.1f} s of CPU, {new.cpu_s / old.cpu_s:.2f} of release 1's; the target is 1 at most")
    print(f"{new.memory_mb:.0f} MB, {new.memory_mb / old.memory_mb:.2f} of release 1's")
    has_missed = new.cpu_s > old.cpu_s or abs(facts["track_length_m"] / RAIL_M - 1) > 0.005
    with tempfile.TemporaryDirectory() as folder:
        for name, data in oversized():
            path = Path(folder) / "oversized"
            path.write_bytes(data)
            refusal = imported(ROOT, path)
            print(f"{name}: exit status {refusal.status} after {refusal.cpu_s:.1f} s")
            has_missed |= refusal.status != BAD_INPUT or refusal.cpu_s > REFUSAL_S
    raise SystemExit(has_missed)


if __name__ == "__main__":
    main()
