"""A run's sheets: its figures, its delays by cause and station, and what windows add to the stops."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from station_abm.line.results import daily_counts, delays_s, loaded_direction
from station_abm.report.charts import dots, figure, line
from station_abm.report.line.words import CAUSE_COLOURS, CAUSE_NAMES, WITH_WINDOWS
from station_abm.report.sheet import Marked, Sheet, Table, Words
from station_abm.report.titles import titled
from station_abm.scenario.line import LineRun
from station_abm.studies.line.stops import station_stops
from station_abm.texts import Plural, Text, joined


def summary(run: LineRun) -> Sheet:
    kpis, plan = run.kpis, run.record.plan
    figures = [
        (Text("Trains offered"), kpis["trains_offered"]),
        (Text("Trains delivered"), kpis["trains_delivered"]),
        (Text("Trains diverted"), kpis["trains_diverted"]),
        (Text("Trains still on their way"), kpis["trains_remaining"]),
        (Text("Down trains a day"), kpis["down_per_day"]),
        (Text("Up trains a day"), kpis["up_per_day"]),
        (Text("Delay, train-hours"), float(kpis["delay_train_h"])),
    ]
    causes = [(CAUSE_NAMES[cause], kpis[f"delay_{cause}_h"]) for cause in _causes(run)]
    basis = Plural(
        "{line}: {km} km and {n} station, over {days}.",
        "{line}: {km} km and {n} stations, over {days}.",
        line=titled(plan.name),
        km=(plan.stations[-1].at_m - plan.stations[0].at_m) / 1000,
        n=len(plan.stations),
        days=Plural("{n} day", "{n} days", n=plan.days),
    )
    tables = [
        Table(Text("Results"), (), figures, [".1f"]),
        Table(Text("Delay by cause, train-hours"), (), causes, [".1f"]),
    ]
    return Sheet(
        titled(run.prepared.name), [basis, *_requirement(run)], [table for table in tables if table.rows]
    )


def delays_sheet(run: LineRun, calm: LineRun | None) -> Sheet:
    """`calm` is the same run without its windows, if it has any."""
    short, causes, lost_s = summary(run), _causes(run), delays_s(run.record)
    names = [station.name for station in run.record.plan.stations]
    hours = [[lost_s.get((cause, i), 0.0) / 3600 for cause in causes] for i in range(len(names))]
    worst = max(map(sum, hours))
    rows = [
        (name, *each, Marked(worst) if sum(each) == worst else float(sum(each)))
        for name, each in zip(names, hours, strict=True)
        if any(each)
    ]
    header = Text("Station"), *(CAUSE_NAMES[cause] for cause in causes), Text("In all")
    tables = [short.tables[0], Table(Text("Delay by station, train-hours"), header, rows, [".1f"])]
    charts = [partial(_delays_chart, names, causes, hours), partial(_days_chart, run)]
    sentences: list[str] = [joined(*short.sentences)]
    if calm:
        sentences.insert(0, effect(calm, run, Text("Against the same trains on an open line")))
        if stops := list(_technical_stops(run, calm)):
            header = Text("Station"), WITH_WINDOWS[False], WITH_WINDOWS[True], Text("Growth, %")
            tables.append(Table(Text("Mean stop at technical stations, min"), header, stops, [".0f"]))
            charts.insert(1, partial(_stops_chart, stops))
    return replace(short, sentences=sentences, tables=tables, charts=charts)


def effect(before: LineRun, after: LineRun, opening: str) -> Text:
    was, now = before.kpis, after.kpis
    return Text(
        "{opening}: the delay goes from {delay_before:.0f} to {delay:.0f} train-hours, down trains from "
        "{down_before} to {down} a day, and diverted trains from {diverted_before} to {diverted}.",
        opening=opening,
        delay_before=float(was["delay_train_h"]),
        delay=float(now["delay_train_h"]),
        down_before=was["down_per_day"],
        down=now["down_per_day"],
        diverted_before=was["trains_diverted"],
        diverted=now["trains_diverted"],
    )


def _causes(run: LineRun) -> list[str]:
    return [cause for cause in CAUSE_NAMES if run.kpis[f"delay_{cause}_h"]]


def _requirement(run: LineRun) -> Iterator[str]:
    plan = run.record.plan
    if plan.required_per_day is not None:
        way = loaded_direction(plan)
        yield Text(
            "The line delivers {mean} trains a day, σ = {sd}. A day has its {required} with P = {p:.2f}.",
            mean=run.kpis[f"{way}_per_day"],
            sd=run.kpis[f"{way}_per_day_sd"],
            required=plan.required_per_day,
            p=run.kpis["p_required"],
        )
        if plan.per_day[way] is not None:
            yield Text(
                "That follows the trains that are offered. The capacity study finds the most that can pass."
            )


def _technical_stops(run: LineRun, calm: LineRun) -> Iterator[tuple[str, float, float, float]]:
    both = zip(run.record.plan.stations, station_stops(calm.record), station_stops(run.record), strict=True)
    for station, usual, longer in both:
        if station.stop_s and usual.stops and longer.stops:
            yield (
                station.name,
                usual.mean_h * 60,
                longer.mean_h * 60,
                (longer.mean_h / usual.mean_h - 1) * 100,
            )


def bar_chart(title: str, y_title: str, bars: list[dict[str, Any]], mode: str = "group") -> Any:
    chart = figure(title, "", y_title, [{"type": "bar", **each} for each in bars])
    return chart.update_layout(barmode=mode, xaxis_type="category", showlegend=len(bars) > 1, margin_b=90)


def _delays_chart(names: list[str], causes: list[str], hours: list[list[float]], words: Words) -> Any:
    bars = [
        {
            "name": words(CAUSE_NAMES[cause]),
            "x": list(map(words, names)),
            "y": [round(row[i], 2) for row in hours],
            "marker": {"color": CAUSE_COLOURS[cause]},
        }
        for i, cause in enumerate(causes)
    ]
    chart = bar_chart(words(Text("Delay by station and cause")), words(Text("train-hours")), bars, "stack")
    return chart.update_layout(showlegend=True)


def _stops_chart(stops: list[tuple[str, float, float, float]], words: Words) -> Any:
    names, *minutes, _ = zip(*stops, strict=True)
    bars = [
        {
            "name": words(WITH_WINDOWS[has]),
            "x": list(map(words, names)),
            "y": each,
            "texttemplate": "%{y:.0f}",
        }
        for has, each in zip((False, True), minutes, strict=True)
    ]
    return bar_chart(words(Text("Mean stop at technical stations, min")), "", bars).update_layout(bargap=0.5)


def _days_chart(run: LineRun, words: Words) -> Any:
    traces, required = [], run.record.plan.required_per_day
    for way, name in ("down", Text("Down trains a day")), ("up", Text("Up trains a day")):
        counts = daily_counts(run.record, way)
        days = range(1, len(counts) + 1)
        traces.append(dots(words(name), days, counts) | {"mode": "lines+markers"})
    if required is not None:
        traces.append(
            line(words(Text("required")), days, [required] * len(days), dash="dash", color="#1c2733")
        )
    chart = figure(words(Text("Trains delivered")), words(Text("Day")), "", traces)
    return chart.update_layout(margin_b=90, xaxis_dtick=max(len(days) // 10, 1))
