"""`method: best` beside the classic method and beside release 1's planner.

`planner.py` runs every part, and `planner.py trains blocks` those two. PLANNER_SEEDS is how many tasks.
Release 1 takes twenty minutes over the block tasks at `effort: 2000`, so its plans' times are kept in
`planner-release-1.json`. The part `renew` finds them afresh.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

import planner_tasks as tasks
from release_1 import ROOT, release_1

SEEDS = range(int(os.environ.get("PLANNER_SEEDS", 20)))
SIZES = [(70, 35), (50, 20)]
INGLENOOK = {"67152/348": 11, "32751/486": 14, "25843/716": 15, "21438/765": 20}
KEPT = Path(__file__).with_name("planner-release-1.json")
RAS = Path(os.environ.get("STATION_ABM_YARDS", "."), "../faults/planner/ras-108/s.yaml")
_SCRIPT = """
import json, resource, sys, time
import station_abm, station_abm.scenario.sorting
for scenario in sys.argv[2:]:
    start_s = time.process_time()
    run = station_abm.simulate(scenario, overrides=json.loads(sys.argv[1]))
    cpu_s = time.process_time() - start_s
    assert run.kpis["solved"] and not run.audit()
    plan = run.tables["plan"].to_csv(index=False)
    print(json.dumps([run.kpis, cpu_s, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, plan]))
"""


class Result(NamedTuple):
    """Of one run, from its files to its KPIs. The first of a process includes loading the compiled search."""

    kpis: dict[str, float]
    cpu_s: float
    memory_mb: float
    plan: str  # as a table

    @property
    def time_s(self) -> float:
        return self.kpis["time_s"]


def runs(checkout: Path, scenarios: Sequence[Path], **overrides: Any) -> list[Result]:
    command = [
        sys.executable,
        "-c",
        _SCRIPT,
        json.dumps({"method": "best"} | overrides),
        *map(str, scenarios),
    ]
    output = subprocess.check_output(command, cwd=checkout, env=os.environ | {"PYTHONPATH": str(checkout)})
    return [Result(*json.loads(line)) for line in output.splitlines()]


def ratio(results: Sequence[Result], peers: Sequence[Result]) -> float:
    return fmean(result.time_s / peer.time_s for result, peer in zip(results, peers, strict=True))


def cpu_s(results: Sequence[Result]) -> float:
    return fmean(result.cpu_s for result in results)


def bound(results: Sequence[Result]) -> float:
    return fmean(result.kpis["lower_bound_s"] / result.time_s for result in results)


def against_classic(folder: Path, old: Path, operations: str) -> bool:
    met = True
    for wagons, cuts in SIZES:
        scenarios = [tasks.train(folder, wagons, cuts, seed, operations) for seed in SEEDS]
        classic = runs(ROOT, scenarios, method="classic")
        now = runs(ROOT, scenarios)
        before = runs(old, scenarios)
        for scenario, result in zip(scenarios, before, strict=True):
            scenario.with_name("old.csv").write_text(result.plan)
        retimed = runs(ROOT, scenarios, plan="old.csv")
        print(
            f"{wagons} in {cuts}, {operations}: {ratio(now, classic):.4f} of classic against "
            f"{ratio(retimed, classic):.4f} (by its own rules {ratio(before, classic):.4f}); "
            f"CPU {cpu_s(now):.2f} s against {cpu_s(before):.2f} "
            f"(target a quarter), {now[0].cpu_s:.2f} for the first; "
            f"bound {bound(now):.2f} against {bound(before):.2f}"
        )
        met &= ratio(now, classic) <= ratio(retimed, classic) and cpu_s(now) <= cpu_s(before) / 4
    return met


def trains(folder: Path, old: Path) -> bool:
    return against_classic(folder, old, "none")


def operations(folder: Path, old: Path) -> bool:
    """Release 1 counts no walk to push wagons up, so its plans are timed again by today's rules."""
    return against_classic(folder, old, "standard")


def blocks(folder: Path, old: Path) -> bool:
    scenarios = [tasks.blocks(folder, seed) for seed in SEEDS]
    kept_s = json.loads(KEPT.read_text())[: len(scenarios)]
    kept_s += [result.time_s for result in runs(old, scenarios[len(kept_s) :], effort=2000)]
    now = runs(ROOT, scenarios)
    lowest = runs(ROOT, scenarios, effort=0)
    before = runs(old, scenarios[:3])
    shares = [result.time_s / peer_s for result, peer_s in zip(now, kept_s, strict=True)]
    most_s = max(result.cpu_s for result in now)
    print(
        f"block order: {fmean(shares):.3f} of release 1 at effort 2000 (target 1; worst {max(shares):.3f}); "
        f"CPU at most {most_s:.1f} s against its default's {cpu_s(before):.1f}; bound {bound(now):.2f}; "
        f"effort 0 takes {ratio(lowest, now):.2f} times as long, in {cpu_s(lowest):.2f} s of CPU"
    )
    return fmean(shares) <= 1 and most_s <= cpu_s(before)


def ras(folder: Path, old: Path) -> bool:
    if not RAS.exists():
        print("ras-108 is not beside STATION_ABM_YARDS, and is left out")
        return True
    (now,) = runs(ROOT, [RAS.resolve()])
    (before,) = runs(old, [RAS.resolve()])
    print(
        f"ras-108: {now.time_s:.0f} s (target 9700) against {before.time_s:.0f}; "
        f"CPU {now.cpu_s:.1f} s against {before.cpu_s:.1f}"
    )
    return now.time_s <= 9700 and now.cpu_s <= before.cpu_s


def large(folder: Path, old: Path) -> bool:
    sorting, ordering = runs(ROOT, [tasks.train(folder, 700, 350, seed=1), tasks.blocks(folder, 1, scale=10)])
    print(
        f"ten times the wagons: {sorting.cpu_s:.1f} s to sort and {ordering.cpu_s:.1f} s to put in order, "
        f"in {ordering.memory_mb:.0f} MB (target 1024)"
    )
    return ordering.memory_mb <= 1024


def inglenook(folder: Path, old: Path) -> bool:
    results = runs(ROOT, [tasks.inglenook(folder, start) for start in INGLENOOK])
    moves = [result.kpis["moves"] for result in results]
    print(f"Inglenook: {moves} moves, published {[*INGLENOOK.values()]}; CPU {cpu_s(results):.1f} s")
    return moves == [*INGLENOOK.values()]


def proofs(folder: Path, old: Path) -> bool:
    for wagons, cuts in (8, 4), (16, 3), (16, 4), (24, 3), (24, 4):
        results = runs(ROOT, [tasks.train(folder, wagons, cuts, seed) for seed in SEEDS[:4]])
        proven = sum(result.kpis["proven"] for result in results)
        print(
            f"{wagons} in {cuts}: {proven} of {len(results)} proven; bound {bound(results):.2f}; "
            f"CPU {cpu_s(results):.1f} s"
        )
    return True


def renew(folder: Path, old: Path) -> bool:
    results = runs(old, [tasks.blocks(folder, seed) for seed in SEEDS], effort=2000)
    KEPT.write_text(json.dumps([result.time_s for result in results]) + "\n")
    return True


def main() -> None:
    """Exits with 1 if a target is missed."""
    parts = {part.__name__: part for part in (ras, blocks, trains, operations, large, inglenook, proofs)}
    chosen = sys.argv[1:] or list(parts)
    parts["renew"] = renew
    with tempfile.TemporaryDirectory() as folder, release_1() as old:
        runs(ROOT, [tasks.train(Path(folder), 50, 20, 0)], effort=5)  # which compiles the search, if need be
        met = [parts[name](Path(folder), old) for name in chosen]
    raise SystemExit(not all(met))


if __name__ == "__main__":
    main()
