"""A station's KPIs and tables, all read from its trace and its log."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from station_abm.files.times import DAY_S, HOUR_S
from station_abm.station.plan import StationPlan
from station_abm.station.trace import CAUSES, STAGES, StationTrace, TrainRecord
from station_abm.station.usage import Usage
from station_abm.trace.record import HALF_RUNS

ON_TIME_S = 300  # a train that leaves, or comes in, no later than this is not counted late or held


class Stay(NamedTuple):
    """One wagon's time in the station."""

    entered_s: float
    left_s: float  # infinite while it is there
    stages_s: list[float]  # in the order of `STAGES`


class Results:
    def __init__(self, plan: StationPlan, trace: StationTrace, until_s: float) -> None:
        self.plan, self.trace, self.until_s = plan, trace, until_s
        self.usage = Usage(plan, trace, 0, until_s)
        self.arrivals = [train for train in trace.trains if train.destination is None]
        self.departures = [train for train in trace.trains if train.destination is not None]

    @cached_property
    def stays(self) -> dict[str, Stay]:
        stays: dict[str, Stay] = {}
        last: dict[str, tuple[int, float]] = {}
        for at_s, stage, wagons, _ in self.trace.changes:
            now = (STAGES.index(stage), at_s) if stage != "left" else None
            for wagon in wagons:
                if before := last.pop(wagon, None):
                    stays[wagon].stages_s[before[0]] += at_s - before[1]
                else:
                    stays[wagon] = Stay(at_s, math.inf, [0.0] * len(STAGES))
                if now:
                    last[wagon] = now
                else:
                    stays[wagon] = stays[wagon]._replace(left_s=at_s)
        for wagon, (index, since_s) in last.items():
            stays[wagon].stages_s[index] += self.until_s - since_s
        return stays

    def kpis(self) -> dict[str, float]:
        plan, trace, until_s, stays = self.plan, self.trace, self.until_s, self.stays.values()
        came = self.trace.entered_s
        gone = [stay for name, stay in self.stays.items() if stay.left_s < math.inf and name in came]
        stages_h = np.mean([stay.stages_s for stay in gone] or [[0] * len(STAGES)], axis=0) / HOUR_S
        held_s = [min(train.moved_s, until_s) - train.ready_s for train in self.arrivals]
        late_s = [
            self.late_s(train)
            for train in self.departures
            if min(train.due_s + ON_TIME_S, train.moved_s) <= until_s
        ]
        waits_h = dict.fromkeys(CAUSES, 0.0)
        for wait in trace.waits:
            waits_h[wait.kind] += wait.wagons * wait.within_s(0, until_s) / HOUR_S
        shunting = [m for m in self.trace.movements if m.locomotive in plan.homes]
        figures = {
            "days": until_s / DAY_S,
            "wagons_in": len(stays),
            "wagons_out": sum(stay.left_s < math.inf for stay in stays),
            "wagons_on_hand": sum(
                not self.trace.vehicles[v].is_locomotive for v in self.trace.present(math.inf)
            ),
            "dwell_h": stages_h.sum(),
            **{f"dwell_{stage}_h": hours for stage, hours in zip(STAGES, stages_h, strict=True)},
            "wagon_h": math.fsum(sum(stay.stages_s) for stay in stays) / HOUR_S,
            "outside_wagon_h": sum(s * train.wagons for s, train in zip(held_s, self.arrivals, strict=True))
            / HOUR_S,
            "trains_in": sum(train.moved_s <= until_s for train in self.arrivals),
            "trains_out": sum(train.moved_s <= until_s for train in self.departures),
            "trains_outside": sum(train.moved_s > until_s for train in self.arrivals),
            "trains_held": sum(seconds > ON_TIME_S for seconds in held_s),
            "held_train_h": sum(held_s) / HOUR_S,
            "on_time": fmean([seconds <= ON_TIME_S for seconds in late_s] or [1]),
            "late_train_h": sum(late_s) / HOUR_S,
            "locomotive_h": len(plan.homes) * until_s / HOUR_S,
            "locomotive_use": fmean(map(self.usage.locomotive, plan.homes)),
            "bottleneck_use": self.usage.resources()[0].use,
            "half_runs": sum(movement.kind in HALF_RUNS for movement in shunting),
            "distance_m": math.fsum(movement.length_m for movement in shunting),
            **{f"wait_{cause}_wagon_h": hours for cause, hours in waits_h.items()},
        }
        return {
            name: figure if isinstance(figure, int) else round(float(figure), 6)
            for name, figure in figures.items()
        }

    def late_s(self, train: TrainRecord) -> float:
        return max(0, min(train.moved_s, self.until_s) - train.due_s)

    def series(self, times_s: Sequence[float]) -> dict[str, list[int]]:
        """The wagons in each stage and the trains outside, at rising times."""
        changes, stage_of = iter(self.trace.changes), dict[str, str]()
        counts: dict[str, int] = defaultdict(int)
        series: dict[str, list[int]] = {stage: [] for stage in (*STAGES, "left")}
        change = next(changes, None)
        for time_s in times_s:
            while change and change.at_s <= time_s:
                for wagon in change.wagons:
                    counts[stage_of.get(wagon, "")] -= 1
                    stage_of[wagon] = change.stage
                counts[change.stage] += len(change.wagons)
                change = next(changes, None)
            for stage, values in series.items():
                values.append(counts[stage])
        came, entered = (np.sort([getattr(t, key) for t in self.arrivals]) for key in ("ready_s", "moved_s"))
        outside = np.searchsorted(came, times_s, "right") - np.searchsorted(entered, times_s, "right")
        return series | {"trains_outside": outside.tolist()}

    def tables(self) -> dict[str, pd.DataFrame]:
        plan, usage, trace = self.plan, self.usage, self.trace
        hours = range(int(self.until_s / HOUR_S) + 1)
        turnouts = {name: times for (kind, name), times in usage.passes.items() if kind == "turnout"}
        return {
            "trains": _table(
                "train direction destination wagons track due_s ready_s moved_s",
                (
                    (
                        t.name,
                        "out" if t.destination else "in",
                        t.destination or "",
                        t.wagons,
                        t.track,
                        t.due_s,
                        t.ready_s,
                        t.moved_s,
                    )
                    for t in trace.trains
                ),
            ),
            "jobs": _table(
                "locomotive job subject wagons start_s end_s",
                (
                    (job.place, job.kind, job.subject, job.wagons, job.start_s, job.end_s)
                    for job in trace.jobs
                ),
            ),
            "half_runs": _table(
                "step locomotive start_s end_s length_m wagons speed_kmh kind",
                (
                    (m.step, m.locomotive, m.start_s, m.end_s, m.length_m, m.wagons, m.speed_kmh, m.kind)
                    for m in trace.movements
                    if m.kind in HALF_RUNS
                ),
            ),
            "wagons": _table(
                " ".join(["wagon destination entered_s left_s", *(f"{stage}_s" for stage in STAGES)]),
                (
                    (name, trace.vehicles[name].destination, *stay[:2], *stay.stages_s)
                    for name, stay in self.stays.items()
                ),
            ),
            "waits": _table(
                "cause place subject wagons start_s end_s",
                (
                    (w.kind, w.place, w.subject, w.wagons, w.start_s, w.end_s)
                    for w in trace.waits
                    if w.end_s > w.start_s
                ),
            ),
            "locomotives": _table(
                "locomotive jobs use",
                (
                    (name, sum(job.place == name for job in trace.jobs), usage.locomotive(name))
                    for name in plan.homes
                ),
            ),
            "tracks": _table(
                "track use mean_wagons",
                (
                    (t, usage.track(t), usage.mean_wagons(t))
                    for t in plan.layout.tracks
                    if t in plan.work_tracks or ("rail", t) in usage.passes
                ),
            ),
            "turnouts": _table(
                "turnout use movements throws",
                (
                    (n, usage.share(turnouts[n]), len(turnouts[n]), usage.throws[n])
                    for n in plan.layout.joints
                    if n in turnouts
                ),
            ),
            "resources": _table("resource name use", usage.resources()),
            "hours": pd.DataFrame({"hour": hours, **self.series([hour * HOUR_S for hour in hours])}),
        }


def _table(columns: str, rows: Iterable[Sequence[Any]]) -> pd.DataFrame:
    """What has not ended has an empty cell."""
    cells = [[None if cell == math.inf else cell for cell in row] for row in rows]
    return pd.DataFrame(cells, columns=columns.split()).round(6)
