"""Prices a closure by a short run: from a little before it, until the trains that it held have arrived."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace
from statistics import fmean

from station_abm.core.model import Model
from station_abm.files.times import HOUR_S
from station_abm.line import traffic
from station_abm.line.part import Line, LoneRuns
from station_abm.line.plan import DAY_S, LinePlan, TimetabledTrain
from station_abm.line.punctuality import late_s
from station_abm.line.record import WINDOW, Journey, LineRecord, RootCause
from station_abm.line.works import LineSpeedLimit, SectionWindow, StationWindow
from station_abm.scenario.line.sites import section_closures, station_closures
from station_abm.studies.line.season.slots import WorkSlot
from station_abm.studies.line.season.tariff import SeasonTariff, TimetableIndex

_NAME = "\0"  # of the closures that are priced. No user's window can have it.
_ROOT = RootCause(WINDOW, _NAME)
_SAMPLES = 3  # of traffic that comes at random
_STEP_S = 1.5 * HOUR_S
_LONGEST_RECOVERY_S = DAY_S
_SAMPLE_DAYS = 8
_FELT_S = 60.0

_TrackWork = SectionWindow | StationWindow | LineSpeedLimit


class Prober:
    """Runs the whole line around one closure or two, and counts the delay that begins with them."""

    def __init__(self, plan: LinePlan, tariff: SeasonTariff, lead_s: float) -> None:
        """`lead_s` is how long the line takes to fill."""
        self._plan = plan
        self._tariff = tariff
        self._lead_s = lead_s
        self._timetable = _beyond_the_ends(plan)
        self._index = TimetableIndex(self._timetable)
        self._patterns = _day_patterns(plan, self._timetable)
        self._is_random = plan.is_poisson and any(plan.per_day.values())
        plans = [replace(plan, days=plan.days + 2)]
        if self._is_random:  # the plan must not be fitted to the very trains with which it is then checked
            seeds = range(plan.seed + 1, plan.seed + 1 + _SAMPLES)
            plans = [replace(plan, seed=seed, days=_SAMPLE_DAYS) for seed in seeds]
        self._samples = [_freight(each) for each in plans]
        self._lone_runs: LoneRuns = {}
        self.simulated_s = 0.0

    def setting(self, start_s: float, end_s: float) -> Hashable:
        """What two closures share if they start at one time of day, among the same trains and works."""
        first_day = int((start_s - self._lead_s) // DAY_S)
        last_day = int((end_s + _STEP_S) // DAY_S)
        return start_s % DAY_S, *(self._patterns.get(day) for day in range(first_day, last_day + 1))

    def price(self, slots: Sequence[WorkSlot]) -> float:
        """What these closures cost the trains, with the penalties for protected ones."""
        return fmean(self._price(slots, sample) for sample in self._samples)

    def _price(self, slots: Sequence[WorkSlot], sample: list[TimetabledTrain]) -> float:
        from_s = min(slot.start_s for slot in slots) - self._lead_s
        opens_s = max(slot.end_s for slot in slots)
        until_s = opens_s + _LONGEST_RECOVERY_S
        shift_s = from_s if self._is_random else 0.0  # each hour is tried with the same random trains
        freight = [
            _shifted(train, shift_s) for train in _between(sample, from_s - shift_s, until_s - shift_s)
        ]
        trains = sorted([*_between(self._timetable, from_s, until_s), *freight], key=_start_s)
        model = Model(self._plan.seed, start_s=from_s)
        plan = replace(self._plan_around(slots, from_s, until_s), timetable=trains)
        line = Line(model, plan, lone_runs=self._lone_runs)
        now_s = opens_s
        while True:
            now_s += _STEP_S
            model.advance(now_s)
            record = line.record()
            if now_s >= until_s or not _is_still_felt(record):
                break
        self.simulated_s += now_s - from_s
        return sum(self._weight(record, journey) for journey in record.journeys)

    def _plan_around(self, slots: Sequence[WorkSlot], from_s: float, until_s: float) -> LinePlan:
        plan = self._plan
        windows = [window for window in plan.windows if _is_during(window, from_s, until_s)]
        in_stations = [window for window in plan.station_windows if _is_during(window, from_s, until_s)]
        for slot in slots:
            spans = [(slot.start_s, slot.end_s)]
            windows += section_closures(_NAME, slot.kind.site, spans)
            in_stations += station_closures(_NAME, slot.kind.site, spans)
        return replace(
            plan,
            days=int(until_s // DAY_S) + 1,
            per_day={},
            windows=windows,
            station_windows=in_stations,
            speed_limits=[limit for limit in plan.speed_limits if _is_during(limit, from_s, until_s)],
        )

    def _weight(self, record: LineRecord, journey: Journey) -> float:
        held_s = _held_s(record, journey)
        train = self._index.train_of(journey)
        if train is None:
            return self._tariff.freight(held_s, journey.is_diverted)
        later_s = min(held_s, late_s(record, journey) or 0.0)  # its timetable may have time in hand
        return self._tariff.weight(train, later_s, journey.is_diverted)


def _start_s(train: TimetabledTrain) -> float:
    return train.at_s


def _is_during(window: _TrackWork, from_s: float, until_s: float) -> bool:
    return window.start_s < until_s and window.end_s > from_s


def _held_s(record: LineRecord, journey: Journey) -> float:
    held_s = 0.0
    for delay in record.delays(journey):
        held_s += delay.lost_s * delay.roots.get(_ROOT, 0.0)
    return held_s


def _is_still_felt(record: LineRecord) -> bool:
    on_their_way = [
        journey for journey in record.journeys if journey.delivered_s is None and not journey.is_diverted
    ]
    return any(_held_s(record, journey) > _FELT_S for journey in on_their_way)


def _between(trains: Sequence[TimetabledTrain], from_s: float, until_s: float) -> Sequence[TimetabledTrain]:
    return trains[bisect_left(trains, from_s, key=_start_s) : bisect_left(trains, until_s, key=_start_s)]


def _freight(plan: LinePlan) -> list[TimetabledTrain]:
    """The trains of the plan's traffic in the order of time, from a day before its first."""
    plan = replace(plan, warm_up_days=1)
    trains = []
    for direction, per_day in plan.per_day.items():
        if per_day:
            trains += traffic.flow(plan, direction, per_day)
    return sorted(trains, key=_start_s)


def _beyond_the_ends(plan: LinePlan) -> list[TimetabledTrain]:
    """The timetable with a day more at each end, so that the first and the last night don't look quiet."""
    period_s = DAY_S * (7 if plan.days >= 7 else 1)
    trains = [train for train in plan.timetable if train.at_s >= 0]
    before = [_shifted(train, -period_s) for train in trains if -DAY_S <= train.at_s - period_s < 0]
    after = [_shifted(train, period_s) for train in trains if 0 <= train.at_s + period_s - plan.end_s < DAY_S]
    return [*before, *trains, *after]


def _shifted(train: TimetabledTrain, shift_s: float) -> TimetabledTrain:
    return train._replace(at_s=train.at_s + shift_s)


def _day_patterns(plan: LinePlan, timetable: Sequence[TimetabledTrain]) -> dict[int, int]:
    """For each day from 0, a number that it shares with the days of the same trains and works."""
    contents: dict[int, list[Hashable]] = defaultdict(list)
    for train in timetable:
        day, of_day_s = divmod(train.at_s, DAY_S)
        contents[int(day)].append((of_day_s, train.direction, train.category.name, train.working))
    works: list[_TrackWork] = [*plan.windows, *plan.station_windows, *plan.speed_limits]
    for work in works:
        first_day = int(max(work.start_s, -DAY_S) // DAY_S)
        last_day = int(min(work.end_s, plan.end_s + DAY_S) // DAY_S)
        for day in range(first_day, last_day + 1):
            start_s = max(work.start_s - day * DAY_S, 0)
            end_s = min(work.end_s - day * DAY_S, DAY_S)
            contents[day].append(work._replace(start_s=start_s, end_s=end_s))
    numbers: dict[Hashable, int] = {}
    return {day: numbers.setdefault(tuple(content), len(numbers)) for day, content in contents.items()}
