"""A run's sheets: its figures, its delays by cause and station, and what windows add to the stops."""

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

from station_abm.files.times import DAY_S, HOUR_S
from station_abm.line.results import daily_counts, delays_s, loaded_direction
from station_abm.report.charts import bar_chart, dots, figure, line
from station_abm.report.figures import rise_or_fall
from station_abm.report.line.causes import cause_charts, cause_sentences, cause_tables
from station_abm.report.line.words import CAUSE_COLOURS, CAUSE_NAMES, WITH_WINDOWS
from station_abm.report.sheet import Chart, Marked, Sheet, Table, Words
from station_abm.report.titles import titled
from station_abm.scenario.line import LineRun
from station_abm.studies.line.stops import station_stops, without_windows
from station_abm.texts import Plural, Text, joined

_TECHNICAL_STOPS = Text("Mean stop at technical stations, min")


class _TechnicalStop(NamedTuple):
    """The mean stop at a technical station, on the open line and with the windows."""

    station: str
    usual_min: float
    with_windows_min: float
    growth_percent: float


def summary(run: LineRun) -> Sheet:
    """The run's counts of trains, its punctuality, and its delay by root cause, window and cause."""
    sentences = [*_sentences(run), *cause_sentences(run)]
    return Sheet(titled(run.prepared.name), sentences, [_results_table(run), *cause_tables(run)])


def on_open_line(run: LineRun) -> LineRun | None:
    """The same run without its windows, if it has any."""
    if not run.prepared.plan.has_works:
        return None
    return without_windows(run.prepared)


def delays_sheet(run: LineRun, open_run: LineRun | None) -> Sheet:
    """Where the run's trains were delayed, and why. `open_run` is what `on_open_line` gives."""
    sentences = [*cause_sentences(run), joined(*_sentences(run))]
    tables = [_results_table(run), *cause_tables(run), _delays_table(run)]
    charts: list[Chart] = [*cause_charts(run), partial(_delays_chart, run)]
    if open_run:
        sentences.insert(0, effect(open_run, run, Text("Against the same trains on an open line")))
        stops = list(_technical_stops(run, open_run))
        if stops:
            header = Text("Station"), WITH_WINDOWS[False], WITH_WINDOWS[True], Text("Growth, %")
            tables.append(Table(_TECHNICAL_STOPS, header, stops, [".0f"]))
            charts.append(partial(_stops_chart, stops))
    charts.append(partial(_days_chart, run))
    return Sheet(titled(run.prepared.name), sentences, tables, charts)


def effect(before: LineRun, after: LineRun, opening: str) -> Text:
    """The sentence that says how the delay and the counts of trains differ between two runs.

    It counts all the days, since a daily mean may leave out the very day of a window.
    """
    return Text(
        "{opening}: the delay {delay} train-hours, the count of delivered trains {delivered}, "
        "and that of diverted trains {diverted}.",
        opening=opening,
        delay=rise_or_fall(before.kpis["delay_train_h"], after.kpis["delay_train_h"], decimals=0),
        delivered=rise_or_fall(before.kpis["trains_delivered"], after.kpis["trains_delivered"], decimals=0),
        diverted=rise_or_fall(before.kpis["trains_diverted"], after.kpis["trains_diverted"], decimals=0),
    )


def _sentences(run: LineRun) -> list[str]:
    plan = run.record.plan
    basis = Plural(
        "{line}: {km} km and {n} station, over {days}.",
        "{line}: {km} km and {n} stations, over {days}.",
        line=titled(plan.name),
        km=(plan.stations[-1].at_m - plan.stations[0].at_m) / 1000,
        n=len(plan.stations),
        days=Plural("{n} day", "{n} days", n=plan.days),
    )
    sentences = [basis, *_requirement(run)]
    if _skips_day_1(run):
        sentences.append(Text("The trains a day are counted from day 2, since the line starts empty."))
    return sentences


def _skips_day_1(run: LineRun) -> bool:
    return not run.record.plan.warm_up_days and run.duration_s >= 2 * DAY_S


def _requirement(run: LineRun) -> Iterator[str]:
    plan = run.record.plan
    if plan.required_per_day is None:
        return
    direction = loaded_direction(plan)
    yield Text(
        "The line delivers {mean} trains a day, σ = {sd}. A day has its {required} with P = {p:.2f}.",
        mean=run.kpis[f"{direction}_per_day"],
        sd=run.kpis[f"{direction}_per_day_sd"],
        required=plan.required_per_day,
        p=run.kpis["p_required"],
    )
    if plan.per_day[direction] is not None:
        yield Text(
            "That follows the trains that are offered. The capacity study finds the most that can pass."
        )


def _results_table(run: LineRun) -> Table:
    kpis = run.kpis
    figures = [
        (Text("Trains offered"), kpis["trains_offered"]),
        (Text("Trains delivered"), kpis["trains_delivered"]),
        (Text("Trains diverted"), kpis["trains_diverted"]),
        (Text("Trains still on their way"), kpis["trains_remaining"]),
        (_per_day_name(run, Text("Down trains a day")), kpis["down_per_day"]),
        (_per_day_name(run, Text("Up trains a day")), kpis["up_per_day"]),
        (Text("Delay, train-hours"), float(kpis["delay_train_h"])),
    ]
    return Table(Text("Results"), (), figures, [".1f"])


def _per_day_name(run: LineRun, name: Text) -> Text:
    if _skips_day_1(run):
        return Text("{figure}, from day 2", figure=name)
    return name


def _causes(run: LineRun) -> list[str]:
    """The causes that delayed any train."""
    return [cause for cause in CAUSE_NAMES if run.kpis[f"delay_{cause}_h"]]


def _delays_h(run: LineRun) -> dict[str, list[float]]:
    """For each cause, the train-hours lost at each station."""
    lost_s = delays_s(run.record)
    stations = range(len(run.record.plan.stations))
    delays_h = {}
    for cause in _causes(run):
        delays_h[cause] = [lost_s.get((cause, station), 0.0) / HOUR_S for station in stations]
    return delays_h


def _delays_table(run: LineRun) -> Table:
    """The stations at which trains lost time. The worst total is marked."""
    delays_h = _delays_h(run)
    delayed = []
    for index, station in enumerate(run.record.plan.stations):
        by_cause_h = [by_station_h[index] for by_station_h in delays_h.values()]
        if any(by_cause_h):
            delayed.append((station.name, by_cause_h))
    worst_h = max((sum(by_cause_h) for _, by_cause_h in delayed), default=0)
    rows = []
    for name, by_cause_h in delayed:
        total_h = float(sum(by_cause_h))
        if total_h == worst_h:
            total_h = Marked(total_h)
        rows.append((name, *by_cause_h, total_h))
    cause_names = [CAUSE_NAMES[cause] for cause in delays_h]
    header = [Text("Station"), *cause_names, Text("In all")]
    return Table(Text("Delay by station, train-hours"), header, rows, [".1f"])


def _technical_stops(run: LineRun, open_run: LineRun) -> Iterator[_TechnicalStop]:
    usual_stops = station_stops(open_run.record)
    longer_stops = station_stops(run.record)
    for station, usual, longer in zip(run.record.plan.stations, usual_stops, longer_stops, strict=True):
        if station.stop_s and usual.stops and longer.stops:
            growth_percent = (longer.mean_h / usual.mean_h - 1) * 100
            yield _TechnicalStop(station.name, usual.mean_h * 60, longer.mean_h * 60, growth_percent)


def _delays_chart(run: LineRun, words: Words) -> Any:
    names = [words(station.name) for station in run.record.plan.stations]
    bars = []
    for cause, by_station_h in _delays_h(run).items():
        series = {
            "name": words(CAUSE_NAMES[cause]),
            "x": names,
            "y": [round(lost_h, 2) for lost_h in by_station_h],
            "marker": {"color": CAUSE_COLOURS[cause]},
        }
        bars.append(series)
    chart = bar_chart(words(Text("Delay by station and cause")), words(Text("train-hours")), bars, "stack")
    return chart.update_layout(showlegend=True)


def _stops_chart(stops: list[_TechnicalStop], words: Words) -> Any:
    names = [words(stop.station) for stop in stops]
    stops_min = {
        WITH_WINDOWS[False]: [stop.usual_min for stop in stops],
        WITH_WINDOWS[True]: [stop.with_windows_min for stop in stops],
    }
    bars = [
        {"name": words(case), "x": names, "y": minutes, "texttemplate": "%{y:.0f}"}
        for case, minutes in stops_min.items()
    ]
    return bar_chart(words(_TECHNICAL_STOPS), "", bars).update_layout(bargap=0.5)


def _days_chart(run: LineRun, words: Words) -> Any:
    names = {"down": Text("Down trains a day"), "up": Text("Up trains a day")}
    traces = []
    for direction, name in names.items():
        counts = daily_counts(run.record, direction)
        days = range(1, len(counts) + 1)
        traces.append(dots(words(name), days, counts) | {"mode": "lines+markers"})
    required = run.record.plan.required_per_day
    if required is not None:
        level = [required] * len(days)
        traces.append(line(words(Text("required")), days, level, dash="dash", color="#1c2733"))
    chart = figure(words(Text("Trains delivered")), words(Text("Day")), "", traces)
    return chart.update_layout(margin_b=90, xaxis_dtick=max(len(days) // 10, 1))
