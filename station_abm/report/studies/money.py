"""The cost of a study's variants: sentences, a table and the Pareto front."""

from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import Any

from station_abm.errors import at
from station_abm.report.charts import COLOURS, dots, figure, line
from station_abm.report.sheet import Marked, Table, Words
from station_abm.report.studies.charts import GREY, error_bars
from station_abm.report.studies.words import near_the_least
from station_abm.studies.cost import Cost, Prices, pareto_front
from station_abm.texts import Text

PRICE_NAMES = {
    "currency": Text("Currency"),
    "track_per_m": Text("A metre of track"),
    "turnout": Text("A turnout"),
    "land_per_m2": Text("A square metre of land"),
    "locomotive": Text("A locomotive, to buy"),
    "locomotive_per_h": Text("A locomotive-hour"),
    "wagon_per_h": Text("A wagon-hour"),
    "trains_per_day": Text("Trains sorted a day"),
    "interest_percent": Text("Interest, %"),
    "life_years": Text("Service life, years"),
}
_LABELLED = 8


def paybacks(costs: Sequence[Cost], has_intervals: bool) -> Iterator[str]:
    """Each against the first."""
    for cost in costs[1:]:
        yield at(cost.sample.name, _payback(cost, costs[0], has_intervals))


def _payback(cost: Cost, base: Cost, has_intervals: bool) -> Text:
    extra, saving = cost.capital - base.capital, cost.saving(base)
    currency, years = cost.prices.currency, cost.payback_years(base)
    building = Text("costs the same to build")
    if extra:
        more = Text("costs {sum} more to build", sum=_sum(extra, currency))
        building = more if extra > 0 else Text("costs {sum} less to build", sum=_sum(extra, currency))
    if not saving.is_clear or not has_intervals:
        return Text("{building}, with no clear difference in the cost of working.", building=building)
    saves = Text("saves {sum} a year", sum=_sum(saving.mean, currency))
    working = saves if saving.mean > 0 else Text("loses {sum} a year", sum=_sum(saving.mean, currency))
    if years is None:
        return Text("{building}, and {working}.", building=building, working=working)
    time = Text("{n} years", n=years.mean)
    if years.half_width:
        time = Text("{n} years ({low} to {high})", n=years.mean, low=years.low, high=years.high)
    said = {"building": building, "working": working, "time": time}
    if extra > 0:
        return Text("{building}, and {working}: it pays back in {time}.", **said)
    return Text("{building}, and {working}: that uses up the gain in {time}.", **said)


def _sum(amount: float, currency: str) -> str:
    """To three digits: the prices are no better."""
    return f"{float(f'{abs(amount):.3g}'):,.0f} {currency}".replace(",", "\N{NO-BREAK SPACE}")


def cheapest(costs: Sequence[Cost], has_intervals: bool) -> Iterator[str]:
    if (front := pareto_front(costs)) and len(costs) > 1:
        best = min(front, key=lambda cost: cost.total)
        yield Text(
            "At these prices the cheapest in all is “{name}”, at {sum} a year.",
            name=best.sample.name,
            sum=_sum(best.total, best.prices.currency),
        )
        rivals = (cost for cost in costs if cost is not best and not cost.sample.variant.flags)
        if near := [c.sample.name for c in rivals if not (has_intervals and c.total_over(best).is_clear)]:
            yield near_the_least(near)


def tables(costs: Sequence[Cost]) -> list[Table]:
    front, prices = pareto_front(costs), costs[0].prices

    def amounts(cost: Cost) -> list[Any]:
        return [cost.sample.name, *cost.works, fmean(cost.locomotive_h), fmean(cost.wagon_h)]

    def sums(cost: Cost) -> list[Any]:
        payback, kind = cost.sure_payback_years(costs[0]), Marked if cost in front else float
        return [cost.sample.name, kind(cost.capital), kind(cost.running.mean), cost.total, payback]

    built = Text("Track, m"), Text("Turnouts"), Text("Land, m²"), Text("Locomotives")
    worked = Text("Locomotive-hours a year"), Text("Wagon-hours a year")
    spent = Text("To build"), Text("To work, a year"), Text("In all, a year"), Text("Payback, years")
    title = Text("Cost, {currency} (the Pareto front is marked)", currency=prices.currency)
    return [
        Table(Text("Quantities"), [Text("Variant"), *built, *worked], [*map(amounts, costs)], [".0f"]),
        Table(title, [Text("Variant"), *spent], [*map(sums, costs)], [*[".0f"] * 4, ".1f"]),
        Table(_prices_title(prices), (), [(n, getattr(prices, k)) for k, n in PRICE_NAMES.items()], [".12g"]),
    ]


def _prices_title(prices: Prices) -> Text:
    return Text("Prices (placeholders: set your own)") if prices == Prices() else Text("Prices")


def pareto(costs: Sequence[Cost], say: Words) -> Any:
    front, currency = pareto_front(costs), costs[0].prices.currency

    def points(name: str, some: Sequence[Cost], colour: str) -> dict[str, Any]:
        running = [cost.running for cost in some]
        trace = dots(say(name), (c.capital for c in some), (r.mean for r in running), color=colour, size=11)
        mode = "markers+text" if len(costs) <= _LABELLED else "markers"
        labels = {"text": [say(cost.sample.name) for cost in some], "textposition": "top right", "mode": mode}
        return trace | labels | {"error_y": error_bars(running, colour), "cliponaxis": False}

    steps = line(
        "", [c.capital for c in front], [c.running.mean for c in front], color=COLOURS[0], shape="hv"
    )
    traces = [
        steps | {"showlegend": False, "hoverinfo": "skip"},
        points(Text("Pareto front"), front, COLOURS[0]),
        points(Text("Beaten, or can't be built"), [cost for cost in costs if cost not in front], GREY),
    ]
    axes = (
        say(Text("{what}, {unit}", what=w, unit=currency))
        for w in (Text("To build"), Text("To work, a year"))
    )
    chart = figure(say(Text("Building against working")), next(axes), next(axes), traces)
    if len({cost.capital for cost in costs}) == 1:
        chart.update_xaxes(range=[0, 2 * costs[0].capital])
    return chart.update_layout(yaxis_rangemode="normal", margin_r=90, height=380)
