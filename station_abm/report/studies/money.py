"""The cost of a study's variants: sentences, a table and the Pareto front."""

from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import Any

from station_abm.errors import at
from station_abm.report.charts import COLOURS, dots, figure, line
from station_abm.report.figures import from_low_to_high
from station_abm.report.sheet import Marked, Table, Words
from station_abm.report.studies.charts import GREY, error_bars
from station_abm.report.studies.words import near_the_least
from station_abm.studies.cost import Cost, Prices, pareto_front
from station_abm.studies.intervals import Estimate
from station_abm.texts import Text, joined

PRICE_NAMES = {
    "currency": Text("Currency"),
    "track_per_m": Text("A metre of track"),
    "turnout": Text("A turnout"),
    "land_per_m2": Text("A square metre of land"),
    "hump": Text("A hump, without its retarders"),
    "retarder_per_m": Text("Retarders, for a metre of energy height"),
    "locomotive": Text("A locomotive, to buy"),
    "locomotive_per_h": Text("A locomotive-hour"),
    "wagon_per_h": Text("A wagon-hour"),
    "trains_per_day": Text("Trains sorted a day"),
    "interest_percent": Text("Interest, %"),
    "life_years": Text("Service life, years"),
}
_MOST_LABELLED = 8  # points of the chart; more names would cover each other
_HUMP_COLUMNS = slice(5, 7)  # of the quantities
_TO_BUILD = Text("To build")
_TO_WORK = Text("To work, a year")


def paybacks(costs: Sequence[Cost], has_intervals: bool) -> Iterator[str]:
    """A sentence for each variant on what it costs and saves against the first."""
    for cost in costs[1:]:
        yield at(cost.sample.name, _payback(cost, costs[0], has_intervals))


def _payback(cost: Cost, baseline: Cost, has_intervals: bool) -> Text:
    currency = cost.prices.currency
    extra_capital = cost.capital - baseline.capital
    building = _building(extra_capital, currency)
    saving = cost.saving(baseline)
    if not saving.is_clear or not has_intervals:
        return Text("{building}, with no clear difference in the cost of working.", building=building)
    if saving.mean > 0:
        working = Text("saves {sum} a year", sum=_sum(saving.mean, currency))
    else:
        working = Text("loses {sum} a year", sum=_sum(saving.mean, currency))
    years = cost.payback_years(baseline)
    if years is None:
        return Text("{building}, and {working}.", building=building, working=working)
    parts = {"building": building, "working": working, "time": _years(years)}
    if extra_capital > 0:
        return Text("{building}, and {working}: it pays back in {time}.", **parts)
    return Text("{building}, and {working}: that uses up the gain in {time}.", **parts)


def _building(extra_capital: float, currency: str) -> Text:
    if extra_capital > 0:
        return Text("costs {sum} more to build", sum=_sum(extra_capital, currency))
    if extra_capital < 0:
        return Text("costs {sum} less to build", sum=_sum(extra_capital, currency))
    return Text("costs the same to build")


def _years(years: Estimate) -> Text:
    interval = from_low_to_high(years.low, years.high, decimals=1)
    if interval:
        return Text("{n} years ({interval})", n=years.mean, interval=interval)
    return Text("{n} years", n=years.mean)


def _sum(amount: float, currency: str) -> str:
    """Without its sign, and to three digits: the prices are no better."""
    rounded = float(f"{abs(amount):.3g}")
    return f"{rounded:,.0f} {currency}".replace(",", "\N{NO-BREAK SPACE}")


def cheapest(costs: Sequence[Cost], has_intervals: bool) -> Iterator[str]:
    """The sentences that name the cheapest variant in all, and those that can't be told from it."""
    front = pareto_front(costs)
    if not front or len(costs) < 2:
        return
    best = min(front, key=lambda cost: cost.total)
    yield Text(
        "At these prices the cheapest in all is “{name}”, at {sum} a year.",
        name=best.sample.name,
        sum=_sum(best.total, best.prices.currency),
    )
    rivals = [cost for cost in costs if cost is not best and not cost.sample.variant.flags]
    if has_intervals:
        rivals = [cost for cost in rivals if not cost.total_over(best).is_clear]
    if rivals:
        yield near_the_least([cost.sample.name for cost in rivals])


def placeholders(costs: Sequence[Cost]) -> Iterator[str]:
    """The sentence that names the prices which are still ours. They would pass for the user's currency."""
    names = [name for key, name in PRICE_NAMES.items() if any(key in cost.placeholders for cost in costs)]
    if names:
        yield Text(
            "These prices are only placeholders, meant as US dollars. Set your own: {names}.",
            names=joined(*names, by="; "),
        )


def tables(costs: Sequence[Cost], is_sweep: bool) -> list[Table]:
    """What each variant takes, what that costs, and the prices."""
    return [_quantities_table(costs), _sums_table(costs, is_sweep), _prices_table(costs[0].prices)]


def _quantities_table(costs: Sequence[Cost]) -> Table:
    header = [
        Text("Variant"),
        Text("Track, m"),
        Text("Turnouts"),
        Text("Land, m²"),
        Text("Locomotives"),
        Text("Humps"),
        Text("Retarders, m of energy height"),
        Text("Locomotive-hours a year"),
        Text("Wagon-hours a year"),
    ]
    rows = [[cost.sample.name, *cost.works, fmean(cost.locomotive_h), fmean(cost.wagon_h)] for cost in costs]
    if not any(cost.works.humps or cost.works.retarders_m for cost in costs):
        del header[_HUMP_COLUMNS]
        for cells in rows:
            del cells[_HUMP_COLUMNS]
    return Table(Text("Quantities"), header, rows, ["_.0f"])


def _sums_table(costs: Sequence[Cost], is_sweep: bool) -> Table:
    baseline = costs[0]
    front = pareto_front(costs)
    rows = []
    for cost in costs:
        capital = float(cost.capital)
        running = float(cost.running.mean)
        payback_years = cost.sure_payback_years(baseline)
        if cost in front:
            capital = Marked(capital)
            running = Marked(running)
        elif is_sweep:  # a lead that is longer than needed would seem to pay, against the shortest
            payback_years = None
        rows.append([cost.sample.name, capital, running, cost.total, payback_years])
    title = Text("Cost, {currency} (the Pareto front is marked)", currency=baseline.prices.currency)
    header = [Text("Variant"), _TO_BUILD, _TO_WORK, Text("In all, a year"), Text("Payback, years")]
    return Table(title, header, rows, ["", "_.0f", "_.0f", "_.0f", ".1f"])


def _prices_table(prices: Prices) -> Table:
    title = Text("Prices")
    if prices == Prices():
        title = Text("Prices (placeholders: set your own)")
    rows = [(name, getattr(prices, key)) for key, name in PRICE_NAMES.items()]
    rows = [(name, price if isinstance(price, str) else float(price)) for name, price in rows]
    return Table(title, (), rows, ["_.12g"])


def pareto(costs: Sequence[Cost], say: Words) -> Any:
    """The cost of working against that of building, with the variants joined that no other beats in both."""
    front = pareto_front(costs)
    beaten = [cost for cost in costs if cost not in front]
    mode = "markers+text" if len(costs) <= _MOST_LABELLED else "markers"
    capitals = [cost.capital for cost in front]
    steps = line("", capitals, [cost.running.mean for cost in front], color=COLOURS[0], shape="hv")
    middle = fmean([min(cost.capital for cost in costs), max(cost.capital for cost in costs)])
    traces = [
        steps | {"showlegend": False, "hoverinfo": "skip"},
        _points(Text("Pareto front"), front, COLOURS[0], middle, say) | {"mode": mode},
        _points(Text("Beaten, or can't be built"), beaten, GREY, middle, say) | {"mode": mode},
    ]
    currency = costs[0].prices.currency
    x_title = Text("{what}, {unit}", what=_TO_BUILD, unit=currency)
    y_title = Text("{what}, {unit}", what=_TO_WORK, unit=currency)
    chart = figure(say(Text("Building against working")), say(x_title), say(y_title), traces)
    if len({cost.capital for cost in costs}) == 1:
        chart.update_xaxes(range=[0, 2 * costs[0].capital])
    return chart.update_layout(yaxis_rangemode="normal", margin_r=90, height=380)


def _points(name: str, costs: Sequence[Cost], colour: str, middle: float, say: Words) -> dict[str, Any]:
    """Each name reaches towards the `middle` of the building costs, so that the chart's edge can't cut it."""
    capitals = [cost.capital for cost in costs]
    running = [cost.running for cost in costs]
    trace = dots(say(name), capitals, [estimate.mean for estimate in running], color=colour, size=11)
    return trace | {
        "text": [say(cost.sample.name) for cost in costs],
        "textposition": ["top left" if capital > middle else "top right" for capital in capitals],
        "error_y": error_bars(running, colour),
        "cliponaxis": False,
    }
