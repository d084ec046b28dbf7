"""The yard engine beside release 1's, its cost with ten times the tracks, the junction and the hump yard."""

import json
import shutil
import tempfile
from pathlib import Path

from junction_lists import write_lists
from release_1 import ROOT, Cost, cost, release_1

PORT = ROOT / "layouts/port-station/day.yaml"
JUNCTION = ROOT / "layouts/junction/junction-day.yaml"
HUMP_YARD = ROOT / "layouts/hump-yard/day.yaml"
MANY_TRACKS = ROOT / "tests/station/faults/many-tracks/day.yaml"


def ladder_station(folder: Path, scale: int) -> Path:
    """Through tracks between two ladders: 3 receiving, 2 departure and 4 sorting, times `scale`."""
    roles = ["receiving"] * 3 * scale + ["departure"] * 2 * scale + ["sorting"] * 4 * scale
    count = len(roles)
    tracks = [
        {"name": f"T{i}", "length_m": 850, "role": role, "A": f"w{i}.branch", "B": f"e{i}.branch"}
        for i, role in enumerate(roles)
    ]
    tracks += [
        {"name": "Main", "length_m": 900, "main": True, "A": "open", "B": "w.straight"},
        {"name": "West", "length_m": 500, "B": "w.branch"},
        {"name": "East", "length_m": 500, "A": "e0.toe"},
        {"name": "L1", "length_m": 60, "A": f"w{count}.branch"},
        {"name": "L2", "length_m": 60, "A": f"w{count}.straight"},
    ]
    links = [{"A": "w.toe", "B": "w0.toe"}]
    links += [{"A": f"w{i}.straight", "B": f"w{i + 1}.toe"} for i in range(count)]
    links += [{"A": f"e{i + 1}.toe", "B": f"e{i}.straight"} for i in range(count - 1)]
    links += [{"B": f"e{count - 1}.straight", "length_m": 60}]
    turnouts = ["w", *(f"w{i}" for i in range(count + 1)), *(f"e{i}" for i in range(count))]
    layout = {
        "lead": ["West", "East"],
        "turnouts": [{"name": name} for name in turnouts],
        "tracks": tracks,
        "links": links,
    }
    sorting = [track["name"] for track in tracks if track.get("role") == "sorting"]
    scenario = {
        "kind": "station",
        "layout": f"layout-{scale}.yaml",
        "locomotives": [{"name": "A", "track": "L1"}, {"name": "B", "track": "L2"}],
        "arrivals": [{"trains_per_day": 9, "wagons": 50, "mix": list("ABCD")}],
        "departures": [{"name": name, "tracks": sorting[i::4]} for i, name in enumerate("ABCD")],
    }
    (folder / f"layout-{scale}.yaml").write_text(json.dumps(layout, indent=1))
    (folder / f"day-{scale}.yaml").write_text(json.dumps(scenario, indent=1))
    return folder / f"day-{scale}.yaml"


def by_turns(one: tuple[Path, Path], other: tuple[Path, Path], days: int) -> tuple[Cost, Cost]:
    """The least cost of two checkouts with their scenarios. They take turns, so that both meet one load."""
    ones = []
    others = []
    for _ in range(3):
        ones.append(cost(*one, tries=1, days=days))
        others.append(cost(*other, tries=1, days=days))
    return min(ones), min(others)


def beside_release_1(checkout: Path, scenario: Path, days: int, most: float) -> bool:
    """Whether the run takes at most this share of release 1's CPU, in no more memory."""
    before, now = by_turns((checkout, scenario), (ROOT, scenario), days)
    share = now.cpu_s / before.cpu_s
    print(
        f"{scenario.parent.name}, {days} d: {now.cpu_s:.2f} s against {before.cpu_s:.2f} s, "
        f"{share:.3f} (target {most:.3f}); {now.memory_mb:.0f} MB against {before.memory_mb:.0f}"
    )
    return share <= most and now.memory_mb <= before.memory_mb


def with_ten_times_the_tracks(days: int) -> bool:
    """Whether the same traffic then costs at most three times the CPU."""
    with tempfile.TemporaryDirectory() as folder:
        small = ladder_station(Path(folder), 1)
        large = ladder_station(Path(folder), 10)
        few, many = by_turns((ROOT, small), (ROOT, large), days)
    times = many.cpu_s / few.cpu_s
    print(f"90 tracks against 9, {days} d: {many.cpu_s:.2f} s and {few.cpu_s:.2f} s, {times:.2f} (target 3)")
    return times <= 3


def day_per_wagon(name: str, scenario: Path, peer: tuple[Path, Path]) -> bool:
    """Whether a day of it costs no more CPU for each wagon than a day of a checkout's scenario does."""
    theirs, ours = by_turns(peer, (ROOT, scenario), days=1)
    theirs_ms = 1000 * theirs.cpu_s / theirs.wagons
    ours_ms = 1000 * ours.cpu_s / ours.wagons
    print(
        f"{name}, 1 d: {ours.cpu_s:.2f} s for {ours.wagons:.0f} wagons, {ours_ms:.2f} ms each "
        f"against {theirs_ms:.2f} ms, {ours_ms / theirs_ms:.2f} (target 1)"
    )
    return ours_ms <= theirs_ms


def junction_month() -> bool:
    """Whether 30 days of it, from lists with a row for each wagon, fit in 1 GB."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(shutil.copytree(JUNCTION.parent, name, dirs_exist_ok=True))
        write_lists(folder, 30)
        month = cost(ROOT, folder / JUNCTION.name, tries=1, days=30)
    print(
        f"junction, 30 d: {month.cpu_s:.1f} s for {month.wagons:.0f} wagons; "
        f"{month.memory_mb:.0f} MB (target 1024)"
    )
    return month.memory_mb <= 1024


def hump_yard_month() -> bool:
    """Whether 30 days of it fit in 2 GB."""
    month = cost(ROOT, HUMP_YARD, tries=1, days=30)
    print(
        f"hump yard, 30 d: {month.cpu_s:.1f} s for {month.wagons:.0f} wagons; "
        f"{month.memory_mb:.0f} MB (target 2048)"
    )
    return month.memory_mb <= 2048


def main() -> None:
    """Exits with 1 if a target is missed."""
    with release_1() as checkout:
        met = [beside_release_1(checkout, PORT, 30, 1 / 3), beside_release_1(checkout, MANY_TRACKS, 1, 1 / 8)]
        met.append(day_per_wagon("junction", JUNCTION, (checkout, PORT)))
    met += [with_ten_times_the_tracks(days) for days in (1, 30)]
    met += [junction_month(), day_per_wagon("hump yard", HUMP_YARD, (ROOT, JUNCTION)), hump_yard_month()]
    raise SystemExit(not all(met))


if __name__ == "__main__":
    main()
