"""Rules of thumb: which closures are worth a short run, and what the speed limit after a window costs."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise
from math import inf
from typing import NamedTuple

from station_abm.files.times import DAY_S, HOUR_S
from station_abm.line.plan import SINGLE, Category, TimetabledTrain
from station_abm.line.record import LineRecord
from station_abm.line.results import passages
from station_abm.scenario.line.sites import LineSite
from station_abm.scenario.line.works import SeasonWork
from station_abm.studies.line.season.slots import WorkSlot
from station_abm.studies.line.season.tariff import RETIME, SeasonTariff, TimetableIndex

_BOTHERED_S = 300.0  # the loss of a train that has to share a track
_AFTERMATH_S = HOUR_S  # in which a train still meets the queue
_RISK = 0.01  # that a protected train which is bothered is late; small, so that a short run will tell


class _SectionRun(NamedTuple):
    enter_s: float
    leave_s: float
    train: TimetabledTrain


class _Flow(NamedTuple):
    """Trains of one category that pass a section in one direction."""

    direction: str
    category: str
    step: int
    is_timetabled: bool


class RulesOfThumb:
    """What can be told from a run without the season's works."""

    def __init__(self, record: LineRecord, tariff: SeasonTariff) -> None:
        self._plan = record.plan
        self._tariff = tariff
        self._passings: dict[int, list[_SectionRun]] = defaultdict(list)  # by section
        self._flows: dict[int, Counter[_Flow]] = defaultdict(Counter)
        index = TimetableIndex(record.plan.timetable)
        for journey, enter_s, leave_s in passages(record):
            train = index.train_of(journey)
            for stretch, enters_s, leaves_s in zip(journey.stretches, enter_s, leave_s, strict=False):
                flow = _Flow(journey.direction, journey.category.name, stretch.step, train is not None)
                self._flows[stretch.section][flow] += 1
                if train and leaves_s < inf:
                    self._passings[stretch.section].append(
                        _SectionRun(float(enters_s), float(leaves_s), train)
                    )
        for passings in self._passings.values():
            passings.sort(key=lambda passing: passing.leave_s)

    def closure(self, slot: WorkSlot) -> float:
        """Roughly what a closure costs the timetabled trains. The other traffic is the same at all hours."""
        site = slot.kind.site
        passings = self._passings[self._section_of(site)]
        first = bisect_left(passings, slot.start_s, key=lambda passing: passing.leave_s)
        last = bisect_left(passings, slot.end_s + 2 * _AFTERMATH_S, key=lambda passing: passing.leave_s)
        cost = 0.0
        for enter_s, _, train in passings[first:last]:
            if enter_s < slot.end_s and self._stops(site, train.direction):
                cost += self._tariff.weight(train, slot.end_s - enter_s)
                continue
            share = min(max(1 - (enter_s - slot.end_s) / _AFTERMATH_S, 0), 1)
            if train.direction not in site.tracks:
                share /= 2
            risk = _RISK * self._tariff.penalty(train, RETIME)
            cost += share * (self._tariff.timetabled(_BOTHERED_S, RETIME) + risk)
        return cost

    def limit_steps(self, work: SeasonWork) -> list[tuple[float, float]]:
        """For each step of the limit after a work: how long it lasts, and what each second of it costs."""
        categories = {category.name: category for category in self._plan.categories}
        length_m = work.limit.to_m - work.limit.from_m
        steps = []
        for speed_kmh, days in work.limit.steps:
            cost = 0.0
            for flow, count in self._flows[self._section_of(work.site)].items():
                if flow.direction in work.site.tracks or SINGLE in work.site.tracks:
                    category = categories[flow.category]
                    top_ms = category.speeds_ms[flow.direction][flow.step]
                    lost_s = count * slowing_s(category, top_ms, speed_kmh / 3.6, length_m)
                    cost += self._cost_of(lost_s, flow)
            steps.append((days * DAY_S, cost / self._plan.end_s))
        return steps

    def _cost_of(self, lost_s: float, flow: _Flow) -> float:
        if flow.is_timetabled:
            return self._tariff.timetabled(lost_s, RETIME)
        return self._tariff.freight(lost_s)

    def _section_of(self, site: LineSite) -> int:
        """Its own, or one beside its station."""
        if site.section is not None:
            return site.section
        assert site.station is not None
        return max(site.station - 1, 0)

    def _stops(self, site: LineSite, direction: str) -> bool:
        """Whether a closure leaves a direction no way through."""
        if site.section is not None:
            return len(site.tracks) == len(self._plan.tracks(site.section))
        assert site.station is not None
        is_whole = len(site.station_tracks) == len(self._plan.stations[site.station].tracks_m)
        return is_whole and direction in site.tracks


def slowing_s(category: Category, top_ms: float, limit_ms: float, length_m: float) -> float:
    """The time that a train loses in braking for a limit, running through it and speeding up again."""
    if limit_ms >= top_ms:
        return 0.0
    under_it_s = (length_m + category.length_m) * (1 / limit_ms - 1 / top_ms)
    changing = 1 / category.acceleration_ms2 + 1 / category.braking_ms2
    return under_it_s + (top_ms - limit_ms) ** 2 / (2 * top_ms) * changing


def limits_cost(steps: Sequence[tuple[float, float]], ends_s: Sequence[float]) -> float:
    """The cost of the limits after windows that end at these times. Each starts the steps again."""
    cost = 0.0
    for end_s, next_end_s in pairwise([*sorted(ends_s), inf]):
        left_s = next_end_s - end_s
        for lasts_s, per_second in steps:
            cost += min(lasts_s, left_s) * per_second
            left_s -= lasts_s
            if left_s <= 0:
                break
    return cost
