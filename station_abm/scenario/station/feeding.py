"""The line that ends at a station, and which of its trains bring the station's wagons."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import cast

from station_abm.errors import InputError, Problems, at, not_a_choice
from station_abm.files.schema import PlaceNamer
from station_abm.files.source import File
from station_abm.files.times import DAY_S, HOUR_S
from station_abm.line.lone import lone_time_s
from station_abm.line.plan import DOWN, Category, LinePlan, TimetabledTrain
from station_abm.scenario.draft import Draft
from station_abm.scenario.line import PreparedLine
from station_abm.scenario.line.layout import read_layout
from station_abm.scenario.station.line_days import line_for_station
from station_abm.scenario.station.settings import StationScenario
from station_abm.station.inputs.settings import Arrivals
from station_abm.station.inputs.timetables import Inbound
from station_abm.station.plan import StationPlan
from station_abm.station.traffic import Traffic
from station_abm.texts import Text

_SATURATED_PER_DAY = 100  # a guess, for the size of the run and for slots that the scenario leaves open
_LONGEST_JOURNEY_H = 48  # from a train's start in the line's timetable to its time in a train list


@dataclass(frozen=True)
class FeedingLine:
    """A line whose last station is the simulated one."""

    prepared: PreparedLine
    listed: Mapping[str, Inbound]  # the trains with a wagon list, by their names on the line
    categories: frozenset[str]  # of the other trains, those that may be for the station
    days_before: int  # of the line's own run, before the station's day 1

    @property
    def unlisted(self) -> list[TimetabledTrain]:
        """The timetable's trains that may be for the station and have no wagon list."""
        plan = self.prepared.plan
        ending = [train for train in plan.timetable if _ends_at_the_station(train, plan)]
        of_the_categories = [train for train in ending if train.category.name in self.categories]
        return [train for train in of_the_categories if train.name not in self.listed]

    @property
    def unlisted_per_day(self) -> float:
        """How many trains a day `from_line` takes its share of."""
        plan = self.prepared.plan
        flow = plan.per_day.get(DOWN, 0)
        if flow is None:
            flow = _SATURATED_PER_DAY
        share = sum(category.share for category in plan.categories if category.name in self.categories)
        return len(self.unlisted) / plan.days + flow * share

    def without_works(self) -> "FeedingLine":
        """The same line and trains, with no windows and no temporary speed limits."""
        return replace(self, prepared=replace(self.prepared, plan=self.prepared.plan.without_works()))


def feeding_line(
    draft: Draft, files: Mapping[str, File], plan: StationPlan, traffic: Traffic, problems: Problems
) -> FeedingLine | None:
    """The scenario's `line`, if it has one. It runs for the station's days and with its seed."""
    place = draft.document.place
    settings = cast(StationScenario, draft.settings)
    _check_arrivals(settings.arrivals, "line" in files, place)
    if "line" not in files:
        return None
    prepared, days_before = line_for_station(draft, files["line"], traffic.first_date)
    problems.warnings += prepared.warnings
    departures_m = max(service.limit.length_m for service in plan.services.values())
    listed_m = [train.length_m for train in traffic.trains if train.is_over_line]
    prepared = _with_room_for(prepared, settings.train_locomotive_m + max([departures_m, *listed_m]))
    _check_departures_fit(prepared.plan, settings.train_locomotive_m + departures_m, place)
    categories = _own_categories(prepared.plan, settings, place, problems)
    runs = _LineRuns(prepared.plan, settings, categories, problems)
    for train in traffic.trains:
        runs.take(train, traffic.late_s.get(train.name, 0))
    problems.check()
    problems.warnings += runs.doubts()
    line = FeedingLine(
        replace(prepared, plan=replace(prepared.plan, timetable=runs.timetable())),
        runs.listed,
        frozenset(category.name for category in categories),
        days_before,
    )
    problems.warnings += _unlikely_categories(line, settings, place)
    return line


def _check_arrivals(arrivals: Sequence[Arrivals], has_line: bool, place: PlaceNamer) -> None:
    shares = sum(given.from_line is not None for given in arrivals)
    is_fed = bool(shares) or any(given.over_line for given in arrivals)
    if shares > 1:
        cause = Text("only one of the arrivals may have `from_line`. Put the others' trains into that one.")
    elif is_fed and not has_line:
        cause = Text("a `line` goes with `from_line` and `over_line`. Choose the line's scenario.")
    elif has_line and not is_fed:
        cause = Text(
            "no train comes from the `line`. Give some arrivals `from_line`, or a train list `over_line`."
        )
    else:
        return
    raise InputError(at(place("arrivals"), cause))


def _with_room_for(prepared: PreparedLine, length_m: float) -> PreparedLine:
    """Tracks of no given length hold the longest train, and that may be one of the station's."""
    categories = prepared.settings.categories
    if length_m <= max(category.length_m for category in categories):
        return prepared
    longest = categories[0].model_copy(update={"length_m": length_m})
    settings = prepared.settings.model_copy(update={"categories": [longest]})
    layout = read_layout(prepared.files["layout"], settings, Problems())
    return replace(prepared, plan=replace(prepared.plan, stations=layout.stations))


def _check_departures_fit(line: LinePlan, length_m: float, place: PlaceNamer) -> None:
    too_short = line.too_short_for(length_m)
    if too_short:
        cause = Text(
            "the station's trains are {length} m long, and no track at {stations} holds them. "
            "Shorten the trains.",
            length=length_m,
            stations=[station.name for station in too_short],
        )
        raise InputError(at(place("line"), cause))


def _own_categories(
    line: LinePlan, settings: StationScenario, place: PlaceNamer, problems: Problems
) -> list[Category]:
    """Those that `line_categories` names, or else all."""
    names = [category.name for category in line.categories]
    for name in settings.line_categories:
        if name not in names:
            problems.add(place("line_categories"), not_a_choice(name, names))
    problems.check()
    wanted = settings.line_categories or names
    return [category for category in line.categories if category.name in wanted]


def _unlikely_categories(line: FeedingLine, settings: StationScenario, place: PlaceNamer) -> Iterator[str]:
    """A passenger train would otherwise be sorted as if it were freight, and nobody would notice."""
    drawn = next((given for given in settings.arrivals if given.from_line), None)
    if not drawn or settings.line_categories:
        return
    half_a_train_m = drawn.wagons * settings.wagon_m / 2
    short = [
        category.name for category in line.prepared.plan.categories if category.length_m < half_a_train_m
    ]
    if short:
        cause = Text(
            "trains of {categories} are much too short for {n} wagons, and are sorted here all the same. "
            "Name the freight categories under `line_categories`.",
            categories=short,
            n=drawn.wagons,
        )
        yield at(place("line"), cause)


class _LineRuns:
    """Finds each listed train its run on the line: the timetable's of that number, or else a new one."""

    def __init__(
        self, line: LinePlan, settings: StationScenario, categories: Sequence[Category], problems: Problems
    ) -> None:
        self.listed: dict[str, Inbound] = {}
        self._line = line
        self._settings = settings
        self._categories = categories
        self._problems = problems
        self._runs = {train.name: train for train in line.timetable}
        self._by_number: dict[str, list[TimetabledTrain]] = defaultdict(list)  # each in the order of time
        for train in line.timetable:
            self._by_number[_number(train.name)].append(train)
        self._under_way: list[Inbound] = []  # when day 1 begins
        self._namesakes: list[Inbound] = []  # that don't come over the line, though it has their number

    def take(self, train: Inbound, late_s: float) -> None:
        """Put a train on the line so much after its time, if its list says that it comes that way."""
        is_timetabled = _number(train.name) in self._by_number
        if not train.is_over_line:
            if is_timetabled and train.place:
                self._namesakes.append(train)
            return
        with self._problems.gathering():
            run = self._timetabled_run(train) if is_timetabled else self._new_run(train)
            if run is None:
                self._under_way.append(train)
                return
            self._runs[run.name] = run._replace(at_s=run.at_s + late_s)
            self.listed[run.name] = train

    def timetable(self) -> list[TimetabledTrain]:
        """The line's own trains and the new ones, in the order of time."""
        return sorted(self._runs.values(), key=attrgetter("at_s"))

    def doubts(self) -> Iterator[str]:
        """Warnings of the listed trains that no window can delay."""
        if self._under_way:
            cause = Text(
                "these trains set out before day 1, so they come at their listed time: {names}.",
                names=[train.name for train in self._under_way],
            )
            yield at(self._under_way[0].place, cause)
        if self._namesakes:
            cause = Text(
                "the line's timetable has these trains too: {names}. If they are the same, set `over_line`.",
                names=[train.name for train in self._namesakes],
            )
            yield at(self._namesakes[0].place, cause)

    def _timetabled_run(self, train: Inbound) -> TimetabledTrain | None:
        """The last of that number to set out before the train is due. None, if that was before day 1."""
        runs = self._by_number[_number(train.name)]
        started = bisect_right(runs, train.due_s, key=attrgetter("at_s"))
        if not started and train.due_s < DAY_S:
            return None
        run = runs[max(started - 1, 0)]
        if not _ends_at_the_station(run, self._line):
            cause = Text(
                "on the line this train doesn't end at {station}. Check its number.",
                station=self._line.stations[-1].name,
            )
            raise InputError(at(train.place, cause))
        if not started or run.name in self.listed or train.due_s - run.at_s > _LONGEST_JOURNEY_H * HOUR_S:
            cause = Text(
                "the line's timetable has no run of train {train} that could arrive then. "
                "Check the day and the time.",
                train=_number(train.name),
            )
            raise InputError(at(train.place, cause))
        return run

    def _new_run(self, train: Inbound) -> TimetabledTrain | None:
        """It sets out so that, running alone, it would be on time. None, if that is before day 1."""
        length_m = self._settings.train_locomotive_m + train.length_m
        too_short = self._line.too_short_for(length_m)
        if too_short:
            cause = Text(
                "the train is {length} m long, and no track at {stations} holds it. Shorten it.",
                length=length_m,
                stations=[station.name for station in too_short],
            )
            raise InputError(at(train.place, cause))
        nearest = min(self._categories, key=lambda category: abs(category.length_m - length_m))
        category = replace(nearest, length_m=length_m)
        at_s = train.due_s - lone_time_s(self._line, category, DOWN)
        if at_s < 0:
            return None
        return TimetabledTrain(at_s, DOWN, train.name, category)


def _ends_at_the_station(train: TimetabledTrain, line: LinePlan) -> bool:
    working = train.working or line.whole_line(train.direction)
    return working.goal == len(line.stations) - 1


def _number(name: str) -> str:
    """A train's number, without the day that follows it.

    >>> _number("2201/3"), _number("2201"), _number("7/A")
    ('2201', '2201', '7/A')
    """
    number, _, day = name.rpartition("/")
    if number and day.isdecimal():
        return number
    return name
