"""The rows of a plan-schedule: what happened on each track, in each throat and to each locomotive."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import cycle
from string import ascii_lowercase
from typing import NamedTuple

from station_abm.core.open_hours import OpenHours
from station_abm.core.time_spans import TimeSpan, merged
from station_abm.files.times import DAY_S
from station_abm.report.station import colours, words
from station_abm.report.station.bars import Bar
from station_abm.report.station.colours import Paint
from station_abm.report.station.fillings import fillings_of
from station_abm.station.results.kpis import ON_TIME_S, Results
from station_abm.station.results.usage import Usage
from station_abm.station.trace import Spell, TrainRecord
from station_abm.texts import Text, joined

_MARK_S = 180  # the width of the mark for a moment, such as a departure
_EITHER_SIDE = ("after", "before")
# A train comes onto a track that was empty, and leaves it empty, so there is room for its number there.
_LABEL_SIDES = {"arrive": ("before",), "depart": ("after",), "sort": ("after",), "hump": ("after",)}


class ScheduleRow(NamedTuple):
    """A line of the plan-schedule. Later bars are drawn over earlier ones."""

    name: str
    note: str
    bars: list[Bar]


class ScheduleRows:
    """Makes the rows for the hours between two times. Their bars may reach beyond those."""

    def __init__(self, results: Results, usage: Usage, from_s: float, to_s: float) -> None:
        self._results = results
        self._plan = results.plan
        self._trace = results.trace
        self._usage = usage
        self._from_s = from_s
        self._to_s = to_s
        self._work = self._by_place(self._trace.work)
        self._waits = self._by_place(self._trace.waits)
        self._disruptions = self._within(self._trace.disruptions)
        self._operation_keys = self._key_of_each_operation()

    def groups(self) -> list[list[ScheduleRow]]:
        """The rows in the order of a wagon's way through the station, with a rule between the groups."""
        plan = self._plan
        running = self._running_tracks()
        with_a_row = {*plan.entrances, *running, *plan.work_tracks}
        for_trains = [self._track(track, Text("receiving")) for track in plan.receiving]
        for track in plan.departure:
            if track not in plan.receiving:
                for_trains.append(self._track(track, Text("departure")))
        sorting = [self._track(track, ", ".join(names)) for track, names in plan.destinations_on.items()]
        sorting += [self._track(track, Text("spare")) for track in plan.spare_tracks]
        return [
            [self._entrance(name) for name in plan.entrances],
            [self._track(track, Text("through trains")) for track in running],
            for_trains,
            *([[self._hump()]] if plan.bowl else []),
            [*sorting, *(self._track(track, "") for track in plan.sidings)],
            [self._front(track) for track in plan.front_on],
            [*self._throats(), *self._other_closures(with_a_row)],
            [self._locomotive(name) for name in plan.homes],
            [self._departures(service) for service in plan.services],
        ]

    def _running_tracks(self) -> list[str]:
        """Those that through trains use, and on which no wagons are left."""
        used = {train.track for train in self._results.through}
        return [name for name in self._plan.layout.tracks if name in used - {*self._plan.work_tracks}]

    def _entrance(self, name: str) -> ScheduleRow:
        bars = []
        if name in self._plan.settings.shunting_limits_m:  # or else only trains use it
            bars += self._busy(self._usage.passes_over(name))
        coming = [
            train for train in self._trace.trains if train.direction != "out" and train.entrance == name
        ]
        for train in coming:
            bars.append(_mark(train, train.moved_s, Text("train {name} comes in", name=train.name)))
        for train in self._trains_leaving_by(name):
            bars.append(_mark(train, train.left_s - _MARK_S, Text("train {name} leaves", name=train.name)))
        for start_s, end_s in merged((train.ready_s, train.moved_s) for train in coming):
            bars.append(Bar(start_s, end_s, "thin", colours.DELAY, Text("A train is held outside")))
        # A through train asks for its track before it is due, so such a wait need not delay it.
        bars += _wait_bars(wait for wait in self._waits[name] if wait.wagons)
        return ScheduleRow(name, Text("entrance"), [*bars, *self._closures("track", name)])

    def _trains_leaving_by(self, entrance: str) -> list[TrainRecord]:
        through = set()
        for step, job in self._trace.steps.values():
            if job.kind == "through" and step.track == entrance:
                through.add(job.subject)
        made_up = [train for train in self._results.departures if train.entrance == entrance]
        return made_up + [train for train in self._results.through if train.name in through]

    def _track(self, name: str, note: str) -> ScheduleRow:
        """On a sorting track the wagons matter most, so the jobs there are drawn thin."""
        bars = [*self._stock(name), *self._through_trains(name)]
        for work in self._work[name]:
            if work.kind in ("inspection", "through"):
                continue
            if name in self._plan.destinations_on or name in self._plan.spare_tracks:
                bars.append(_work_bar(work)._replace(look="thin"))
            else:
                bars.append(_work_bar(work))
        return ScheduleRow(name, note, [*bars, *self._operations(name), *self._closures("track", name)])

    def _hump(self) -> ScheduleRow:
        """Each train over the crest, the other work on the hump, and its closed hours."""
        assert self._plan.bowl
        bars = []
        for start_s, end_s in self._plan.bowl.hours.closed_within(self._from_s, self._to_s):
            bars.append(Bar(start_s, end_s, "off", colours.OFF_HOURS, Text("The hump is closed.")))
        bars += [_work_bar(work)._replace(sides=()) for work in self._within(self._trace.hump_work)]
        use = Text("hump, {use} %", use=round(100 * self._usage.hump()))
        return ScheduleRow(self._plan.bowl.name, use, bars)

    def _front(self, track: str) -> ScheduleRow:
        front = self._plan.fronts[self._plan.front_on[track]]
        row = self._track(track, "" if front.name == track else front.name)
        closed = _gaps_between(front.working_hours)
        return row._replace(bars=[*row.bars, *self._daily(closed, Text("The front is closed"))])

    def _stock(self, track: str) -> Iterator[Bar]:
        track_m = self._plan.lengths_m[track]
        for filling in fillings_of(track, self._trace, self._from_s, self._to_s):
            metres = Text("{used} of {whole} m", used=round(filling.length_m), whole=round(track_m))
            title = joined(words.wagon_count(filling.wagons), metres, by=", ")
            bar = Bar(filling.start_s, filling.end_s, "stock", colours.STOCK, title, [str(filling.wagons)])
            yield bar._replace(filled=filling.length_m / track_m)

    def _through_trains(self, track: str) -> Iterator[Bar]:
        for train in self._results.through:
            if train.track != track or not self._overlaps(train.moved_s, train.left_s):
                continue
            title = joined(words.through_train(train), words.when(train.moved_s), by="; ")
            paint = colours.paint_of_train(train)
            bar = Bar(train.moved_s, train.left_s, "solid", paint, title, [train.name], _EITHER_SIDE)
            yield self._with_lateness(bar, train)

    def _operations(self, track: str) -> Iterator[Bar]:
        """Operations that run side by side share the row's height."""
        operations = [work for work in self._work[track] if work.kind == "inspection"]
        for operation in operations:
            beside = [other for other in operations if other.within_s(operation.start_s, operation.end_s)]
            letter, paint = self._operation_keys[operation.name]
            title = joined(words.job(operation), words.when(operation.start_s), by="; ")
            bar = Bar(operation.start_s, operation.end_s, "solid", paint, title, [letter])
            yield bar._replace(lane=beside.index(operation), lanes=len(beside))

    def _key_of_each_operation(self) -> dict[str, tuple[str, Paint]]:
        """A letter and a colour, which the key explains. A name would seldom fit on its bar."""
        names = []
        for category in self._plan.categories.values():
            names += [operation.name for operation in category.operations]
        keys = {}
        for name, letter, colour in zip(
            dict.fromkeys(names), cycle(ascii_lowercase), cycle(colours.OPERATION_COLOURS)
        ):
            keys[name] = letter, Paint(joined(letter, words.named(name), by=": "), colour)
        return keys

    def _throats(self) -> Iterator[ScheduleRow]:
        for name, times in self._usage.throats.items():
            yield ScheduleRow(name, Text("throat"), self._busy(times))

    def _other_closures(self, with_a_row: set[str]) -> Iterator[ScheduleRow]:
        """A turnout that fails gets a row of its own, and so does a closed track that has none."""
        for kind, name in dict.fromkeys((spell.kind, spell.place) for spell in self._disruptions):
            if kind == "turnout":
                yield ScheduleRow(name, Text("failed turnout"), self._closures(kind, name))
            elif kind == "track" and name not in with_a_row:
                passes = self._busy(self._usage.passes_over(name))
                yield ScheduleRow(name, "", [*passes, *self._closures(kind, name)])

    def _locomotive(self, name: str) -> ScheduleRow:
        shift_changes = OpenHours(self._plan.settings.shift_changes).closed
        bars = [*self._daily(shift_changes, Text("Change of shift")), *self._closures("locomotive", name)]
        jobs = [job for job in self._within(self._trace.jobs) if job.place == name]
        bars += [_work_bar(job)._replace(sides=()) for job in jobs]
        for spell in self._within(self._trace.breaks):
            if spell.place == name:
                title = joined(Text("on a break"), words.when(spell.start_s), by="; ")
                bars.append(Bar(spell.start_s, spell.end_s, "solid", colours.BREAK, title))
        bars += _wait_bars(self._waits[name])
        return ScheduleRow(name, f"{100 * self._usage.locomotive(name):.0f} %", bars)

    def _departures(self, service: str) -> ScheduleRow:
        """A mark where each train left or was cancelled, and a line for as long as it was overdue."""
        bars = []
        for train in self._trace.trains:
            if train.destination != service:
                continue
            due = Text("train {name} is due out: {when}", name=train.name, when=words.when(train.due_s))
            if train.is_cancelled:
                mark = _mark(train, train.due_s, joined(due, Text("cancelled"), by="; "))
                bars.append(mark._replace(paint=colours.CANCELLED, labels=[f"×{train.name}", "×"]))
                continue
            mark = _mark(train, train.left_s - _MARK_S, joined(due, words.wagon_count(train.wagons), by="; "))
            mark = self._with_lateness(mark, train)
            if self._results.late_s(train) > ON_TIME_S:
                bars.append(Bar(train.due_s, train.left_s, "thin", colours.DELAY, mark.title))
            bars.append(mark)
        return ScheduleRow(service, Text("trains out"), bars)

    def _with_lateness(self, bar: Bar, train: TrainRecord) -> Bar:
        late_s = self._results.late_s(train)
        if late_s <= ON_TIME_S:
            return bar
        title = joined(bar.title, words.minutes_late(late_s), by="; ")
        return bar._replace(title=title, labels=[f"{train.name} +{round(late_s / 60)}", train.name])

    def _busy(self, times: Iterable[TimeSpan]) -> list[Bar]:
        """Movements with less than a minute between them make one bar."""
        spans = merged((start_s, end_s + 60) for start_s, end_s in times)
        return [Bar(start_s, end_s, "busy", colours.MOVEMENT) for start_s, end_s in spans]

    def _closures(self, kind: str, name: str) -> list[Bar]:
        return [
            Bar(spell.start_s, spell.end_s, "shut", colours.OUT_OF_USE, words.disruption(spell))
            for spell in self._disruptions
            if (spell.kind, spell.place) == (kind, name)
        ]

    def _daily(self, periods: Sequence[TimeSpan], title: str) -> Iterator[Bar]:
        """Bars for the periods of each day in which there is no work."""
        for day in range(int(self._from_s // DAY_S), math.ceil(self._to_s / DAY_S)):
            for start_s, end_s in periods:
                yield Bar(day * DAY_S + start_s, day * DAY_S + end_s, "off", colours.OFF_HOURS, title)

    def _by_place(self, spells: Iterable[Spell]) -> dict[str, list[Spell]]:
        by_place = defaultdict(list)
        for spell in self._within(spells):
            by_place[spell.place].append(spell)
        return by_place

    def _within(self, spells: Iterable[Spell]) -> list[Spell]:
        return [spell for spell in spells if self._overlaps(spell.start_s, spell.end_s)]

    def _overlaps(self, start_s: float, end_s: float) -> bool:
        return max(start_s, self._from_s) < min(end_s, self._to_s)


def _work_bar(work: Spell) -> Bar:
    """Work on a train is labelled with its number, and work for a front with the count of wagons."""
    label = work.subject
    if work.kind in ("place", "cargo", "collect"):
        label = str(work.wagons)
    title = joined(words.job(work), words.when(work.start_s), by="; ")
    sides = _LABEL_SIDES.get(work.kind, ())
    return Bar(work.start_s, work.end_s, "solid", colours.WORK[work.kind], title, [label], sides)


def _wait_bars(waits: Iterable[Spell]) -> list[Bar]:
    return [Bar(wait.start_s, wait.end_s, "thin", colours.DELAY, words.wait(wait)) for wait in waits]


def _mark(train: TrainRecord, at_s: float, title: str) -> Bar:
    return Bar(
        at_s, at_s + _MARK_S, "solid", colours.paint_of_train(train), title, [train.name], _EITHER_SIDE
    )


def _gaps_between(hours: Iterable[TimeSpan]) -> list[TimeSpan]:
    """The rest of a day, given some of its periods in order.

    >>> _gaps_between([(0, 100), (200, 300)])
    [(100, 200), (300, 86400)]
    """
    gaps = []
    from_s: float = 0
    for start_s, end_s in [*hours, (DAY_S, DAY_S)]:
        if start_s > from_s:
            gaps.append((from_s, start_s))
        from_s = end_s
    return gaps
