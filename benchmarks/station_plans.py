"""What the planner saves in a station's day, on trains that leave in block order.

The peer is the same day with each block taken over in its turn, and with no track borrowed.
"""

import json
import tempfile
from pathlib import Path
from statistics import fmean
from typing import Any
from unittest.mock import patch

from engine import JUNCTION, ladder_station

import station_abm
from station_abm.station.agents.job_moves import MoveMaker
from station_abm.station.agents.jobs import Job

SEEDS = range(3)


def pick_up_station(folder: Path, groups: int) -> Path:
    """Five trains a day, each of so many groups, are sorted for two trains of four blocks."""
    path = ladder_station(folder, 1)
    keys = json.loads(path.read_text())
    keys["days"] = 4
    keys["arrivals"] = [{"trains_per_day": 5, "wagons": 40, "groups": groups, "mix": list("ABCDEFGH")}]
    keys["departures"] = [
        {"name": "North", "blocks": list("ABCD"), "tracks": ["T5"], "train_wagons": 40},
        {"name": "South", "blocks": list("EFGH"), "tracks": ["T6"], "train_wagons": 40},
    ]
    path.write_text(json.dumps(keys))
    return path


def make_up_min(scenario: Path, **overrides: Any) -> float:
    """The mean time of a job that makes up a train, with its waits for routes."""
    minutes = []
    for seed in SEEDS:
        run = station_abm.simulate(scenario, seed=seed, overrides=overrides)
        assert not run.audit()
        jobs = run.tables["jobs"].query("job == 'make_up'").dropna(subset="end_s")
        minutes += list((jobs.end_s - jobs.start_s) / 60)
    return fmean(minutes)


def block_by_block_min(scenario: Path) -> float:
    planned_moves = MoveMaker._planned_moves

    def only_for_sorting(maker: MoveMaker, job: Job, yard: Any) -> Any:
        return None if job.has_order or job.spare else planned_moves(maker, job, yard)

    never_mixed = patch("station_abm.station.dispatching.access._WELL_MIXED_CUTS", 10_000)
    with patch.object(MoveMaker, "_planned_moves", only_for_sorting), never_mixed:
        return make_up_min(scenario)


def gains(name: str, scenario: Path) -> bool:
    before = block_by_block_min(scenario)
    now = make_up_min(scenario)
    print(
        f"{name}: a train is made up in {now:.1f} min against {before:.1f}, {now / before:.2f}; "
        f"at effort 3 in {make_up_min(scenario, effort=3):.1f}"
    )
    return now < before


def main() -> None:
    """Exits with 1 if the planner saves nothing."""
    met = [gains("junction", JUNCTION)]
    with tempfile.TemporaryDirectory() as folder:
        for groups in 6, 20:
            met.append(gains(f"pick-up trains from {groups} groups", pick_up_station(Path(folder), groups)))
    raise SystemExit(not all(met))


if __name__ == "__main__":
    main()
