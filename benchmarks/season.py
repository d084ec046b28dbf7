"""Planning the shipped season, against plain runs of it. Times are CPU times, from files to result."""

import resource
import sys
import time

from station_abm.files.source import Disk, examples_folder
from station_abm.scenario import Draft
from station_abm.studies.line.season.planning import plan_season

MOST_RUNS = 50
MOST_MB = 1024


def season() -> Draft:
    return Draft.read(Disk(examples_folder()).read("port-line/season.yaml"))


def plain_run_s() -> float:
    start_s = time.process_time()
    season().prepared().run()
    return time.process_time() - start_s


def main() -> None:
    run_s = min(plain_run_s() for _ in range(3))
    start_s = time.process_time()
    plan = plan_season(season())
    planning_s = time.process_time() - start_s
    unit = 2**20 if sys.platform == "darwin" else 2**10
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit
    days, works = plan.prepared.plan.days, len(plan.prepared.works)
    print(f"{days} days, {works} works, {len(plan.chosen.slots)} windows")
    print(f"the plan costs {plan.chosen.cost:.0f}, and the naive one {plan.naive.cost:.0f}")
    print(f"a plain run, without the works: {run_s:.2f} s")
    print(f"planning: {planning_s:.1f} s, or {planning_s / run_s:.1f} plain runs (target {MOST_RUNS})")
    print(f"memory at the peak: {peak_mb:.0f} MB (target {MOST_MB})")
    sys.exit(planning_s > MOST_RUNS * run_s or peak_mb > MOST_MB)


if __name__ == "__main__":
    main()
