"""The trains that come: when, and with what. They follow from the seed alone, whatever the station does."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count, pairwise, takewhile
from typing import NamedTuple

from station_abm.core.chance import stream
from station_abm.errors import Problems, at
from station_abm.files.schema import Settings
from station_abm.files.source import File
from station_abm.files.table import Row, read_table
from station_abm.files.times import DAY_S, TimeOfDay
from station_abm.files.values import Name
from station_abm.station.plan import StationPlan
from station_abm.station.settings import Arrivals, Day, Wagons
from station_abm.texts import Text

MAX_TIMETABLE_ROWS = 20_000
_FIRST_NUMBER = 2001  # inbound trains take the odd numbers

_SYNONYMS = {
    "train": ("train no", "train number", "поезд", "номер поезда", "№ поезда", "поїзд", "номер поїзда"),
    "time": ("arrival", "arrives", "время", "прибытие", "час", "прибуття"),
    "destination": ("dest", "назначение", "призначення"),
    "wagons": ("cars", "count", "вагоны", "вагонов", "вагони", "вагонів"),
    "day": ("сутки", "день", "доба"),
    "date": ("дата",),
}


class Block(NamedTuple):
    """Neighbouring wagons with one destination."""

    destination: str
    wagons: int
    then: str | None = None  # where they go from a front


class Inbound(NamedTuple):
    name: str
    due_s: float
    entrance: str
    blocks: Sequence[Block]  # from the locomotive

    @property
    def wagons(self) -> int:
        return sum(block.wagons for block in self.blocks)


class TimetableGroup(Settings):
    """A row of a timetable: one group of a train's wagons. A train without a day comes daily."""

    train: Name
    time: TimeOfDay
    destination: Name
    wagons: Wagons
    day: Day | None = None
    date: str = ""  # read only to warn of it


Timetable = Mapping[tuple[str, int | None], Sequence[Row[TimetableGroup]]]  # by train and day


def read_timetable(file: File, problems: Problems) -> Timetable:
    trains: dict[tuple[str, int | None], list[Row[TimetableGroup]]] = defaultdict(list)
    for row in read_table(
        file, TimetableGroup, _SYNONYMS, MAX_TIMETABLE_ROWS, problems, dated=["time", "date"]
    ):
        rows = trains[row.values.train, row.values.day]
        if rows and rows[0].values.time != row.values.time:
            cause = Text(
                "train {train} has another time in {place}. Give it one.",
                train=row.values.train,
                place=rows[0].place,
            )
            problems.add(row.place, cause)
        rows.append(row)
    for (train, day), rows in trains.items():
        if day and (train, None) in trains:
            cause = Text(
                "train {train} has a day here and none elsewhere. Fill it in on every row.", train=train
            )
            problems.add(rows[0].place, cause)
    if len({row.date for rows in trains.values() for _, row in rows if row.date and not row.day}) > 1:
        cause = Text("dates are not read, so each train comes daily. Number the days in a column `day`.")
        problems.warnings.append(at(file.name, cause))
    return trains


class Traffic:
    def __init__(self, plan: StationPlan, timetables: Mapping[int, Timetable], seed: int) -> None:
        """`timetables` are by their place in `arrivals`."""
        self._plan, self._timetables, self._seed = plan, timetables, seed
        self._arrivals = plan.settings.arrivals

    def trains(self) -> list[Inbound]:
        """Those that don't come from a line, in the order in which they are due."""
        drawn = sorted(
            (due_s, i, n)
            for i, each in enumerate(self._arrivals)
            for n, due_s in enumerate(self._times(i, each))
        )
        listed = [train for i, timetable in self._timetables.items() for train in self._listed(i, timetable)]
        taken = {train.name for train in listed}
        names = (name for name in map(str, count(_FIRST_NUMBER, 2)) if name not in taken)
        trains = [*listed, *(self.drawn(next(names), due_s, i, n) for due_s, i, n in drawn)]
        return sorted(trains, key=lambda train: train.due_s)

    def drawn(self, name: str, due_s: float, i: int, n: int) -> Inbound:
        """The nth train of `arrivals[i]`. Every way to divide it into groups is equally likely."""
        arrivals, chance = self._arrivals[i], stream(self._seed, "train", str(i), str(n))
        mix, wagons = arrivals.mix or {}, arrivals.wagons
        breaks = chance.choice(wagons - 1, min(arrivals.groups, wagons) - 1, replace=False) + 1
        sizes = [b - a for a, b in pairwise([0, *sorted(breaks.tolist()), wagons])]
        names = [list(mix)[k] for k in chance.choice(len(mix), len(sizes), p=list(mix.values()))]
        return self._inbound(name, due_s, i, zip(names, sizes, strict=True), f"{i} {n}")

    def trains_per_day(self, from_line: float) -> float:
        """At most, given the line's."""
        return sum(_per_day(each, from_line) for each in self._arrivals) + sum(
            1 / self._plan.settings.days if day else 1
            for table in self._timetables.values()
            for _, day in table
        )

    def wagons_per_day(self, from_line: float) -> dict[str, float]:
        """The expected flow to each destination, what comes back from the fronts included."""
        flow: dict[str, float] = defaultdict(float)
        for i, each in enumerate(self._arrivals):
            for name, share in (each.mix or {}).items():
                flow[name] += _per_day(each, from_line) * each.wagons * share
            for (_, day), rows in self._timetables.get(i, {}).items():
                for _, row in rows:
                    days = self._plan.settings.days
                    flow[row.destination] += row.wagons * ((day <= math.ceil(days)) / days if day else 1)
        for front in self._plan.fronts.values():
            for name, share in front.then.items():
                flow[name] += flow[front.name] * share
        return flow

    def then(self, destination: str, *purpose: str) -> str | None:
        """Where a group goes once its front has worked it."""
        if (front := self._plan.fronts.get(destination)) is None:
            return None
        if len(front.then) == 1:
            return next(iter(front.then))
        chance = stream(self._seed, "then", *purpose)
        return list(front.then)[chance.choice(len(front.then), p=list(front.then.values()))]

    def _times(self, i: int, arrivals: Arrivals) -> Iterator[float]:
        times: Iterable[float] = ()
        if arrivals.at:
            times = (day * DAY_S + time_s for day in count() for time_s in sorted(arrivals.at))
        elif arrivals.trains_per_day and arrivals.pattern == "even":
            times = ((n + 0.1) * DAY_S / arrivals.trains_per_day for n in count())
        elif arrivals.trains_per_day:
            times = self._poisson(i, DAY_S / arrivals.trains_per_day)
        chance = stream(self._seed, "spread", str(i))
        due = takewhile(lambda time_s: time_s < self._plan.settings.duration_s, times)
        return (time_s + chance.uniform(0, 60 * arrivals.spread_min) for time_s in due)

    def _poisson(self, i: int, mean_s: float) -> Iterator[float]:
        chance, time_s = stream(self._seed, "arrivals", str(i)), 0.0
        while True:
            yield (time_s := time_s + chance.exponential(mean_s))

    def _listed(self, i: int, timetable: Timetable) -> Iterator[Inbound]:
        """From day 2 on, a train's name has its day after a slash."""
        settings = self._plan.settings
        for (train, own_day), rows in timetable.items():
            for day in [own_day] if own_day else range(1, math.ceil(settings.days) + 1):
                name, due_s = f"{train}/{day}" if day > 1 else train, (day - 1) * DAY_S + rows[0].values.time
                if due_s < settings.duration_s:
                    yield self._inbound(name, due_s, i, ((r.destination, r.wagons) for _, r in rows), name)

    def _inbound(
        self, name: str, due_s: float, i: int, groups: Iterable[tuple[str, int]], key: str
    ) -> Inbound:
        blocks = [Block(to, wagons, self.then(to, key, str(k))) for k, (to, wagons) in enumerate(groups)]
        return Inbound(name, due_s, self._arrivals[i].entrance or self._plan.entrances[0], blocks)


def _per_day(arrivals: Arrivals, from_line: float) -> float:
    return arrivals.trains_per_day or len(arrivals.at or ()) or (arrivals.from_line or 0) * from_line
