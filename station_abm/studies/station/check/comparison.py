"""A run against a record: by train, by event and by stage. An error is the model less the record."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from statistics import fmean, stdev
from typing import NamedTuple

from station_abm.files.times import DAY_S, HOUR_S
from station_abm.scenario.station import PreparedStation
from station_abm.studies.station.check.events import (
    ARRIVAL,
    DEPARTURE,
    EVENTS,
    THROUGH,
    WorkCourse,
    courses_in,
)
from station_abm.studies.station.check.matching import FARTHEST_S, CoursePair, matched
from station_abm.studies.station.check.record import number_of
from station_abm.studies.station.common import RunCounter

_FEW_CASES = 5
_LEAST_SPREAD_MIN = 3


class Stage(NamedTuple):
    """The time from one event of a course to a later one."""

    kind: str
    start: str
    end: str

    def length_s(self, course: WorkCourse) -> float:
        """How long it took in a course that has both events."""
        return course.times_s[self.end] - course.times_s[self.start]


class Errors(NamedTuple):
    """How far the model is from the record in some times or durations. Without any, the means are NaN."""

    cases: int
    bias_min: float  # above 0, the model is later or slower
    absolute_min: float  # the mean of the errors without their signs


def errors_of(errors_s: Iterable[float]) -> Errors:
    """The bias and the mean absolute error."""
    errors_min = [error_s / 60 for error_s in errors_s]
    if not errors_min:
        return Errors(0, math.nan, math.nan)
    return Errors(len(errors_min), fmean(errors_min), fmean(map(abs, errors_min)))


def is_biased(errors_min: Sequence[float], usual_spread_min: float = 0) -> bool:
    """Whether the mean of some errors is over twice its standard error.

    A few errors don't show their spread, so then it is taken to be at least the usual one.
    """
    spread_min = stdev(errors_min) if len(errors_min) > 1 else 0
    if len(errors_min) < _FEW_CASES:
        spread_min = max(spread_min, usual_spread_min, _LEAST_SPREAD_MIN)
    return abs(fmean(errors_min)) > 2 * spread_min / math.sqrt(len(errors_min))


class Comparison:
    """One run of a station beside a record."""

    def __init__(self, station: PreparedStation, record: Sequence[WorkCourse], counter: RunCounter) -> None:
        """The run goes on past its end, for up to a day, to finish the work that the record follows."""
        self.station = station
        self._record = record
        run = station.start()
        last_s = max(course.last_s for course in record)
        until_s = min(last_s + 2 * FARTHEST_S, station.settings.end_s + DAY_S)
        for at_s in range(round(station.settings.start), math.ceil(until_s) + HOUR_S, HOUR_S):
            run.model.advance(at_s)
            run.checked()
            counter.tell(at_s / max(until_s, 1))
        counter.count_run()
        self._model = courses_in(run.trace)
        self.pairs = matched(record, self._model, _listed(station))

    @cached_property
    def only_in_record(self) -> list[WorkCourse]:
        """The trains and placings for which the model has none."""
        paired = {(pair.record.place, pair.record.kind) for pair in self.pairs}
        return [course for course in self._record if (course.place, course.kind) not in paired]

    @cached_property
    def only_in_model(self) -> list[WorkCourse]:
        """Those of the model that the record lacks, though it covers their kind and their time."""
        paired = {pair.model for pair in self.pairs}
        recorded = [*(pair.record for pair in self.pairs), *self.only_in_record]
        from_s = min(course.first_s for course in recorded)
        to_s = max(course.first_s for course in recorded)
        kinds = {course.kind for course in recorded}
        unpaired = [course for course in self._model if course not in paired and course.kind in kinds]
        inside = [course for course in unpaired if from_s <= course.first_s <= to_s]
        return sorted(inside, key=lambda course: course.first_s)

    @cached_property
    def unreached(self) -> int:
        """How many recorded events of paired trains the model had not come to when it stopped."""
        return sum(len(pair.record.times_s) - len(pair.events) for pair in self.pairs)

    @cached_property
    def stages(self) -> dict[Stage, list[CoursePair]]:
        """The stages from each recorded event to the next, in the order of the work, with their pairs."""
        stages = defaultdict(list)
        for pair in self.pairs:
            for start, end in pairwise(pair.events):
                stages[Stage(pair.record.kind, start, end)].append(pair)
        return dict(sorted(stages.items(), key=lambda item: _rank(item[0])))

    @cached_property
    def event_errors(self) -> dict[tuple[str, str], Errors]:
        """The errors in the time of each event, by the kind of course and the event."""
        errors = {}
        for kind, events in EVENTS.items():
            for event in events:
                pairs = [pair for pair in self.pairs if pair.record.kind == kind and event in pair.events]
                if pairs:
                    errors[kind, event] = errors_of(time_error_s(pair, event) for pair in pairs)
        return errors

    @property
    def time_errors(self) -> Errors:
        """The errors in the times of all the events."""
        errors_s = []
        for pair in self.pairs:
            errors_s += [time_error_s(pair, event) for event in pair.events]
        return errors_of(errors_s)

    @property
    def duration_errors(self) -> Errors:
        """The errors in the lengths of all the stages."""
        return stage_errors(self.stages)


def time_error_s(pair: CoursePair, event: str) -> float:
    """How much later the model has an event."""
    return pair.model.times_s[event] - pair.record.times_s[event]


def stage_errors(stages: Mapping[Stage, Sequence[CoursePair]]) -> Errors:
    """The errors in the lengths of some stages, taken together."""
    errors_s = []
    for stage, pairs in stages.items():
        errors_s += [stage.length_s(pair.model) - stage.length_s(pair.record) for pair in pairs]
    return errors_of(errors_s)


def _rank(stage: Stage) -> tuple[int, int, int]:
    events = EVENTS[stage.kind]
    return list(EVENTS).index(stage.kind), events.index(stage.start), events.index(stage.end)


def _listed(station: PreparedStation) -> set[tuple[str, str]]:
    timetables = station.timetables
    listed = {(ARRIVAL, number_of(train.name)) for train in timetables.arrivals}
    listed |= {(THROUGH, number_of(train.name)) for train in timetables.through}
    return listed | {(DEPARTURE, number_of(slot.name)) for slot in timetables.departures}
