"""`method: best` beside the classic method, on 20 random trains: on a fan of four and a ladder of eight."""

import json
import resource
import tempfile
import time
from pathlib import Path
from statistics import fmean
from typing import Any

import station_abm
from station_abm.planner.best import PlanningTask, best_plan

TARGETS = {(70, 35): 0.50, (50, 20): 0.58}
INGLENOOK = {"67152/348": 11, "32751/486": 14, "25843/716": 15, "21438/765": 20}
SCRATCH = tempfile.TemporaryDirectory()
FOLDER = Path(SCRATCH.name)


def scenario(throat: str, tracks_m: list[float], lead_m: float, **keys: Any) -> Path:
    tracks = [{"name": n, "length_m": length_m} for n, length_m in enumerate(tracks_m, 1)]
    layout = {"throat": throat, "lead": {"name": "L", "length_m": lead_m}, "tracks": tracks}
    usual = {"kind": "sorting", "layout": "yard.yaml", "locomotives": [{"name": "TEM2", "track": "L"}]}
    (FOLDER / "yard.yaml").write_text(json.dumps(layout))
    (FOLDER / "sort.yaml").write_text(json.dumps(usual | keys))
    return FOLDER / "sort.yaml"


def train(wagons: int, cuts: int, seed: int, operations: str = "none") -> Path:
    throat, tracks = ("ladder", 8) if seed % 2 else ("fan", 4)
    return scenario(
        throat,
        [14 * wagons + 20] * tracks,
        14 * wagons + 20,
        wagons={"random": {"count": wagons, "cuts": cuts, "track": 1}},
        goal={track: f"to {track}" for track in range(2, tracks + 1)},
        timing={"speed_kmh": 15, "operations": operations},
        seed=seed,
    )


def planned(path: Path, **overrides: Any) -> tuple[dict[str, float], float]:
    start = time.process_time()
    run = station_abm.simulate(path, overrides={"method": "best", **overrides})
    cpu_s = time.process_time() - start
    assert run.kpis["solved"] and not run.audit()
    return run.kpis, cpu_s


def against_classic(wagons: int, cuts: int, operations: str) -> float:
    rows = []
    for seed in range(20):
        path = train(wagons, cuts, seed, operations)
        kpis, cpu_s = planned(path)
        ratio = kpis["time_s"] / station_abm.simulate(path).duration_s
        rows.append((ratio, kpis["lower_bound_s"] / kpis["time_s"], cpu_s))
    ratio, bound, cpu_s = map(fmean, zip(*rows, strict=True))
    print(f"{wagons} in {cuts}, {operations}: {ratio:.3f} of classic; bound {bound:.2f}; {cpu_s:.1f} s")
    return ratio


def lowest_effort() -> None:
    """Planning alone, with the rules' check, on a layout that is already loaded."""
    times_s, ratios = [], []
    for seed in range(20):
        path = train(50, 20, seed)
        prepared = station_abm.simulate(path, overrides={"method": "best", "effort": 0}).prepared
        start = time.process_time()
        plan = best_plan(
            PlanningTask(prepared.site, prepared.yard, prepared.settings.goal, "TEM2", "L"), effort=0
        )
        times_s.append(time.process_time() - start)
        ratios.append(plan.time_s / station_abm.simulate(path).duration_s)
    print(f"50 in 20 at effort 0: {fmean(ratios):.3f} of classic; {1000 * fmean(times_s):.0f} ms of CPU")


def ten_times() -> bool:
    small_s, large_s = (fmean(planned(train(70 * n, 35 * n, seed))[1] for seed in (0, 1)) for n in (1, 10))
    memory_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"700 wagons: {large_s:.1f} s, {large_s / small_s:.1f} times that of 70; peak {memory_mb:.0f} MB")
    return large_s <= 20 * small_s and memory_mb <= 1024


def inglenook(start: str, moves: int) -> bool:
    rows = [
        f"{wagon},{track},{wagon}" for track, wagons in enumerate(start.split("/"), 1) for wagon in wagons
    ]
    (FOLDER / "wagons.csv").write_text("\n".join(["wagon,track,destination", *rows]))
    path = scenario("ladder", [70, 42, 42], 59, wagons="wagons.csv", goal={1: [*"12345"], 2: [*"678"]})
    kpis, cpu_s = planned(path, reverse_at="lead", objective="moves")
    print(f"Inglenook {start}: {kpis['moves']} moves, published {moves}; {cpu_s:.1f} s of CPU")
    return kpis["moves"] == moves and cpu_s < 30


def main() -> None:
    met = [against_classic(*size, "none") <= target for size, target in TARGETS.items()]
    for size in TARGETS:
        against_classic(*size, "standard")
    lowest_effort()
    met += [inglenook(*puzzle) for puzzle in INGLENOOK.items()]
    raise SystemExit(not all([*met, ten_times()]))


if __name__ == "__main__":
    main()
