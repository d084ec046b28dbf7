"""The window planner's sheet."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from station_abm.files.times import clock_time
from station_abm.report.charts import bar_chart
from station_abm.report.figures import from_low_to_high, to_decimals
from station_abm.report.sheet import Marked, Sheet, Table, Words
from station_abm.studies.intervals import Estimate
from station_abm.studies.line.planner import COUPLED, NONE, PACKETS, Priced, WindowPlan
from station_abm.texts import Plural, Text, joined

_MEASURES = {
    NONE: Text("no measures"),
    PACKETS: Text("signals and packets"),
    COUPLED: Text("signals, packets and coupled trains"),
}
_WORKS = {True: Text("combined works"), False: Text("separate works")}
_COST_HEADER = Text("Cost"), Text("95 %, from"), Text("95 %, to")
_BY_HOUR = Text("Cost by the hour of starting")


def planner_sheet(plan: WindowPlan) -> Sheet:
    """The options ranked by cost, and the cheapest at each hour of starting."""
    sentences = [_verdict(plan), _basis(plan.ranked[0])]
    tables = [_options_table(plan), _hours_table(plan)]
    charts = [partial(_lengths_chart, plan), partial(_hours_chart, plan)]
    return Sheet(Text("Window planner"), sentences, tables, charts)


def planner_data(plan: WindowPlan) -> dict[str, Any]:
    """The same findings for `--json`."""
    return {
        "best": _option_data(plan, plan.best),
        "options": [_option_data(plan, priced) for priced in plan.ranked],
        "hours": [_option_data(plan, priced) for priced in plan.by_hour],
    }


def _cost(cost: Estimate) -> Text:
    mean = to_decimals(cost.mean, 0)
    interval = from_low_to_high(cost.low, cost.high, decimals=0)
    if interval is None:
        return mean
    return joined(mean, " (95 %: ", interval, ")", by="")


def _verdict(plan: WindowPlan) -> Text:
    cheapest, *others = plan.ranked
    option = cheapest.option
    verdict = Plural(
        "The cheapest is {n} window of {hours} h, with {works}, {measures}: {cost}.",
        "The cheapest is {n} windows of {hours} h, with {works}, {measures}: {cost}.",
        n=len(option.hours),
        hours=option.length_h,
        works=_WORKS[option.is_combined],
        measures=_MEASURES[option.measures],
        cost=_cost(cheapest.cost),
    )
    if plan.best is cheapest:
        hour = Text("No hour to start is clearly better than {time}.", time=clock_time(option.start_s))
    else:
        hour = Text("It is best started at {time}.", time=clock_time(plan.best.option.start_s))
    rivals = sum(not other.is_clearly_dearer_than(cheapest) for other in others)
    if not rivals:
        return joined(verdict, hour)
    doubt = Text("Other options that are not clearly dearer: {n}. More replications may part them.", n=rivals)
    return joined(verdict, hour, doubt)


def _basis(cheapest: Priced) -> Text:
    works = cheapest.option.works
    return Text(
        "The work is {work} h, and each window loses {setup} h to setting up and clearing. Costs are counted "
        "against the open line, at assumed prices that you can replace. Replications: {n}.",
        work=float(works.work_h),
        setup=float(works.setup_h),
        n=len(cheapest.costs),
    )


def _options_table(plan: WindowPlan) -> Table:
    header = (
        Text("Window, h"),
        Text("Windows"),
        Text("Works"),
        Text("Measures"),
        Text("Train-hours lost"),
        Text("Trains diverted"),
        Text("Capacity left"),
        *_COST_HEADER,
    )
    rows = [_option_row(plan, priced) for priced in plan.ranked]
    return Table(Text("Options, the cheapest first"), header, rows, ["g", ".0f"])


def _option_row(plan: WindowPlan, priced: Priced) -> tuple[Any, ...]:
    option = priced.option
    return (
        option.length_h,
        len(option.hours),
        _WORKS[option.is_combined],
        _MEASURES[option.measures],
        priced.lost_train_h,
        priced.diverted,
        plan.capacity_left[option.length_h, option.measures],
        *_cost_cells(priced, plan.ranked[0]),
    )


def _hours_table(plan: WindowPlan) -> Table:
    rows = [(clock_time(priced.option.start_s), *_cost_cells(priced, plan.best)) for priced in plan.by_hour]
    return Table(_BY_HOUR, (Text("Start"), *_COST_HEADER), rows, [".0f"])


def _cost_cells(priced: Priced, best: Priced) -> tuple[float, float, float]:
    mean, low, high = priced.cost
    if priced.option == best.option:
        mean = Marked(mean)
    return mean, low, high


def _lengths_chart(plan: WindowPlan, words: Words) -> Any:
    """Of the options whose works are combined, or are not, as those of the cheapest."""
    is_combined = plan.ranked[0].option.is_combined
    alike = [priced for priced in plan.ranked if priced.option.is_combined == is_combined]
    alike.sort(key=lambda priced: priced.option.length_h)
    bars = []
    for measures, name in _MEASURES.items():
        with_measures = [priced for priced in alike if priced.option.measures == measures]
        lengths = [words(Text("{hours} h", hours=priced.option.length_h)) for priced in with_measures]
        bars.append(_bars(lengths, with_measures) | {"name": words(name)})
    title = joined(Text("Cost by the window's length"), _WORKS[is_combined], by=", ")
    return bar_chart(words(title), "", bars)


def _hours_chart(plan: WindowPlan, words: Words) -> Any:
    hours = [clock_time(priced.option.start_s) for priced in plan.by_hour]
    return bar_chart(words(_BY_HOUR), "", [_bars(hours, plan.by_hour)])


def _bars(names: Sequence[str], options: Sequence[Priced]) -> dict[str, Any]:
    costs = [priced.cost for priced in options]
    return {
        "x": names,
        "y": [cost.mean for cost in costs],
        "error_y": {"array": [cost.high - cost.mean for cost in costs]},
    }


def _option_data(plan: WindowPlan, priced: Priced) -> dict[str, Any]:
    option = priced.option
    return {
        "length_h": option.length_h,
        "windows": len(option.hours),
        "combined": option.is_combined,
        "measures": option.measures,
        "start": clock_time(option.start_s),
        "lost_train_h": priced.lost_train_h,
        "trains_diverted": priced.diverted,
        "capacity_left": plan.capacity_left[option.length_h, option.measures],
        "cost": priced.cost.mean,
        "interval": [priced.cost.low, priced.cost.high],
    }
