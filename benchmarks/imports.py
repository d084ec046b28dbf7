"""Time and memory of `layout import` on all the railways of Cologne, beside a bare pass over the same file.

Needs the folder of real stations in STATION_ABM_YARDS, and a system with `os.wait4`.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

TARGET_S, TARGET_MB = 60, 1024
RAIL_M = 1_543_361
# The least that any importer must do: find the rails, and measure them.
PEER = """import sys, osmium
rails = osmium.FileProcessor(sys.argv[1]).with_locations()
rails = rails.with_filter(osmium.filter.TagFilter(("railway", "rail")))
print(sum(osmium.geom.haversine_distance(way.nodes) for way in rails if way.is_way()))"""


def measured(*arguments: object) -> tuple[float, float, str]:
    """Seconds of CPU, the peak of memory in MB, and the output of a Python process."""
    with tempfile.TemporaryFile() as output:
        child = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=output)
        _, status, used = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode:
            raise SystemExit(f"{arguments} failed")
        output.seek(0)
        return (
            used.ru_utime + used.ru_stime,
            used.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10),
            output.read().decode(),
        )


def main() -> None:
    source = Path(os.environ["STATION_ABM_YARDS"]) / "cologne.osm.pbf"
    with tempfile.TemporaryDirectory() as folder:
        time_s, memory_mb, printed = measured(
            "-m", "station_abm", "layout", "import", source, "-o", Path(folder) / "cologne.yaml", "--json"
        )
    peer_s, peer_mb, _ = measured("-c", PEER, source)
    facts = json.loads(printed)
    print(f"imported {facts['track_length_m']:.0f} m of rail and {facts['turnouts']} turnouts")
    print(f"{time_s:.1f} s of CPU, ratio {time_s / peer_s:.1f}")
    print(f"{memory_mb:.0f} MB, ratio {memory_mb / peer_mb:.1f}")
    print(f"the peer, osmium alone: {peer_s:.1f} s, {peer_mb:.0f} MB")
    print(f"the target is {TARGET_S} s and {TARGET_MB} MB")
    raise SystemExit(
        time_s > TARGET_S or memory_mb > TARGET_MB or abs(facts["track_length_m"] / RAIL_M - 1) > 0.005
    )


if __name__ == "__main__":
    main()
