"""A station's KPIs, all read from its trace."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

import numpy as np

from station_abm.files.times import DAY_S, HOUR_S
from station_abm.station.plan import StationPlan
from station_abm.station.trace import CAUSES, STAGES, StationTrace, TrainRecord
from station_abm.station.usage import Usage
from station_abm.trace.record import HALF_RUNS

ON_TIME_S = 300  # a train that leaves, or comes in, no later than this is not counted late or held


@dataclass(slots=True)
class Stay:
    """One wagon's time in the station."""

    entered_s: float
    left_s: float  # infinite while it is there
    stages_s: list[float]  # in the order of `STAGES`
    stage: int  # the index of its last
    since_s: float


class Results:
    """What a station has done up to a time."""

    def __init__(self, plan: StationPlan, trace: StationTrace, until_s: float) -> None:
        self.plan = plan
        self.trace = trace
        self.until_s = until_s
        self.usage = Usage(plan, trace, 0, until_s)
        self.arrivals = [train for train in trace.trains if train.destination is None]
        self.departures = [train for train in trace.trains if train.destination is not None]

    @cached_property
    def stays(self) -> dict[str, Stay]:
        """The stay of each wagon that has been in the station."""
        stays: dict[str, Stay] = {}
        for at_s, stage, wagons, _ in self.trace.changes:
            index = STAGES.index(stage) if stage != "left" else 0
            for wagon in wagons:
                stay = stays.get(wagon)
                if stay is None:
                    stays[wagon] = Stay(at_s, math.inf, [0.0] * len(STAGES), index, at_s)
                    continue
                stay.stages_s[stay.stage] += at_s - stay.since_s
                stay.stage = index
                stay.since_s = at_s
                if stage == "left":
                    stay.left_s = at_s
        for stay in stays.values():
            if stay.left_s == math.inf:
                stay.stages_s[stay.stage] += self.until_s - stay.since_s
        return stays

    def kpis(self) -> dict[str, float]:
        """The figures that `docs/station.md` lists."""
        figures = {
            "days": self.until_s / DAY_S,
            **self._wagon_figures(),
            **self._train_figures(),
            **self._shunting_figures(),
            **self._wait_figures(),
        }
        return {name: _rounded(figure) for name, figure in figures.items()}

    def late_s(self, train: TrainRecord) -> float:
        """How late a departure left, or is so far."""
        return max(0, min(train.moved_s, self.until_s) - train.due_s)

    def series(self, times_s: Sequence[float]) -> dict[str, list[int]]:
        """The wagons in each stage and the trains outside, at rising times."""
        series: dict[str, list[int]] = {stage: [] for stage in (*STAGES, "left")}
        stage_of: dict[str, str] = {}
        counts: Counter[str] = Counter()
        changes = iter(self.trace.changes)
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
        came = np.searchsorted(sorted(train.ready_s for train in self.arrivals), times_s, "right")
        entered = np.searchsorted(sorted(train.moved_s for train in self.arrivals), times_s, "right")
        return series | {"trains_outside": (came - entered).tolist()}

    def _wagon_figures(self) -> dict[str, float]:
        trace = self.trace
        gone = {name: stay for name, stay in self.stays.items() if stay.left_s < math.inf}
        whole_stays_s = [stay.stages_s for name, stay in gone.items() if name in trace.entered_s]
        stages_h = np.mean(whole_stays_s or [[0] * len(STAGES)], axis=0) / HOUR_S
        on_hand = [name for name in trace.present(math.inf) if not trace.vehicles[name].is_locomotive]
        return {
            "wagons_in": len(self.stays),
            "wagons_out": len(gone),
            "wagons_on_hand": len(on_hand),
            "dwell_h": stages_h.sum(),
            **{f"dwell_{stage}_h": hours for stage, hours in zip(STAGES, stages_h, strict=True)},
            "wagon_h": math.fsum(sum(stay.stages_s) for stay in self.stays.values()) / HOUR_S,
        }

    def _train_figures(self) -> dict[str, float]:
        until_s = self.until_s
        held_s = {train: min(train.moved_s, until_s) - train.ready_s for train in self.arrivals}
        judged = [
            train for train in self.departures if min(train.due_s + ON_TIME_S, train.moved_s) <= until_s
        ]
        late_s = [self.late_s(train) for train in judged]
        return {
            "outside_wagon_h": sum(seconds * train.wagons for train, seconds in held_s.items()) / HOUR_S,
            "trains_in": sum(train.moved_s <= until_s for train in self.arrivals),
            "trains_out": sum(train.moved_s <= until_s for train in self.departures),
            "trains_outside": sum(train.moved_s > until_s for train in self.arrivals),
            "trains_held": sum(seconds > ON_TIME_S for seconds in held_s.values()),
            "held_train_h": sum(held_s.values()) / HOUR_S,
            "on_time": fmean([seconds <= ON_TIME_S for seconds in late_s] or [1]),
            "late_train_h": sum(late_s) / HOUR_S,
        }

    def _shunting_figures(self) -> dict[str, float]:
        shunters = self.plan.homes
        movements = [movement for movement in self.trace.movements if movement.locomotive in shunters]
        return {
            "locomotive_h": len(shunters) * self.until_s / HOUR_S,
            "locomotive_use": fmean(map(self.usage.locomotive, shunters)),
            "bottleneck_use": self.usage.resources()[0].use,
            "half_runs": sum(movement.kind in HALF_RUNS for movement in movements),
            "distance_m": math.fsum(movement.length_m for movement in movements),
        }

    def _wait_figures(self) -> dict[str, float]:
        waits_h = dict.fromkeys(CAUSES, 0.0)
        for wait in self.trace.waits:
            waits_h[wait.kind] += wait.wagons * wait.within_s(0, self.until_s) / HOUR_S
        return {f"wait_{cause}_wagon_h": hours for cause, hours in waits_h.items()}


def _rounded(figure: float) -> float:
    return figure if isinstance(figure, int) else round(float(figure), 6)
