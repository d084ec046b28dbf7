"""Random stations, far more of them than the tests run: none may stick, or be slower with more locomotives.

`python benchmarks/station_soak.py [STATIONS [BUSY_STATIONS]]`
"""

import sys
from itertools import pairwise
from pathlib import Path
from random import Random
from statistics import fmean, stdev

sys.path.append(str(Path(__file__).resolve().parents[1]))  # the stations are drawn as in the tests

from tests.station.random_stations import busy_station, random_hump_station, random_station, unfinished
from tests.station.support import sound

LOCOMOTIVES = 1, 2, 3, 4
SEEDS = range(3)
BUSY_DAYS = 1.5


def faults_of(seed: int) -> list[str]:
    """One day's trains at a random station, with days to work them off. Odd seeds dispatch at random.

    Half of the stations have a hump.
    """
    chance = Random(seed)
    station = random_hump_station(chance) if seed % 4 >= 2 else random_station(chance)
    policy = (lambda decision: chance.choice(decision.options)) if seed % 2 else None
    run = station.run(policy).checked()
    faults = [*run.audit(), *unfinished(run)]
    if run.kpis["wagons_in"] != run.kpis["wagons_out"] + run.kpis["wagons_on_hand"]:
        faults.append("the wagons don't add up")
    return faults


def all_are_sound(stations: int) -> bool:
    """Whether each passes the auditor, loses no wagon and finishes its work."""
    failed = 0
    for seed in range(stations):
        try:
            faults = faults_of(seed)
        except Exception as error:  # a crash is one more fault, and the rest are still worth running
            faults = [repr(error)]
        if faults:
            failed += 1
            print(f"station {seed}: {faults[:3]}", flush=True)
        done = seed + 1
        if done % 100 == 0 or done == stations:
            print(f"{done - failed} of {done} random stations are sound", flush=True)
    return not failed


def wagon_hours(seed: int) -> dict[int, list[float]]:
    """For each count of locomotives at a busy station: with each seed, inside it and outside."""
    station = busy_station(Random(seed))
    hours = {}
    for count in LOCOMOTIVES:
        runs = [sound(station(count, days=BUSY_DAYS, seed=traffic).run()) for traffic in SEEDS]
        hours[count] = [run.kpis["wagon_h"] + run.kpis["outside_wagon_h"] for run in runs]
    return hours


def more_are_never_worse(stations: int) -> bool:
    """Noise is the standard deviation between the seeds of one station, before the locomotive is added."""
    changes = []
    failed = 0
    for seed in range(stations):
        hours = wagon_hours(seed)
        for fewer, more in pairwise(LOCOMOTIVES):
            before = fmean(hours[fewer])
            change = fmean(hours[more]) / before - 1
            noise = stdev(hours[fewer]) / before
            changes.append(change)
            if change > noise:
                failed += 1
                print(
                    f"busy station {seed}, {more} locomotives: {change:+.1%}, noise {noise:.1%}", flush=True
                )
    print(
        f"one more locomotive changes wagon-hours by {min(changes):+.1%} to {max(changes):+.1%}; "
        f"it raises them by more than noise in {failed} of {len(changes)} cases"
    )
    return not failed


def main(stations: int = 1000, busy_stations: int = 12) -> None:
    """Exits with 1 if a station fails."""
    met = [all_are_sound(stations), more_are_never_worse(busy_stations)]
    raise SystemExit(not all(met))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
