"""Whether the shipped hump yard is in a steady state: over 30 days its wagons must not pile up.

`python benchmarks/hump_yard.py [SEEDS]`
"""

import sys
from statistics import fmean

import station_abm
from station_abm.files.source import examples_folder
from station_abm.files.times import DAY_S, HOUR_S
from station_abm.station.trace import STAGES

DAYS = 30
LEAST_WAGONS_A_DAY = 3000
MOST_GROWTH = 0.05  # of the wagons on hand, from days 3 to 16 to days 17 to 30


def is_steady(seed: int) -> bool:
    """Whether it passes its wagons, keeps no more of them at the end, and leaves no train outside."""
    run = station_abm.simulate(examples_folder() / "hump-yard/day.yaml", seed=seed, overrides={"days": DAYS})
    series = run.results.series(range(2 * DAY_S, DAYS * DAY_S, HOUR_S))
    on_hand = [sum(counts) for counts in zip(*(series[stage] for stage in STAGES), strict=True)]
    half = len(on_hand) // 2
    earlier = fmean(on_hand[:half])
    later = fmean(on_hand[half:])
    per_day = run.kpis["wagons_out"] / DAYS
    most_outside = max(series["trains_outside"])
    print(
        f"seed {seed}: {per_day:.0f} wagons a day leave; {earlier:.0f} and then {later:.0f} are on hand; "
        f"at most {most_outside} trains wait outside",
        flush=True,
    )
    return per_day >= LEAST_WAGONS_A_DAY and later <= (1 + MOST_GROWTH) * earlier and most_outside <= 2


def main(seeds: int = 3) -> None:
    """Exits with 1 if a seed fails."""
    met = [is_steady(seed) for seed in range(seeds)]
    raise SystemExit(not all(met))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
