"""The daily plan-schedule, and the wagons on hand, each against the hours of a day. Both are plain HTML."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from station_abm.files.times import DAY_S, HOUR_S
from station_abm.report.html import render
from station_abm.report.station import words
from station_abm.report.titles import titled
from station_abm.scenario.station import StationRun
from station_abm.station.trace import STAGES, Spell
from station_abm.station.usage import Usage, merged
from station_abm.texts import Text, joined

SAMPLE_S = 300
_DAYS_PRINTED = 31


class Bar(NamedTuple):
    left: float  # per cent of the row
    width: float
    look: str  # solid, stock, thin or shut
    colour: str = ""
    label: str = ""
    title: str = ""
    height: float = 100


class ScheduleRow(NamedTuple):
    name: str
    note: str
    bars: list[Bar]


class Schedule:
    def __init__(self, run: StationRun, from_s: float, to_s: float) -> None:
        self._run, self._plan, self._trace, self.from_s, self.to_s = run, run.plan, run.trace, from_s, to_s
        self._usage = Usage(run.plan, run.trace, from_s, to_s)
        self.title = joined(
            Text("Plan-schedule"),
            titled(run.prepared.name),
            Text("day {n}", n=int(from_s // DAY_S) + 1),
            by=" · ",
        )
        self.legend = [*words.WORK.values(), (Text("Wagons standing"), "#d5dbe1")]

    @property
    def hours(self) -> list[tuple[float, int]]:
        """Where each full hour lies, and its number."""
        first, last = math.ceil(self.from_s / HOUR_S), math.ceil(self.to_s / HOUR_S)
        return [(self._at(hour * HOUR_S), hour % 24) for hour in range(first, last)]

    def groups(self) -> list[list[ScheduleRow]]:
        plan = self._plan
        return [
            [self._entrance(name) for name in plan.entrances],
            [self._track(t, Text("receiving")) for t in plan.receiving]
            + [self._track(t, Text("departure")) for t in plan.departure if t not in plan.receiving],
            [self._track(track, ", ".join(names)) for track, names in plan.destinations_on.items()],
            [self._track(track, "") for track in plan.front_on],
            [
                ScheduleRow(name, Text("throat"), self._busy(times))
                for name, times in self._usage.throats.items()
            ],
            [self._locomotive(name) for name in plan.homes],
        ]

    def stock(self) -> tuple[int, list[tuple[str, str, str]]]:
        """The top of the scale, and for each stage its name, its colour and the outline of its band."""
        times_s = np.linspace(self.from_s, self.to_s, max(2, round((self.to_s - self.from_s) / SAMPLE_S) + 1))
        series = self._run.so_far().series(times_s.tolist())
        tops = np.cumsum([series[stage] for stage in STAGES], axis=0)
        most = 50 * math.ceil(max(tops.max(), 1) / 50)

        def outline(top: Iterable[int]) -> str:
            points = (
                f"{self._at(t):.2f},{100 - 100 * n / most:.1f}" for t, n in zip(times_s, top, strict=True)
            )
            return " ".join(["0,100", *points, "100,100"])

        return most, [
            (words.STAGE_NAMES[s], words.STAGE_COLOURS[s], outline(top))
            for s, top in zip(STAGES, tops, strict=True)
        ]

    def _entrance(self, name: str) -> ScheduleRow:
        passes = self._busy(self._usage.passes_over(name))
        return ScheduleRow(name, Text("entrance"), [*passes, *self._waits(name), *self._shut("track", name)])

    def _track(self, name: str, note: str) -> ScheduleRow:
        holds = max(1, self._plan.holds(name))
        stock = [
            self._bar(start_s, end_s, "stock", "", str(n), words.wagon_count(n))._replace(
                height=100 * n / holds
            )
            for start_s, end_s, n in self._usage.fillings(name)
            if n
        ]
        look = "thin" if name in self._plan.destinations_on else "solid"
        work = self._work((each for each in self._trace.work if each.place == name), look)
        return ScheduleRow(name, note, [*stock, *work, *self._shut("track", name)])

    def _locomotive(self, name: str) -> ScheduleRow:
        jobs = self._work((each for each in self._trace.jobs if each.place == name), "solid")
        return ScheduleRow(
            name,
            f"{100 * self._usage.locomotive(name):.0f} %",
            [*self._shut("locomotive", name), *jobs, *self._waits(name)],
        )

    def _work(self, periods: Iterable[Spell], look: str) -> Iterator[Bar]:
        for each, start_s, end_s in self._within(periods):
            label = str(each.wagons) if each.kind in ("place", "cargo", "collect") else each.subject
            title = joined(words.job(each.kind, each.subject, each.wagons), words.when(each.start_s), by="; ")
            yield self._bar(
                start_s, end_s, look, words.colour(each.kind), label if look == "solid" else "", title
            )

    def _waits(self, place: str) -> Iterator[Bar]:
        for wait, start_s, end_s in self._within(each for each in self._trace.waits if each.place == place):
            yield self._bar(start_s, end_s, "thin", words.colour("wait"), title=words.wait(wait))

    def _busy(self, times: Iterable[tuple[float, float]]) -> list[Bar]:
        """Movements with less than a minute between them make one bar."""
        spans = merged((max(start, self.from_s), min(end + 60, self.to_s)) for start, end in times)
        return [self._bar(start_s, end_s, "solid", "#56616d") for start_s, end_s in spans]

    def _shut(self, kind: str, name: str) -> list[Bar]:
        own = (each for each in self._trace.disruptions if (each.kind, each.place) == (kind, name))
        return [
            self._bar(start_s, end_s, "shut", title=words.disruption(each))
            for each, start_s, end_s in self._within(own)
        ]

    def _within(self, periods: Iterable[Spell]) -> Iterator[tuple[Spell, float, float]]:
        for each in periods:
            if each.within_s(self.from_s, self.to_s):
                yield each, max(each.start_s, self.from_s), min(each.end_s, self.to_s)

    def _bar(
        self, start_s: float, end_s: float, look: str, colour: str = "", label: str = "", title: str = ""
    ) -> Bar:
        return Bar(
            self._at(start_s), round(self._at(end_s) - self._at(start_s), 3), look, colour, label, title
        )

    def _at(self, at_s: float) -> float:
        return round(100 * (at_s - self.from_s) / (self.to_s - self.from_s or 1), 3)


def days_of(run: StationRun) -> list[tuple[float, float]]:
    return [
        (start_s, min(start_s + DAY_S, run.duration_s))
        for start_s in range(0, math.ceil(run.duration_s), DAY_S)
    ]


def schedule_html(run: StationRun, language: str = "en") -> str:
    """For printing, with a day to each A3 sheet."""
    schedules = [Schedule(run, *day) for day in days_of(run)[:_DAYS_PRINTED]]
    return render("plan_schedule.html", language, schedules=schedules, animation=None)
