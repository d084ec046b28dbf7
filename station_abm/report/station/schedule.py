"""The daily plan-schedule, and the wagons on hand, each against the hours of a day. Both are plain HTML."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from station_abm.files.times import DAY_S, HOUR_S
from station_abm.report.html import render
from station_abm.report.station import colours, words
from station_abm.report.station.bars import Bar, BarLabel, labels_of
from station_abm.report.station.rows import ScheduleRow, ScheduleRows
from station_abm.report.titles import titled
from station_abm.scenario.station import StationRun
from station_abm.station.results.usage import Usage
from station_abm.station.trace import STAGES
from station_abm.texts import Text, joined

_SAMPLE_S = 300
_SCALE_STEP = 50  # wagons
_DAYS_PRINTED = 31


class RunDay(NamedTuple):
    """One sheet of the plan-schedule, and one scene of the player."""

    from_s: float
    to_s: float


class StockBand(NamedTuple):
    """One stage's part of the chart of wagons on hand."""

    name: str
    colour: str
    outline: str  # the points of an SVG polygon, in per cent of the chart


def days_of(run: StationRun) -> list[RunDay]:
    """A run in spans of 24 hours from its start, as a railway's day may run from 18:00 to 18:00."""
    start_s = run.prepared.settings.start
    count = max(1, math.ceil(round((run.duration_s - start_s) / DAY_S, 9)))
    starts_s = [start_s + day * DAY_S for day in range(count)]
    return [RunDay(from_s, min(from_s + DAY_S, run.duration_s)) for from_s in starts_s]


def schedule_html(run: StationRun, language: str = "en") -> str:
    """The plan-schedule for printing, with a day to each A3 sheet."""
    schedules = [Schedule(run, day.from_s, day.to_s) for day in days_of(run)[:_DAYS_PRINTED]]
    signed_by = Text("Technologist"), Text("Approved by"), Text("Date")
    return render("plan_schedule.html", language, schedules=schedules, signed_by=signed_by, animation=None)


class Schedule:
    """What the templates `schedule.html` and `stock.html` draw for some hours of a run."""

    def __init__(self, run: StationRun, from_s: float, to_s: float) -> None:
        self.usage = Usage(run.plan, run.trace, from_s, to_s)
        self.title = joined(
            Text("Plan-schedule"), titled(run.prepared.name), words.day_title(from_s), by=" · "
        )
        self._results = run.so_far()
        self._from_s = from_s
        self._to_s = to_s

    def percent(self, at_s: float) -> float:
        """How far across a row a time lies."""
        return round(100 * (at_s - self._from_s) / (self._to_s - self._from_s or 1), 3)

    @property
    def hours(self) -> list[tuple[float, int]]:
        """Where each full hour lies, and its number."""
        first = math.ceil(self._from_s / HOUR_S)
        last = math.ceil(self._to_s / HOUR_S)
        return [(self.percent(hour * HOUR_S), hour % 24) for hour in range(first, last)]

    @cached_property
    def groups(self) -> list[list[ScheduleRow]]:
        """The rows in their groups, with the bars cut to the hours that are shown."""
        groups = []
        for rows in ScheduleRows(self._results, self.usage, self._from_s, self._to_s).groups():
            groups.append([row._replace(bars=self._cut(row.bars)) for row in rows])
        return groups

    def labels(self, row: ScheduleRow) -> list[BarLabel]:
        """The labels that have room in a row."""
        return labels_of(row.bars, self._from_s, self._to_s)

    def key(self) -> list[Bar]:
        """A sample of each kind of bar that is drawn: trains, their operations, jobs, and then the rest."""
        samples: dict[colours.Paint, Bar] = {}
        for rows in self.groups:
            for row in rows:
                samples |= {bar.paint: bar for bar in row.bars}
        return [samples[paint] for paint in sorted(samples, key=colours.place_in_the_key)]

    def stock(self) -> tuple[int, list[StockBand]]:
        """The top of the scale for the wagons on hand, and the band of each stage."""
        samples = max(2, round((self._to_s - self._from_s) / _SAMPLE_S) + 1)
        times_s = np.linspace(self._from_s, self._to_s, samples).tolist()
        series = self._results.series(times_s)
        tops = np.cumsum([series[stage] for stage in STAGES], axis=0)
        most = _SCALE_STEP * math.ceil(max(tops.max(), 1) / _SCALE_STEP)
        bands = []
        for stage, top in zip(STAGES, tops, strict=True):
            outline = self._outline(times_s, top / most)
            bands.append(StockBand(words.STAGE_NAMES[stage], colours.STAGE_COLOURS[stage], outline))
        return most, bands

    def _outline(self, times_s: Sequence[float], shares: Iterable[float]) -> str:
        points = []
        for at_s, share in zip(times_s, shares, strict=True):
            points.append(f"{self.percent(at_s):.2f},{100 - 100 * share:.1f}")
        return " ".join(["0,100", *points, "100,100"])

    def _cut(self, bars: Iterable[Bar]) -> list[Bar]:
        cut = []
        for bar in bars:
            start_s = max(bar.start_s, self._from_s)
            end_s = min(bar.end_s, self._to_s)
            if start_s < end_s:
                cut.append(bar._replace(start_s=start_s, end_s=end_s))
        return cut
