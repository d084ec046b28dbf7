"""The sheets of a run, of the policies side by side, and of a search."""

from collections.abc import Sequence
from typing import Any

from station_abm.report.accumulation import words
from station_abm.report.accumulation.charts import charts, search_chart
from station_abm.report.sheet import Sheet, Table
from station_abm.report.titles import titled
from station_abm.scenario.accumulation import AccumulationRun
from station_abm.studies.accumulation import SearchResult, SideBySide, TriedPolicy
from station_abm.texts import Plural, Text, joined

_UNSTABLE = Text("unstable")
_VARIATION = Text("cv")
_PUBLISHED = {
    "trains_per_day": Text("Trains a day"),
    "interval_h": Text("Interval, h"),
    "wagons_per_train": Text("Wagons a train"),
    "wait_h": Text("Wait, h"),
}
_QUEUE, _RELIABILITY = Text("Mean queue, wagons"), Text("Reliability, %")
_YEARLY = {
    "wagon_hours_per_year": Text("Wagon-hours"),
    "waiting_cost_per_year": Text("Cost of waiting"),
    "train_cost_per_year": Text("Cost of trains"),
    "cost_per_year": Text("Cost in all"),
}
_NET = Text("Net saving against full trains")
# Without a steady state these follow the length of the run, and are not shown as means.
_UNSETTLED = ("wait", "queue", "reliability", "wagon_hours", "cost_per_year", "net_saving")


def summary(run: AccumulationRun) -> Sheet:
    prepared, option = run.prepared, TriedPolicy(run.prepared.departures, run.kpis)
    figures = [
        *((label, _figure(option, kpi), _figure(option, f"{kpi}_cv")) for kpi, label in _PUBLISHED.items()),
        (_QUEUE, _figure(option, "queue_wagons"), None),
        (_RELIABILITY, _figure(option, "reliability", 100), None),
    ]
    yearly = [(label, _whole(option, kpi)) for kpi, label in {**_YEARLY, "net_saving_per_year": _NET}.items()]
    costs = prepared.settings.costs
    sentences = (
        joined(words.setting(prepared.departures, with_size=True), ".", by=""),
        words.basis(prepared, prepared.arrivals.days),
        words.trade(option, costs),
        words.prices(costs),
    )
    return Sheet(
        titled(prepared.name),
        [sentence for sentence in sentences if sentence],
        [
            Table(Text("Results"), ("", Text("Mean"), _VARIATION), figures, (".2f", ".2f", ".3f")),
            Table(Text("In a year, {currency}", currency=costs.currency), (), yearly),
        ],
    )


def side_by_side_sheet(study: SideBySide) -> Sheet:
    prepared, target = study.trials.prepared, study.trials.target
    costs, own = prepared.settings.costs, study.own
    flexible = next(option for option in study.options if option.departures.policy == "flexible")
    sentences = (
        words.recommendation(study.best, own, target, costs),
        words.trade(own, costs) or words.trade(flexible, costs),
        joined(
            words.basis(prepared, round(own.kpis["days"])),
            Text("Every policy gets the same wagons and train size; the search tries shorter trains too."),
            words.intervals(own),
        ),
        words.prices(costs),
    )
    tables = _tables(study.options, own, study.best, costs.currency, with_size=False)
    return Sheet(
        titled(prepared.name), [sentence for sentence in sentences if sentence], tables, charts(study)
    )


def search_sheet(found: SearchResult) -> Sheet:
    trials, costs = found.trials, found.trials.prepared.settings.costs
    tried = Plural(
        "Settings tried: {tried}, on {n} day of arrivals, with up to {slots} slots a day.",
        "Settings tried: {tried}, on {n} days of arrivals, with up to {slots} slots a day.",
        tried=len(trials.tried),
        n=trials.arrivals.days,
        slots=trials.max_slots,
    )
    sentences = (
        words.recommendation(found.best, found.own, trials.target, costs),
        Text("The search was stopped: this is the best so far.") if found.stopped else "",
        joined(tried, words.intervals(found.own)),
        words.basis(trials.prepared, round(found.own.kpis["days"])),
        words.prices(costs),
    )
    return Sheet(
        joined(titled(trials.prepared.name), Text("the search"), by=": "),
        [sentence for sentence in sentences if sentence],
        _tables(found.finalists, found.own, found.best, costs.currency, with_size=True),
        [lambda say: search_chart(found, say)],
    )


def _tables(
    options: Sequence[TriedPolicy], own: TriedPolicy, best: TriedPolicy | None, currency: str, with_size: bool
) -> list[Table]:
    """With intervals, each column that has one is followed by its half-width."""

    def name(option: TriedPolicy) -> str:
        marks = joined(
            Text("yours") if option is own else "", Text("recommended") if option is best else "", by=", "
        )
        return joined(words.setting(option.departures, with_size), marks, by=" — ")

    def half(option: TriedPolicy, kpi: str, scale: float = 1) -> list[float | None]:
        if len(own.runs) < 2:
            return []
        interval = option.saving(own) if kpi == "saving" else option.interval(kpi)
        return [scale * (interval.high - interval.mean) if option.is_stable else None]

    def saving(option: TriedPolicy) -> int | str | None:
        if not option.is_stable or not own.is_stable:
            return None
        return round(option.saving(own).mean)

    plus = ["±"] * (len(own.runs) > 1)
    published = [name for label in _PUBLISHED.values() for name in (label, _VARIATION)]
    figures = [
        [
            name(option),
            *(_figure(option, key) for kpi in _PUBLISHED for key in (kpi, f"{kpi}_cv")),
            _figure(option, "queue_wagons"),
            *half(option, "queue_wagons"),
            _figure(option, "reliability", 100),
            *half(option, "reliability", 100),
        ]
        for option in options
    ]
    yearly = [
        [
            name(option),
            *(_whole(option, kpi) for kpi in _YEARLY),
            *half(option, "cost_per_year"),
            saving(option),
            *(half(option, "saving") if own.is_stable else [None] * len(plus)),
        ]
        for option in options
    ]
    return [
        Table(
            Text("Trains and waits"),
            ["", *published, _QUEUE, *plus, _RELIABILITY, *plus],
            figures,
            ("", *(".2f", ".3f") * len(_PUBLISHED), ".2f"),
        ),
        Table(
            Text("In a year, {currency}", currency=currency),
            ["", *_YEARLY.values(), *plus, Text("Saving against yours"), *plus],
            yearly,
            (".0f",),
        ),
    ]


def _figure(option: TriedPolicy, kpi: str, scale: float = 1) -> Any:
    if option.is_stable or not kpi.startswith(_UNSETTLED):
        return float(scale * option.kpis[kpi])
    return None if kpi.endswith("_cv") else _UNSTABLE


def _whole(option: TriedPolicy, kpi: str) -> int | str:
    figure = _figure(option, kpi)
    return figure if isinstance(figure, str) else round(figure)
