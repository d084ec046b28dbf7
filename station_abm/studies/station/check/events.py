"""What happens to a train or a placing, and when: the same form for a record and for a run."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from station_abm.core.time_spans import merged
from station_abm.station.trace import StageChange, StationTrace, TrainRecord

ARRIVAL = "arrival"
DEPARTURE = "departure"
THROUGH = "through"
PLACING = "placing"
EVENTS = {  # of each kind of course, in their order
    ARRIVAL: ("arrived", "inspected", "sort_start", "sort_end"),
    DEPARTURE: ("make_up_start", "made_up", "ready", "departed"),
    THROUGH: ("arrived", "departed"),
    PLACING: ("placed", "worked", "collected"),
}


@dataclass(frozen=True, eq=False)
class WorkCourse:
    """The course of one train's work, or of one placing at a front."""

    kind: str  # one of `EVENTS`
    train: str  # its number
    destination: str  # the front of a placing, or the item of `departures` whose train it is
    times_s: dict[str, float]  # by event, in their order; those that are not known are left out
    wagons: int | None = None
    place: str = ""  # of its row in a record
    has_day: bool = True  # a record may give only times of day
    category: str = ""
    work_s: float = 0  # how long the model's operations on it, or its cargo work, took

    @property
    def first_s(self) -> float:
        """The earliest of its times."""
        return min(self.times_s.values())

    @property
    def last_s(self) -> float:
        """The latest of its times."""
        return max(self.times_s.values())


def courses_in(trace: StationTrace) -> list[WorkCourse]:
    """All the trains and placings of a run that have begun."""
    return [course for course in _Reader(trace).courses() if course.times_s]


class _Reader:
    def __init__(self, trace: StationTrace) -> None:
        self._trace = trace
        self._changes: dict[str, list[StageChange]] = defaultdict(list)  # by wagon
        for change in trace.changes:
            for wagon in change.wagons:
                self._changes[wagon].append(change)
        self._work: dict[tuple[str, str], list[tuple[float, float]]] = defaultdict(list)
        for spell in trace.work:
            if spell.kind in ("inspection", "cargo"):
                self._work[spell.subject, spell.place].append((spell.start_s, spell.end_s))
        self._humping_s: dict[str, list[float]] = defaultdict(list)  # by train: when its cuts are let go
        for order in trace.orders:
            _, job = trace.steps[order.step]
            if job.kind == "hump" and order.kind in ("hump", "set"):
                self._humping_s[job.subject].append(order.end_s)
        for roll in trace.rolls:
            if roll.kind == "hump":
                self._humping_s[trace.steps[roll.step][1].subject].append(roll.start_s)

    def courses(self) -> Iterator[WorkCourse]:
        for train in self._trace.trains:
            if train.direction == "in":
                yield self._arrival(train)
            elif train.direction == "through":
                times_s = _known(THROUGH, [train.moved_s, train.left_s])
                yield WorkCourse(THROUGH, train.name, "", times_s, category=train.category)
            elif not train.is_cancelled:
                yield self._departure(train)
        for change in self._trace.changes:
            if change.stage == "front":
                yield self._placing(change)

    def _arrival(self, train: TrainRecord) -> WorkCourse:
        """Sorting lasts from the first wagon's being taken until the last has been set.

        Over a hump it lasts from the first cut at the crest to the last, as a hump's own log has it.
        """
        inspected_s = min(self._times_s(train.consist, 1), default=math.inf)
        sort_start_s = min(self._times_s(train.consist, 2), default=math.inf)
        sort_end_s = max(self._times_s(train.consist, 3), default=math.inf)
        if train.name in self._humping_s:
            sort_start_s = min(self._humping_s[train.name])
            if sort_end_s < math.inf:
                sort_end_s = max(self._humping_s[train.name])
        times_s = _known(ARRIVAL, [train.moved_s, inspected_s, sort_start_s, sort_end_s])
        work_s = self._work_s(train.name, train.track, train.moved_s, inspected_s)
        return WorkCourse(
            ARRIVAL, train.name, "", times_s, train.wagons, category=train.category, work_s=work_s
        )

    def _departure(self, train: TrainRecord) -> WorkCourse:
        made_up_s = self._next_s(train.consist_out, "departure", train.closed_s)
        times_s = _known(DEPARTURE, [train.closed_s, made_up_s, train.ready_s, train.left_s])
        work_s = self._work_s(train.name, train.track, made_up_s, train.ready_s)
        service = train.destination or ""
        return WorkCourse(
            DEPARTURE, train.name, service, times_s, train.wagons, category=train.category, work_s=work_s
        )

    def _placing(self, placed: StageChange) -> WorkCourse:
        front = self._trace.destination_of(placed.wagons[0], placed.at_s - 1e-6)
        worked_s = self._next_s(placed.wagons, "to_collect", placed.at_s)
        collected_s = self._next_s(placed.wagons, "shunting", worked_s)
        times_s = _known(PLACING, [placed.at_s, worked_s, collected_s])
        work_s = self._work_s(front, placed.track, placed.at_s, worked_s)
        return WorkCourse(PLACING, "", front, times_s, len(placed.wagons), work_s=work_s)

    def _times_s(self, wagons: Iterable[str], earlier_stages: int) -> Iterator[float]:
        """When each wagon entered the stage that follows so many others."""
        for wagon in wagons:
            changes = self._changes[wagon]
            yield changes[earlier_stages].at_s if len(changes) > earlier_stages else math.inf

    def _next_s(self, wagons: Iterable[str], stage: str, from_s: float) -> float:
        """When the first of some wagons entered a stage, from a time on."""
        times_s = []
        for wagon in wagons:
            times_s += [change.at_s for change in self._changes[wagon] if change.stage == stage]
        return min((at_s for at_s in times_s if at_s >= from_s), default=math.inf)

    def _work_s(self, subject: str, track: str, from_s: float, to_s: float) -> float:
        inside = [
            (start_s, end_s)
            for start_s, end_s in self._work[subject, track]
            if from_s <= start_s <= end_s <= to_s
        ]
        return sum(end_s - start_s for start_s, end_s in merged(inside))


def _known(kind: str, times_s: Sequence[float]) -> dict[str, float]:
    return {event: at_s for event, at_s in zip(EVENTS[kind], times_s, strict=True) if at_s < math.inf}
