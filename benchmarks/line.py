"""One line here and in SUMO: 175 km, 2 km blocks, 72 trains each way a day, 18 stops of two minutes.

SUMO is no dependency of the product. Install `eclipse-sumo` from PyPI anywhere, and let this find it through
SUMO_HOME, the PATH or its Python package. Times are CPU times.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

from station_abm.files.document import dump_document
from station_abm.files.source import Uploads
from station_abm.scenario import Draft, Run

LINE_M, BLOCK_M, PER_DAY, STOPS, STOP_S = 175_000, 2000, 72, 18, 120
LENGTH_M, SPEED_MS, ACCELERATION, BRAKING = 850, 60 / 3.6, 0.15, 0.4
STATIONS_M = [round(LINE_M * i / (STOPS + 1)) for i in range(STOPS + 2)]
DAY_S = 86_400


def ours(per_day: int, days: int) -> tuple[Run, float]:
    """From the files' text to the KPIs."""
    stations = [{"name": f"S{i}", "km": at_m / 1000, "tracks": 3} for i, at_m in enumerate(STATIONS_M)]
    for station in stations[1:-1]:
        station["stop_min"] = STOP_S / 60
    rates = {"acceleration_ms2": ACCELERATION, "braking_ms2": BRAKING}
    scenario = {
        "kind": "line",
        "layout": "line.yaml",
        "days": days,
        "categories": [{"name": "freight", "length_m": LENGTH_M, "speed_kmh": SPEED_MS * 3.6, **rates}],
        "traffic": {"down": per_day, "up": per_day},
    }
    files = {"s.yaml": scenario, "line.yaml": {"block_m": BLOCK_M, "stations": stations}}
    folder = Uploads({name: dump_document(data) for name, data in files.items()})
    start = time.process_time()
    run = Draft.read(folder.read("s.yaml")).prepared().run()
    return run, time.process_time() - start


def program(name: str) -> str:
    package = find_spec("sumo")
    homes = [os.environ.get("SUMO_HOME"), package and package.origin and Path(package.origin).parent]
    folders = [*(str(Path(home) / "bin") for home in homes if home), os.environ.get("PATH", "")]
    return shutil.which(name, path=os.pathsep.join(folders)) or sys.exit(f"No {name}.\n\n{__doc__}")


def call(folder: Path, name: str, options: str) -> float:
    before = os.times()
    subprocess.run([program(name), *options.split()], cwd=folder, check=True, capture_output=True)
    return sum(os.times()[2:4]) - sum(before[2:4])


def build_network(folder: Path) -> list[int]:
    """Two tracks with a rail signal every 2 km. A first edge holds the train that is about to start."""
    joints_m = [-1000, *range(0, LINE_M + BLOCK_M, BLOCK_M)]
    nodes, edges = [], []
    for way, sign in ("down", 1), ("up", -1):
        for i, at_m in enumerate(joints_m):
            kind = "rail_signal" if 0 < i < len(joints_m) - 1 else "dead_end"
            nodes.append(f'<node id="{way}{i}" x="{sign * at_m}" y="{sign * 50}" type="{kind}"/>')
        for i, (start_m, end_m) in enumerate(pairwise(joints_m)):
            ends = f'from="{way}{i}" to="{way}{i + 1}" length="{end_m - start_m}"'
            edges.append(f'<edge id="{way}{i}" {ends} speed="{SPEED_MS}" allow="rail"/>')
    (folder / "n.xml").write_text(f"<nodes>{''.join(nodes)}</nodes>", "ascii")
    (folder / "e.xml").write_text(f"<edges>{''.join(edges)}</edges>", "ascii")
    call(folder, "netconvert", "-n n.xml -e e.xml -o net.xml --no-internal-links --precision 4")
    return joints_m


def sumo(folder: Path, joints_m: list[int], per_day: int, days: int) -> tuple[list[float], float]:
    """The running time of each train that arrived, and the CPU time."""
    lines = [
        f'<vType id="t" vClass="rail" carFollowModel="Krauss" sigma="0" speedDev="0" length="{LENGTH_M}" '
        f'accel="{ACCELERATION}" decel="{BRAKING}" maxSpeed="{SPEED_MS}"/>'
    ]
    for way in "down", "up":
        edges = " ".join(f"{way}{i}" for i in range(len(joints_m) - 1))
        stops = "".join(
            f'<stop lane="{way}{at_m // BLOCK_M + 1}_0" endPos="{at_m % BLOCK_M}" '
            f'duration="{STOP_S if at_m < LINE_M else 0}"/>'
            for at_m in STATIONS_M[1:]
        )
        lines.append(
            f'<flow id="{way}" type="t" begin="0" end="{days * DAY_S}" period="{DAY_S / per_day}" '
            f'departPos="999" departSpeed="0" arrivalPos="{LINE_M % BLOCK_M}">'
            f'<route edges="{edges}"/>{stops}</flow>'
        )
    (folder / "r.xml").write_text(f"<routes>{''.join(lines)}</routes>", "ascii")
    quiet = "--no-step-log --duration-log.disable --xml-validation never"
    cpu_s = call(
        folder,
        "sumo",
        f"-n net.xml -r r.xml --step-length 1 -e {days * DAY_S} --tripinfo-output t.xml {quiet}",
    )
    return [float(trip.attrib["duration"]) for trip in ElementTree.parse(folder / "t.xml").getroot()], cpu_s


def year_in_a_fresh_process() -> tuple[float, float]:
    done = subprocess.run([sys.executable, __file__, "year"], check=True, capture_output=True, text=True)
    cpu_s, peak_mb = map(float, done.stdout.split())
    return cpu_s, peak_mb


def year() -> None:
    import resource

    _, cpu_s = ours(PER_DAY, 365)
    print(
        cpu_s,
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10),
    )


def main() -> None:
    lone = ours(1, 1)[0].tables["sections"].query("direction == 'down'")
    lone_s = lone.leave_s.max() - lone.enter_s.min()
    with tempfile.TemporaryDirectory() as name:
        joints_m = build_network(folder := Path(name))
        their_lone_s = sumo(folder, joints_m, 1, 1)[0][0]
        trips_s, their_s = min(
            (sumo(folder, joints_m, PER_DAY, 1) for _ in range(3)), key=lambda each: each[1]
        )
    delivered = ours(PER_DAY, 1)[0].kpis["trains_delivered"]
    day_s, few_s, many_s = (min(ours(PER_DAY, days)[1] for _ in range(3)) for days in (1, 4, 40))
    year_s, peak_mb = year_in_a_fresh_process()
    off = lone_s / their_lone_s - 1
    print(f"a lone train: {lone_s:.0f} s here, {their_lone_s:.0f} s in SUMO: {off:+.2%} (target 3 %)")
    print(f"trains that arrive in a day: {delivered} here, {len(trips_s)} in SUMO")
    print(f"its CPU time: {day_s:.3f} s here, {their_s:.2f} s in SUMO: 1/{their_s / day_s:.0f} (target 1/50)")
    print(f"a train passing a block: {many_s / 40 / (2 * PER_DAY * LINE_M / BLOCK_M) * 1e6:.1f} microseconds")
    print(f"40 days against 4: {many_s / few_s:.1f} times the CPU (target about 10)")
    print(f"a year: {year_s:.0f} s, and {peak_mb:.0f} MB at the peak (target 1024)")
    sys.exit(abs(off) > 0.03 or their_s < 50 * day_s or many_s > 12 * few_s or peak_mb > 1024)


if __name__ == "__main__":
    year() if sys.argv[1:] == ["year"] else main()
