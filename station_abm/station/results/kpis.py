"""A station's KPIs, all read from its trace. A mean over nothing is NaN."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from statistics import fmean

import numpy as np

from station_abm.files.times import DAY_S, HOUR_S
from station_abm.station.plan import StationPlan
from station_abm.station.results.connections import MISS_CAUSES, Connection, connections_in
from station_abm.station.results.hump import HumpResults
from station_abm.station.results.stays import Stay, mean_stages_s, stays_in
from station_abm.station.results.usage import Usage
from station_abm.station.trace import CAUSES, HUMP_CAUSES, STAGES, StationTrace, TrainRecord
from station_abm.trace.results import roll_kpis

ON_TIME_S = 300  # a train that leaves, or comes in, no later than this is not counted late or held


class Results:
    """What a station has done up to a time."""

    def __init__(self, plan: StationPlan, trace: StationTrace, until_s: float) -> None:
        self.plan = plan
        self.trace = trace
        self.from_s = min(plan.settings.start, until_s)
        self.until_s = until_s
        self.usage = Usage(plan, trace, self.from_s, until_s)
        self.hump = HumpResults(plan, trace, self.from_s, until_s) if plan.bowl else None
        self.arrivals = [train for train in trace.trains if train.direction == "in"]
        self.departures = [
            train for train in trace.trains if train.direction == "out" and not train.is_cancelled
        ]
        self.through = [train for train in trace.trains if train.direction == "through"]

    @cached_property
    def stays(self) -> dict[str, Stay]:
        """The stay of each wagon that has been in the station."""
        return stays_in(self.trace, self.until_s)

    @cached_property
    def connections(self) -> list[Connection]:
        """The booked wagons whose trains have been made up, or cancelled."""
        return list(connections_in(self.trace))

    def kpis(self) -> dict[str, float]:
        """The figures that the manual lists, but for those of work that the station doesn't have."""
        settings = self.plan.settings
        figures = {
            "days": (self.until_s - self.from_s) / DAY_S,
            **self._wagon_figures(),
            **self._train_figures(),
            **self._shunting_figures(),
            **self._wait_figures(),
        }
        if settings.through:
            figures |= self._through_figures()
        if any(outbound.timetable for outbound in settings.departures):
            figures |= self._timetable_figures()
        if any(front.loading for front in settings.fronts):
            figures |= self._loading_figures()
        if self.hump:
            figures |= self.hump.kpis() | {"hump_use": self.usage.hump()}
        if self.hump or settings.kicks:
            figures |= roll_kpis(self.trace.rolls)
        return {name: _rounded(figure) for name, figure in figures.items()}

    def late_s(self, train: TrainRecord) -> float:
        """How late a departure left, or how much a through train lost here; so far, if it is still here."""
        if train.direction == "out":
            return max(0, min(train.moved_s, self.until_s) - train.due_s)
        held_s = min(train.moved_s, self.until_s) - train.ready_s
        overstayed_s = min(train.set_out_s, self.until_s) - train.due_out_s
        return max(0, held_s) + max(0, overstayed_s)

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
        """The dwell leaves out the wagons that were there at the start, since nobody knows when they came."""
        trace = self.trace
        stages_s = mean_stages_s([stay for name, stay in self.stays.items() if name in trace.entered_s])
        on_hand = [name for name in trace.waybills if name not in trace.left_s]
        return {
            "wagons_in": len(self.stays),
            "wagons_out": sum(len(change.wagons) for change in trace.changes if change.stage == "left"),
            "wagons_on_hand": len(on_hand),
            "dwell_h": sum(stages_s) / HOUR_S,
            **{f"dwell_{stage}_h": seconds / HOUR_S for stage, seconds in zip(STAGES, stages_s, strict=True)},
            "wagon_h": math.fsum([sum(stay.stages_s) for stay in self.stays.values()]) / HOUR_S,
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
            "on_time": _share_on_time(late_s),
            "late_train_h": sum(late_s) / HOUR_S,
        }

    def _through_figures(self) -> dict[str, float]:
        late_s = {train: self.late_s(train) for train in self.through}
        judged_s = [
            seconds for train, seconds in late_s.items() if seconds > ON_TIME_S or train.left_s < math.inf
        ]
        return {
            "trains_through": sum(train.left_s <= self.until_s for train in self.through),
            "through_on_time": _share_on_time(judged_s),
            "through_delay_h": sum(late_s.values()) / HOUR_S,
        }

    def _timetable_figures(self) -> dict[str, float]:
        causes = Counter(connection.missed for connection in self.connections)
        return {
            "trains_cancelled": sum(train.is_cancelled for train in self.trace.trains),
            "connections_made": causes[""],
            "connections_missed": causes.total() - causes[""],
            **{f"missed_{cause}": causes[cause] for cause in MISS_CAUSES},
        }

    def _loading_figures(self) -> dict[str, float]:
        """A day's plan counts whole once that day has begun."""
        days = math.ceil((self.until_s - self.from_s) / DAY_S)
        per_day = sum(call.wagons_per_day for front in self.plan.fronts.values() for call in front.loading)
        return {
            "empties_called": days * per_day,
            "empties_sent": sum(call.wagons for call in self.trace.calls),
        }

    def _shunting_figures(self) -> dict[str, float]:
        shunters = self.plan.homes
        movements = [movement for movement in self.trace.movements if movement.locomotive in shunters]
        return {
            "locomotive_h": len(shunters) * (self.until_s - self.from_s) / HOUR_S,
            "locomotive_use": fmean(map(self.usage.locomotive, shunters)),
            "bottleneck_use": self.usage.resources[0].use,
            "half_runs": sum([movement.starts_half_run for movement in movements]),
            "distance_m": math.fsum([movement.length_m for movement in movements]),
        }

    def _wait_figures(self) -> dict[str, float]:
        waits_h = dict.fromkeys([*CAUSES, *HUMP_CAUSES] if self.hump else CAUSES, 0.0)
        for wait in self.trace.waits:
            waits_h[wait.kind] += wait.wagons * wait.within_s(0, self.until_s) / HOUR_S
        return {f"wait_{cause}_wagon_h": hours for cause, hours in waits_h.items()}


def _share_on_time(late_s: Sequence[float]) -> float:
    return fmean([seconds <= ON_TIME_S for seconds in late_s] or [math.nan])


def _rounded(figure: float) -> float:
    if isinstance(figure, int):
        return figure
    return round(float(figure), 6)
