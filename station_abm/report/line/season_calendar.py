"""A season's windows as a calendar: week by week, and as a chart of works against days."""

import datetime
import textwrap
from collections import defaultdict
from typing import Any

from station_abm.files.times import DAY_S, HOUR_S, clock_time
from station_abm.line.plan import DIRECTIONS, LinePlan
from station_abm.report.charts import figure
from station_abm.report.line.words import CAUSE_COLOURS, TRACK_NAMES
from station_abm.report.sheet import Table, Words
from station_abm.scenario.line.sites import LineSite
from station_abm.scenario.line.works import SeasonWork
from station_abm.studies.line.season.planning import SeasonPlan
from station_abm.studies.line.season.slots import WorkSlot
from station_abm.texts import Text, joined

_WEEKDAYS = Text("Mon"), Text("Tue"), Text("Wed"), Text("Thu"), Text("Fri"), Text("Sat"), Text("Sun")
_ALLOWED_COLOUR = "#e6eaee"
_LIMIT_COLOUR = "#f0d77a"
_ROW_PX = 22
_LABEL_LETTERS = 40


def place_name(plan: LinePlan, site: LineSite) -> str:
    """A site's section or station, and its tracks."""
    track = TRACK_NAMES["both"] if site.tracks == DIRECTIONS else TRACK_NAMES.get(site.tracks[0], "")
    if site.section is not None:
        return joined(plan.section_name(site.section), track, by=", ")
    assert site.station is not None
    numbers = ", ".join(str(berth + 1) for berth in site.station_tracks)
    return joined(plan.stations[site.station].name, joined(track, numbers), by=", ")


def calendar_table(plan: SeasonPlan) -> Table:
    """A row for each week. A day's cell has each start, and the numbers of the works that begin then."""
    calendar = plan.prepared.calendar
    starts: dict[int, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for slot in plan.chosen.slots:
        starts[slot.day][clock_time(slot.start_s % DAY_S)].append(str(slot.work + 1))
    rows = []
    for monday in range(1 - calendar.nominal_date(1).weekday(), calendar.days + 1, 7):
        cells = []
        for day in range(monday, monday + 7):
            cells.append("; ".join(f"{start} №{'+'.join(works)}" for start, works in starts[day].items()))
        date = calendar.date_of(monday)
        rows.append([f"{date:%d.%m.%Y}" if date else calendar.day_name(monday), *cells])
    return Table(Text("Calendar"), (Text("Week from"), *_WEEKDAYS), rows)


def calendar_chart(plan: SeasonPlan, words: Words) -> Any:
    """A row for each work: the days that it is allowed, its windows, and the speed limit after them."""
    works = plan.prepared.works
    allowed = _Bars(plan, words(Text("days allowed")), _ALLOWED_COLOUR, thickness=0.8)
    limits = _Bars(plan, words(Text("speed limit")), _LIMIT_COLOUR, thickness=0.4)
    windows = _Bars(plan, words(Text("window")), CAUSE_COLOURS["window"], thickness=0.8)
    for number, work in enumerate(works):
        place = words(place_name(plan.prepared.plan, work.site))
        allowed.add(number, (work.days[0] - 1) * DAY_S, work.days[-1] * DAY_S, place)
    for slot in plan.chosen.slots:
        work = works[slot.work]
        windows.add(slot.work, slot.start_s, slot.end_s, words(_window_words(plan, slot)))
        if work.limit.steps:
            limit_s = sum(days for _, days in work.limit.steps) * DAY_S
            limits.add(slot.work, slot.end_s, slot.end_s + limit_s, words(_limit_words(work)))
    is_dated = bool(plan.prepared.calendar.first_date)
    chart = figure(words(Text("Calendar")), "" if is_dated else words(Text("Day")), "")
    chart.add_traces([bars.trace() for bars in (allowed, limits, windows) if bars.rows])
    labels = [
        words(textwrap.shorten(f"{number} {work.name}", _LABEL_LETTERS, placeholder="…"))
        for number, work in enumerate(works, 1)
    ]
    chart.update_yaxes(tickvals=list(range(len(works))), ticktext=labels, range=[len(works) - 0.4, -0.6])
    chart.update_yaxes(showgrid=False, zeroline=False, rangemode="normal")
    calendar = plan.prepared.calendar
    tick_days = 1 + calendar.days // 21
    if tick_days > 2:
        tick_days = 7 * (1 + calendar.days // 150)
    chart.update_xaxes(tick0=1, dtick=tick_days)
    if is_dated:
        chart.update_xaxes(
            type="date", tickformat="%d.%m", tick0=calendar.day_name(1), dtick=tick_days * DAY_S * 1000
        )
    return chart.update_layout(barmode="overlay", height=160 + _ROW_PX * len(works), margin_b=80)


def _window_words(plan: SeasonPlan, slot: WorkSlot) -> Text:
    hours = Text("{hours} h", hours=slot.kind.length_s / HOUR_S)
    return joined(plan.prepared.calendar.day_name(slot.day), clock_time(slot.start_s % DAY_S), hours, by=", ")


def _limit_words(work: SeasonWork) -> Text:
    return Text("{speed} km/h", speed=[speed_kmh for speed_kmh, _ in work.limit.steps])


class _Bars:
    """Spans of time, on an axis of dates or else of days."""

    def __init__(self, plan: SeasonPlan, name: str, colour: str, thickness: float) -> None:
        self._first_date = plan.prepared.calendar.first_date
        self._look = {
            "name": name,
            "marker": {"color": colour, "line": {"color": colour, "width": 1}},
            "width": thickness,
        }
        self.rows: list[int] = []
        self._starts: list[Any] = []
        self._lengths: list[float] = []
        self._notes: list[str] = []

    def add(self, row: int, start_s: float, end_s: float, note: str) -> None:
        self.rows.append(row)
        self._notes.append(note)
        if self._first_date:
            midnight = datetime.datetime.combine(self._first_date, datetime.time())
            self._starts.append((midnight + datetime.timedelta(seconds=start_s)).isoformat())
            self._lengths.append((end_s - start_s) * 1000)  # plotly counts dates in ms
        else:
            self._starts.append(1 + start_s / DAY_S)
            self._lengths.append((end_s - start_s) / DAY_S)

    def trace(self) -> dict[str, Any]:
        bars = {"type": "bar", "orientation": "h", "y": self.rows, "base": self._starts, "x": self._lengths}
        return bars | self._look | {"hovertext": self._notes, "hoverinfo": "text"}
