"""The tables of a run that say who is late and why, and what each window costs."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from station_abm.files.times import HOUR_S
from station_abm.line.punctuality import by_category
from station_abm.line.record import ROOT_KINDS, SLOWED, WINDOW
from station_abm.line.root_results import WindowCost, window_costs
from station_abm.report.charts import bar_chart
from station_abm.report.line.root_names import ROOT_COLOURS, ROOT_KIND_NAMES, RootNames
from station_abm.report.line.words import CAUSE_NAMES
from station_abm.report.sheet import Chart, Marked, Table, Words
from station_abm.scenario.line import LineRun
from station_abm.texts import Text

_WINDOW_COSTS = Text("What each window costs")
_TRAIN_HOURS = Text("train-hours")
_MOST_BARS = 30


def cause_sentences(run: LineRun) -> Iterator[Text]:
    """How much of the delay began with the works, and which window costs most."""
    costs = window_costs(run.record)
    if not costs or not costs[0].lost_s:
        return
    yield Text(
        "Of {all} train-hours of delay, {works} began with windows and their speed limits. "
        "The dearest is {name}, with {hours}.",
        all=run.kpis["delay_train_h"],
        works=sum(cost.lost_s for cost in costs) / HOUR_S,
        name=RootNames(run.record.plan).of_works(costs[0].name),
        hours=costs[0].lost_s / HOUR_S,
    )


def cause_tables(run: LineRun) -> list[Table]:
    """Those of punctuality, root causes, windows and direct causes that have anything to say."""
    by_root = {ROOT_KIND_NAMES[kind]: run.kpis[f"root_{kind}_h"] for kind in ROOT_KINDS}
    by_cause = {name: run.kpis[f"delay_{cause}_h"] for cause, name in CAUSE_NAMES.items()}
    tables = [
        _punctuality_table(run),
        _totals_table(Text("Delay by root cause, train-hours"), by_root),
        _costs_table(run),
        _totals_table(Text("Delay by cause, train-hours"), by_cause),
    ]
    return [table for table in tables if table.rows]


def cause_charts(run: LineRun) -> list[Chart]:
    """The dearest windows, where there are several to compare."""
    costs = window_costs(run.record)[:_MOST_BARS]
    if len(costs) < 2:
        return []
    return [partial(_costs_chart, costs, RootNames(run.record.plan))]


def _punctuality_table(run: LineRun) -> Table:
    rows = []
    for name, kept in by_category(run.record).items():
        on_time = None if kept.on_time_share is None else 100.0 * kept.on_time_share
        lateness = _minutes(kept.mean_late_s), _minutes(kept.worst_late_s)
        rows.append((name, kept.trains, on_time, *lateness, kept.lost_s / HOUR_S))
    header = [
        Text("Category"),
        Text("Trains"),
        Text("Within 5 min, %"),
        Text("Mean lateness, min"),
        Text("Worst, min"),
        Text("Delay, train-hours"),
    ]
    return Table(Text("Punctuality by category"), header, rows, ["", "", ".0f", ".1f", ".0f", ".1f"])


def _minutes(seconds: float | None) -> float | None:
    return None if seconds is None else seconds / 60


def _totals_table(title: str, hours: dict[Text, float]) -> Table:
    rows: list[tuple[str, float]] = [(name, lost_h) for name, lost_h in hours.items() if lost_h]
    if rows:
        rows.append((Text("In all"), Marked(sum(hours.values()))))
    return Table(title, (Text("Cause"), _TRAIN_HOURS), rows, [".1f"])


def _costs_table(run: LineRun) -> Table:
    names = RootNames(run.record.plan)
    rows = []
    for cost in window_costs(run.record):
        hours = [
            seconds / HOUR_S for seconds in (cost.closed_s, cost.window_s, cost.speed_limit_s, cost.lost_s)
        ]
        rows.append((cost.name, names.place_of(cost.name), *hours, cost.trains))
    header = [
        Text("Window"),
        Text("Where"),
        Text("Closed, h"),
        Text("By closure, train-hours"),
        Text("By speed limit"),
        Text("In all"),
        Text("Trains delayed"),
    ]
    return Table(_WINDOW_COSTS, header, rows, [".1f"])


def _costs_chart(costs: list[WindowCost], names: RootNames, words: Words) -> Any:
    labels = [words(names.of_works(cost.name)) for cost in costs]
    lost_s = {
        WINDOW: [cost.window_s for cost in costs],
        SLOWED: [cost.speed_limit_s for cost in costs],
    }
    bars = []
    for kind, by_window_s in lost_s.items():
        series = {
            "name": words(ROOT_KIND_NAMES[kind]),
            "x": labels,
            "y": [round(seconds / HOUR_S, 2) for seconds in by_window_s],
            "marker": {"color": ROOT_COLOURS[kind]},
        }
        if any(by_window_s):
            bars.append(series)
    return bar_chart(words(_WINDOW_COSTS), words(_TRAIN_HOURS), bars, "stack").update_layout(showlegend=True)
