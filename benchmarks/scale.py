"""What a user waits for at the command line: start-up, each kind at ten times its size, and the limits.

Each run is a process of its own, timed by the wall clock. The peer of start-up is a process that only
imports Mesa. `scale.py start sizes` runs only those parts.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import psutil
from release_1 import ROOT, release_1

LAYOUTS = ROOT / "layouts"
USUAL_DAYS = {
    "port-station/day.yaml": 3,
    "port-station/with-line.yaml": 3,
    "hump-yard/day.yaml": 1,
    "port-line/windows.yaml": 10,
    "transfer-trains/transfer-odesa.yaml": 4500,
}
PATIENCE_S = 120  # a run that takes longer is stopped


class Wait(NamedTuple):
    """What one process cost."""

    wall_s: float
    memory_mb: float

    def __str__(self) -> str:
        over = "over " if self.wall_s > PATIENCE_S else ""
        return f"{over}{self.wall_s:.1f} s and {self.memory_mb:.0f} MB"


def python(*arguments: object, checkout: Path = ROOT) -> Wait:
    command = [sys.executable, *map(str, arguments)]
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    peak = 0
    start_s = time.perf_counter()
    with psutil.Popen(command, cwd=checkout, env=environment, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None and time.perf_counter() < start_s + PATIENCE_S:
            with suppress(psutil.Error):
                peak = max(peak, process.memory_info().rss)
            time.sleep(0.01)
        assert not process.returncode, arguments
        if process.returncode is None:
            process.kill()
    return Wait(time.perf_counter() - start_s, peak / 2**20)


def command(*arguments: object, checkout: Path = ROOT) -> Wait:
    return python("-m", "station_abm", *arguments, checkout=checkout)


def written(path: Path, keys: dict[str, Any]) -> Path:
    path.write_text(json.dumps(keys, indent=0), "utf-8")
    return path


def sorting(folder: Path, method: str, wagons: int, cuts: int, tracks: int, track_m: float) -> Path:
    """A random train on track 1 of an invented yard, with a destination for each other track."""
    layout: dict[str, Any] = {"throat": "ladder", "lead": {"name": "L", "length_m": 550}}
    if method == "hump":
        layout = {"hump": {"bundles": 2}, "lead": {"name": "L", "length_m": 900}}
    lengths_m = [15 * wagons] + [track_m] * (tracks - 1)
    layout["tracks"] = [{"name": name, "length_m": length_m} for name, length_m in enumerate(lengths_m, 1)]
    scenario = {
        "kind": "sorting",
        "layout": written(folder / f"yard-{method}-{wagons}.yaml", layout).name,
        "method": method,
        "wagons": {"random": {"count": wagons, "cuts": cuts, "track": 1}},
        "locomotives": [{"name": "A", "track": "L"}],
        "goal": {track: [f"D{track}"] for track in range(2, tracks + 1)},
    }
    return written(folder / f"sort-{method}-{wagons}.yaml", scenario)


def long_ladder(folder: Path, turnouts: int) -> Path:
    """A drawn layout in the general form, with a siding off each turnout."""
    tracks = [{"name": "L", "B": "t0.toe", "points": [[-500, 0], [0, 0]]}]
    links = []
    for index in range(turnouts):
        x_m = 50 * index
        siding = [[x_m, 0], [x_m + 60, 6], [x_m + 400, 46]]
        onward = f"t{index + 1}.toe" if index + 1 < turnouts else "buffer"
        tracks.append({"name": f"s{index}", "A": f"t{index}.branch", "points": siding})
        links.append({"A": f"t{index}.straight", "B": onward, "points": [[x_m, 0], [x_m + 50, 0]]})
    parts = {
        "turnouts": [{"name": f"t{index}"} for index in range(turnouts)],
        "tracks": tracks,
        "links": links,
    }
    lines = ["lead: L"]
    for key, items in parts.items():
        lines += [f"{key}:", *(f"  - {json.dumps(item)}" for item in items)]
    (folder / "long.yaml").write_text("\n".join(lines), "utf-8")
    return folder / "long.yaml"


def start(folder: Path) -> None:
    peer_s = min(python("-c", "import mesa") for _ in range(3)).wall_s
    for arguments in ["--help"], ["run", LAYOUTS / "fan/sort-20.yaml"]:
        own_s = min(command(*arguments) for _ in range(3)).wall_s
        print(f"{arguments[0]}: {own_s:.2f} s, {own_s / peer_s:.2f} of the import of Mesa ({peer_s:.2f} s)")


def sizes(folder: Path) -> None:
    command("run", sorting(folder, "best", 70, 35, 8, 1000))  # which compiles the search, if need be
    for method in "classic", "best", "hump":
        usual = command("run", sorting(folder, method, 70, 35, 8, 1000))
        large = command("run", sorting(folder, method, 700, 350, 16 if method == "hump" else 8, 3000))
        compare(f"{method}, 70 wagons", usual, large)
    for scenario, days in USUAL_DAYS.items():
        usual = command("run", LAYOUTS / scenario, "--set", f"days={days}")
        large = command("run", LAYOUTS / scenario, "--set", f"days={10 * days}")
        compare(f"{scenario}, {days} d", usual, large)


def compare(name: str, usual: Wait, large: Wait) -> None:
    print(f"{name}: {usual}; ten times: {large}, {large.wall_s / usual.wall_s:.1f} times as long", flush=True)


def limits(folder: Path) -> None:
    """The slowest cases that the limits allow, beside release 1."""
    cases = {
        "classic, 10,000 wagons": ["run", sorting(folder, "classic", 10_000, 4000, 8, 40_000)],
        "best, 100 tracks": ["run", sorting(folder, "best", 200, 150, 100, 850)],
        "layout show, 20,000 tracks": ["layout", "show", long_ladder(folder, 19_998)],
    }
    with release_1() as old:
        for name, arguments in cases.items():
            now = command(*arguments)
            before = command(*arguments, checkout=old)
            print(f"{name}: {now} against {before}, {now.wall_s / before.wall_s:.2f}", flush=True)


def main() -> None:
    parts = {part.__name__: part for part in (start, sizes, limits)}
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[1:] or parts:
            parts[name](Path(folder))


if __name__ == "__main__":
    main()
