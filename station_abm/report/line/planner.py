"""The window planner's sheet."""

from collections.abc import Sequence
from typing import Any

from station_abm.files.times import clock_time
from station_abm.report.line.results import bar_chart
from station_abm.report.sheet import Marked, Sheet, Table, Words
from station_abm.studies.line.planner import COUPLED, NONE, PACKETS, Priced, WindowPlan
from station_abm.texts import Plural, Text, joined

_MEASURES = {
    NONE: Text("no measures"),
    PACKETS: Text("signals and packets"),
    COUPLED: Text("signals, packets and coupled trains"),
}
_WORKS = {True: Text("combined works"), False: Text("separate works")}


def planner_sheet(plan: WindowPlan) -> Sheet:
    first = plan.ranked[0]
    option, rivals = first.option, sum(not each.is_clearly_dearer_than(first) for each in plan.ranked[1:])
    verdict = Plural(
        "The cheapest is {n} window of {hours} h, with {works}, {measures}: {cost:.0f} (95 %: {low:.0f} to "
        "{high:.0f}).",
        "The cheapest is {n} windows of {hours} h, with {works}, {measures}: {cost:.0f} (95 %: {low:.0f} to "
        "{high:.0f}).",
        n=len(option.hours),
        hours=option.length_h,
        works=_WORKS[option.is_combined],
        measures=_MEASURES[option.measures],
        cost=first.cost.mean,
        low=first.cost.low,
        high=first.cost.high,
    )
    hour = Text("No hour to start is clearly better than {time}.", time=clock_time(option.start_s))
    if plan.best is not first:
        hour = Text("It is best started at {time}.", time=clock_time(plan.best.option.start_s))
    doubt = Text("Other options that are not clearly dearer: {n}. More replications may part them.", n=rivals)
    basis = Text(
        "The work is {work} h, and each window loses {setup} h to setting up and clearing. Costs are counted "
        "against the open line, at assumed prices that you can replace. Replications: {n}.",
        work=float(option.works.work_h),
        setup=float(option.works.setup_h),
        n=len(first.costs),
    )
    cost_header = Text("Cost"), Text("95 %, from"), Text("95 %, to")
    header = (
        *(Text("Window, h"), Text("Windows"), Text("Works"), Text("Measures"), Text("Train-hours lost")),
        *(Text("Trains diverted"), Text("Capacity left"), *cost_header),
    )
    rows = [
        (
            *(o.length_h, len(o.hours), _WORKS[o.is_combined], _MEASURES[o.measures], each.lost_train_h),
            *(each.diverted, plan.capacity_left[o.length_h, o.measures], *_costs(each, first)),
        )
        for each in plan.ranked
        for o in [each.option]
    ]
    hours = [(clock_time(each.option.start_s), *_costs(each, plan.best)) for each in plan.by_hour]
    tables = [
        Table(Text("Options, the cheapest first"), header, rows, ["g", ".0f"]),
        Table(Text("Cost by the hour of starting"), (Text("Start"), *cost_header), hours, [".0f"]),
    ]

    def by_length(words: Words) -> Any:
        alike = sorted(
            (each for each in plan.ranked if each.option.is_combined == option.is_combined),
            key=lambda each: each.option.length_h,
        )
        bars = []
        for measures, name in _MEASURES.items():
            some = [each for each in alike if each.option.measures == measures]
            lengths = [words(Text("{hours} h", hours=each.option.length_h)) for each in some]
            bars.append(_bars(lengths, some) | {"name": words(name)})
        return bar_chart(
            words(joined(Text("Cost by the window's length"), _WORKS[option.is_combined], by=", ")), "", bars
        )

    def by_hour(words: Words) -> Any:
        return bar_chart(words(tables[1].title), "", [_bars([row[0] for row in hours], plan.by_hour)])

    sentences = [joined(verdict, hour, doubt if rivals else ""), basis]
    return Sheet(Text("Window planner"), sentences, tables, [by_length, by_hour])


def _costs(priced: Priced, best: Priced) -> tuple[float, float, float]:
    mean, low, high = priced.cost
    return Marked(mean) if priced.option == best.option else mean, low, high


def _bars(names: Sequence[str], some: Sequence[Priced]) -> dict[str, Any]:
    costs = [each.cost for each in some]
    return {"x": names, "y": [c.mean for c in costs], "error_y": {"array": [c.high - c.mean for c in costs]}}


def planner_data(plan: WindowPlan) -> dict[str, Any]:
    def row(priced: Priced) -> dict[str, Any]:
        option, (mean, *interval) = priced.option, priced.cost
        return {
            "length_h": option.length_h,
            "windows": len(option.hours),
            "combined": option.is_combined,
            "measures": option.measures,
            "start": clock_time(option.start_s),
            "lost_train_h": priced.lost_train_h,
            "trains_diverted": priced.diverted,
            "capacity_left": plan.capacity_left[option.length_h, option.measures],
            "cost": mean,
            "interval": interval,
        }

    return {"best": row(plan.best), "options": [*map(row, plan.ranked)], "hours": [*map(row, plan.by_hour)]}
