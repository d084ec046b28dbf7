"""Six-wagon tasks in real yards: `best` and `classic`, beside an exhaustive search over the rules.

It needs the folder of real stations in STATION_ABM_YARDS. `real_yards.py 40` stops after 40 tasks.
"""

import heapq
import json
import os
import random
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from itertools import accumulate, count, groupby, product
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from planner_tasks import write_wagons

import station_abm
from station_abm.files.source import Disk
from station_abm.scenario import Draft
from station_abm.scenario.sorting import PreparedSorting
from station_abm.shunting.goal import unmet
from station_abm.shunting.move import Move, Refusal
from station_abm.shunting.plan import Step
from station_abm.shunting.rules import work_out
from station_abm.shunting.state import Yard
from station_abm.track.load import cached_layout

YARDS = [
    "bad-hersfeld.osm",
    "eidsvoll.railml",
    "haldensleben.overpass.json",
    "kleine-binckhorst.json",
    "weert.railml",
]
TASKS = 200
_LEAST_TRACK_M = 110


class Outcome(NamedTuple):
    exhaustive_s: float
    best_s: float | None
    best_cpu_s: float
    classic_s: float | None  # by its own method, without the planner standing in


def task(folder: Path, seed: int) -> Path:
    """Any three tracks: a lead, a source and a goal. Every third task has a goal of two blocks in order."""
    chance = random.Random(seed)
    yard = Path(os.environ["STATION_ABM_YARDS"]) / YARDS[seed % len(YARDS)]
    tracks = cached_layout(Disk().read(yard), None).tracks
    lead, source, goal = chance.sample(
        [name for name in tracks if tracks[name].length_m >= _LEAST_TRACK_M], 3
    )
    train = chance.choice(["AABBAA", "ABBAAB", "BAAABA", "AABABB", "BBAABB", "BAABBA"])
    keys = {
        "kind": "sorting",
        "layout": str(yard),
        "lead": lead,
        "wagons": write_wagons(folder, [(source, destination) for destination in train]),
        "locomotives": [{"name": "L", "track": lead}],
        "goal": {goal: ["A", "B"] if seed % 3 == 0 else ["A"]},
    }
    (folder / "sort.yaml").write_text(json.dumps(keys))
    return folder / "sort.yaml"


def exhaustive_s(path: Path) -> float | None:
    """Dijkstra's search over each pull and set of whole cuts, from both ends of the task's tracks.

    Cuts are left at the post. Yards count as one if their wagons are in one order and the consist at one end.
    """
    (path.parent / "none.csv").write_text("action,track,wagons\n")
    ready = Draft.read(Disk().read(path)).changed({"plan": "none.csv"}).prepared()
    assert isinstance(ready, PreparedSorting)
    site = ready.site
    goal = ready.settings.goal
    tracks = [*ready.yard.groups, *goal]
    home = Step(0, "L", "go", site.leads[0])

    def moves(yard: Yard) -> Iterator[Move]:
        if not any(unmet(goal, site, yard)):
            with suppress(Refusal):
                yield work_out(site, yard, home)
        for track, action in product(tracks, ["pull", "set"]):
            for end in site.layout.entries(site.layout.tracks[track]):
                row = yard.wagons_on(track, end) if action == "pull" else yard.consists["L"].wagons[::-1]
                cuts = groupby(wagon.destination for wagon in row)
                with suppress(Refusal):  # what is refused for some wagons is refused for more
                    for wagons in accumulate(len(list(cut)) for _, cut in cuts):
                        yield work_out(site, yard, Step(0, "L", action, track, wagons, end=end))

    def key(yard: Yard) -> object:
        rows = [yard.consists["L"].wagons, *(yard.wagons_on(track, "A") for track in tracks)]
        orders = tuple("".join(wagon.destination or "" for wagon in row) for row in rows)
        return orders, yard.consists["L"].body.ways[-1]

    order = count()
    queue = [(0.0, next(order), ready.yard, False)]
    seen = set()
    while queue:
        spent_s, _, yard, is_done = heapq.heappop(queue)
        if is_done:
            return spent_s
        if key(yard) in seen:
            continue
        seen.add(key(yard))
        for move in moves(yard):
            heapq.heappush(queue, (spent_s + move.duration_s, next(order), move.yard, move.step is home))
    return None


def solved(path: Path, method: str) -> station_abm.Run | None:
    with suppress(station_abm.InputError):
        run = station_abm.simulate(path, overrides={"method": method})
        assert not run.audit()
        return run if run.kpis["solved"] else None
    return None


def outcome(path: Path, least_s: float) -> Outcome:
    start_s = time.process_time()
    best = solved(path, "best")
    cpu_s = time.process_time() - start_s
    classic = solved(path, "classic")
    is_own = classic and not any("is the planner's" in warning for warning in classic.warnings)
    return Outcome(least_s, best and best.duration_s, cpu_s, classic.duration_s if is_own else None)


def report(outcomes: list[Outcome]) -> bool:
    ratios = [each.best_s / each.exhaustive_s for each in outcomes if each.best_s]
    classic = [each.classic_s / each.exhaustive_s for each in outcomes if each.classic_s]
    cpus_s = [each.best_cpu_s for each in outcomes]
    print(
        f"best solves {len(ratios)} of {len(outcomes)}, in {fmean(ratios):.3f} of the search's time "
        f"(target 1.02; worst {max(ratios):.3f}); CPU {fmean(cpus_s):.1f} s, at most {max(cpus_s):.1f}"
    )
    print(f"classic solves {len(classic)} (target 95 %), in {fmean(classic):.3f}; worst {max(classic):.3f}")
    return len(ratios) == len(outcomes) and fmean(ratios) <= 1.02 and len(classic) >= 0.95 * len(outcomes)


def main() -> None:
    wanted = int(sys.argv[1]) if sys.argv[1:] else TASKS
    outcomes: list[Outcome] = []
    seeds = count()
    with tempfile.TemporaryDirectory() as folder:
        while len(outcomes) < wanted:
            path = task(Path(folder), next(seeds))
            least_s = exhaustive_s(path)
            if least_s is not None:
                outcomes.append(outcome(path, least_s))
    raise SystemExit(not report(outcomes))


if __name__ == "__main__":
    main()
