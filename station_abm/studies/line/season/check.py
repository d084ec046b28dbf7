"""Runs the whole season with a plan's windows, and counts what they cost against the season without them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from station_abm.core.time_spans import TimeSpan, merged
from station_abm.files.times import HOUR_S
from station_abm.line.plan import LinePlan
from station_abm.line.punctuality import late_s
from station_abm.line.record import SLOWED, WINDOW, Journey, LineRecord, RootCause
from station_abm.line.root_results import root_delays_s
from station_abm.line.roots import by_root
from station_abm.scenario.line import PreparedLine
from station_abm.scenario.line.sites import section_closures, station_closures
from station_abm.scenario.line.speed_limits import limits_after
from station_abm.studies.line.season.slots import WorkSlot
from station_abm.studies.line.season.tariff import DIVERT, KEPT, SeasonTariff, TimetableIndex

_QUEUE_S = 3 * HOUR_S  # for so long after a closure, its queue may turn trains away


class ChangedTrain(NamedTuple):
    """A train that can't run as it would without the works."""

    name: str
    category: str
    at_s: float  # when it starts
    origin: int
    goal: int
    fate: str  # retime, divert or cancel
    later_s: float
    root: RootCause | None  # the window or the limit that holds it longest
    penalty: float  # above 0 if it is protected


class CheckedPlan(NamedTuple):
    """A plan's windows, and what a full run makes of them."""

    slots: Sequence[WorkSlot]
    cost: float
    closed_s: float  # a closure that works share counts once
    lost_s: float  # by all trains, beyond what they lose anyway
    trains: Sequence[ChangedTrain]
    lost_by_work_s: Sequence[float]  # the delay that begins with each work

    @property
    def penalty(self) -> float:
        """How badly protected trains fare. It is 0 if all keep their times."""
        return sum(train.penalty for train in self.trains)


class _TrainResult(NamedTuple):
    lost_s: float
    late_s: float
    is_diverted: bool


def with_slots(prepared: PreparedLine, slots: Sequence[WorkSlot]) -> LinePlan:
    """The line's plan with these windows and the limits after them, beside its own."""
    plan = prepared.plan
    windows = list(plan.windows)
    in_stations = list(plan.station_windows)
    limits = list(plan.speed_limits)
    for slot in slots:
        work = prepared.works[slot.work]
        spans = [(slot.start_s, slot.end_s)]
        windows += section_closures(work.name, work.site, spans)
        in_stations += station_closures(work.name, work.site, spans)
        limits += limits_after(work.name, work.site, spans, work.limit)
    return replace(plan, windows=windows, station_windows=in_stations, speed_limits=limits)


def season_record(prepared: PreparedLine, slots: Sequence[WorkSlot]) -> LineRecord:
    """The record of a full run."""
    line = replace(prepared, plan=with_slots(prepared, slots)).start()
    line.model.advance(prepared.plan.end_s)
    return line.record()


class PlanChecker:
    """Compares full runs with one that has none of the season's works."""

    def __init__(self, prepared: PreparedLine, tariff: SeasonTariff, open_record: LineRecord) -> None:
        self._prepared = prepared
        self._tariff = tariff
        self._index = TimetableIndex(prepared.plan.timetable)
        self._anyway = {journey.name: _outcome(open_record, journey) for journey in open_record.journeys}
        self._names = {work.name for work in prepared.works}

    def checked(self, slots: Sequence[WorkSlot]) -> CheckedPlan:
        """Run the season with these windows."""
        record = season_record(self._prepared, slots)
        closed_s = _closed_time_s(record.plan) - _closed_time_s(self._prepared.plan)
        cost = self._tariff.closing(closed_s)
        lost_s = 0.0
        changed = []
        for journey in record.journeys:
            now = _outcome(record, journey)
            anyway = self._anyway.get(journey.name, _TrainResult(0.0, 0.0, False))
            train = self._index.train_of(journey)
            is_diverted = now.is_diverted and not anyway.is_diverted
            later_s = now.late_s - anyway.late_s
            lost_s += now.lost_s - anyway.lost_s
            if train:
                fate = self._tariff.fate(later_s, is_diverted)
                cost += self._tariff.timetabled(later_s, fate)
            else:
                fate = DIVERT if is_diverted else KEPT
                cost += self._tariff.freight(now.lost_s - anyway.lost_s, now.is_diverted - anyway.is_diverted)
            if fate != KEPT:
                root = self._root(record, journey, slots)
                penalty = self._tariff.penalty(train, fate) if train else 0.0
                changed.append(_changed(journey, fate, later_s, root, penalty))
        roots_s = root_delays_s(record)
        by_work_s = []
        for work in self._prepared.works:
            by_work_s.append(sum(roots_s.get(RootCause(kind, work.name), 0.0) for kind in (WINDOW, SLOWED)))
        return CheckedPlan(slots, cost, closed_s, lost_s, changed, by_work_s)

    def _root(self, record: LineRecord, journey: Journey, slots: Sequence[WorkSlot]) -> RootCause | None:
        """A train that is diverted has lost nothing yet, and is put down to the closure that it avoids."""
        roots_s = by_root(record.delays(journey))
        own_roots = [root for root in roots_s if root.name in self._names]
        if own_roots:
            return max(own_roots, key=lambda root: roots_s[root])
        begun = [slot for slot in slots if slot.start_s < journey.alone_s]
        in_its_way = [slot for slot in begun if slot.end_s + _QUEUE_S > journey.offered_s]
        if not journey.is_diverted or not in_its_way:
            return None
        worst = max(in_its_way, key=lambda slot: (self._leaves_no_track(slot), slot.end_s))
        return RootCause(WINDOW, self._prepared.works[worst.work].name)

    def _leaves_no_track(self, slot: WorkSlot) -> bool:
        site = slot.kind.site
        return site.section is not None and site.tracks == self._prepared.plan.tracks(site.section)


def _changed(
    journey: Journey, fate: str, later_s: float, root: RootCause | None, penalty: float
) -> ChangedTrain:
    return ChangedTrain(
        name=journey.name,
        category=journey.category.name,
        at_s=journey.offered_s,
        origin=journey.working.origin,
        goal=journey.working.goal,
        fate=fate,
        later_s=later_s,
        root=root,
        penalty=penalty,
    )


def _outcome(record: LineRecord, journey: Journey) -> _TrainResult:
    lost_s = sum(delay.lost_s for delay in record.delays(journey))
    return _TrainResult(lost_s, late_s(record, journey) or 0.0, journey.is_diverted)


def _closed_time_s(plan: LinePlan) -> float:
    """For how long the sections and stations have any track closed, in all."""
    spans: dict[tuple[str, int], list[TimeSpan]] = defaultdict(list)
    for window in plan.windows:
        spans["section", window.section].append((window.start_s, window.end_s))
    for closure in plan.station_windows:
        spans["station", closure.station].append((closure.start_s, closure.end_s))
    closed_s = 0.0
    for own_spans in spans.values():
        closed_s += sum(end_s - start_s for start_s, end_s in merged(own_spans))
    return closed_s
